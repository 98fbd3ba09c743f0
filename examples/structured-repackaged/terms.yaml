# An invented note that follows the weaker of a bond's issuer and a swap counterparty.
- type: deal.described
  effectiveDate: 2026-06-30
  data:
    subjectId: REPACK-1
    name: Sumire Electric Repackaged Notes
    methodology: jcr-sf
    product: repackaged
    tranches:
      - { trancheId: Notes, balance: 2000000000, coupon: 0.013 }
    creditLinks:
      - { name: Sumire Electric }
    swap: { counterparty: { name: Harbor Markets }, kind: currency }
    legal:
      trueSale: true
      noAvoidance: true
      perfection: true
      restrictedBusiness: true
      independentDirectors: true
      separateCapital: true
      nonPetition: true
