# An invented deal with a revolving period, floating notes, a liquidity facility and a clean-up call.
- type: deal.described
  effectiveDate: 2026-08-31
  data:
    subjectId: SHOP-1
    name: Hinoki Shopping Credit Trust 2
    methodology: jcr-sf
    product: installment-receivables
    legalMaturity: 2031-02-28
    referenceRate: 0.008
    pool:
      originalBalance: 10000000000
      obligorCount: 40000
      largestObligorShare: 0.0001
      termMonths: 30
      amortisation: level
      yield: 0.07
      annualDefaultRate: 0.02
      prepaymentRate: 0.08
      delinquencyRate: 0.008
    tranches:
      - { trancheId: A, balance: 8400000000, margin: 0.004 }
      - { trancheId: B, balance: 700000000, margin: 0.015, couponCap: 0.05, deferrable: true }
      - { trancheId: Sub, balance: 900000000, rated: false }
    waterfall: { principal: sequential, feeRate: 0.01, trapsExcessSpread: true }
    revolving: { until: 2027-08-31 }
    cleanUpCall: { poolFactor: 0.2 }
    liquidityFacility:
      provider: { name: Quay Bank, ratings: [{ agency: JCR, rating: AA }] }
      limit: 150000000
      ratingTrigger: A
    triggers:
      - { metric: delinquency-rate, limit: 0.025, averagePeriods: 3, endsRevolving: true }
      - metric: cumulative-default-rate
        limit: 0.025
        schedule: [{ fromMonth: 12, limit: 0.045 }, { fromMonth: 24, limit: 0.07 }]
        irreversible: true
        endsRevolving: true
        switchesTo: fast-pay
      - { metric: principal-coverage, trancheId: A, limit: 1.12, curePeriods: 3, divertsInterest: true }
    originators:
      - { name: Hinoki Credit, ratings: [{ agency: JCR, rating: A }] }
    servicing:
      servicer: { name: Hinoki Credit, ratings: [{ agency: JCR, rating: A }] }
      holdingDays: 15
      backupServicer: { name: Tsubaki Servicing }
    legal:
      trueSale: true
      noAvoidance: true
      perfection: true
      restrictedBusiness: true
      independentDirectors: true
      separateCapital: true
      nonPetition: true
