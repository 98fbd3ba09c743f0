# An invented loan on two offices.
- type: deal.described
  effectiveDate: 2026-03-31
  data:
    subjectId: CMBS-1
    name: Hinoki Office Trust
    methodology: jcr-sf
    product: real-estate
    legalMaturity: 2033-03-31
    properties:
      - name: Hinoki Kanda
        netCashFlow: 420000000
        capRate: 0.035
        tenants:
          - { name: Kirinoha Systems, share: 0.35, leaseEnd: 2031-09-30 }
          - { name: Tsukishiro Trading, share: 0.2, leaseEnd: 2029-03-31 }
      - { name: Hinoki Tenjin, netCashFlow: 360000000, capRate: 0.045 }
    tranches:
      - { trancheId: A, balance: 7200000000, coupon: 0.011 }
      - { trancheId: X, balance: 7200000000, coupon: 0.001, pays: interest-only }
      - { trancheId: B, balance: 3600000000, coupon: 0.016 }
      - { trancheId: C, balance: 1600000000, coupon: 0.024, deferrable: true }
    sponsor: { name: Hinoki Estates, ratings: [{ agency: JCR, rating: A }] }
    legal:
      trueSale: true
      noAvoidance: true
      perfection: true
      restrictedBusiness: true
      independentDirectors: true
      separateCapital: true
      nonPetition: true
    triggers:
      - { name: LTV covenant, metric: ltv, limit: 0.75 }
- type: performance.reported
  effectiveDate: 2026-09-30
  data: { subjectId: CMBS-1, netCashFlow: 770000000 }
