# An invented deal with no loan tape: the large-numbers approach needs only the pool's outline and its history.
- type: deal.described
  effectiveDate: 2026-08-31
  data:
    subjectId: AUTO-1
    name: Kaede Auto Loan Trust 3
    methodology: jcr-sf
    product: auto-loans
    legalMaturity: 2031-08-31
    pool:
      originalBalance: 20000000000
      obligorCount: 12000
      largestObligorShare: 0.0004
      termMonths: 48
      amortisation: level
      yield: 0.028
      recoveryRate: 0.15
      recoveryLagMonths: 6
      prepaymentRate: 0.1
      delinquencyRate: 0.005
    tranches:
      - { trancheId: A, balance: 18000000000, coupon: 0.009 }
      - { trancheId: B, balance: 800000000, coupon: 0.015, deferrable: true }
    waterfall: { principal: sequential, feeRate: 0.006, trapsExcessSpread: true }
    cashReserve: 120000000
    originators:
      - { name: Kaede Motor Credit, ratings: [{ agency: JCR, rating: A- }] }
    servicing:
      servicer: { name: Kaede Motor Credit, ratings: [{ agency: JCR, rating: A- }] }
      holdingDays: 30
      backupServicer: { name: Tsubaki Servicing }
    legal:
      trueSale: true
      noAvoidance: true
      perfection: true
      restrictedBusiness: true
      independentDirectors: true
      separateCapital: true
      nonPetition: true
    triggers:
      - { metric: delinquency-rate, limit: 0.02, switchesTo: fast-pay }
