# An invented pool. It performs as expected for six months, and then more of it falls behind each month.
# Class B is written down in the last report, of February 2025.
- type: deal.described
  effectiveDate: 2022-12-31
  data:
    subjectId: SOUR-1
    name: Hinoki Consumer Loan Trust 1
    methodology: jcr-sf
    product: consumer-loans
    legalMaturity: 2032-12-31
    pool:
      originalBalance: 10000000
      obligorCount: 20000
      largestObligorShare: 0.0002
      termMonths: 50
      amortisation: level
      yield: 0.06
      annualDefaultRate: 0.015
      recoveryRate: 0.3
      recoveryLagMonths: 3
      prepaymentRate: 0.06
      delinquencyRate: 0.012
    tranches:
      - { trancheId: A, balance: 8500000, coupon: 0.02 }
      - { trancheId: B, balance: 800000, coupon: 0.03 }
    waterfall: { feeRate: 0.01 }
    cashReserve: 100000
    originators:
      - { name: Hinoki Finance, ratings: [{ agency: JCR, rating: A }] }
    servicing:
      servicer: { name: Hinoki Finance, ratings: [{ agency: JCR, rating: A }] }
      collectionsPrepaid: true
      backupProcedure: true
    legal:
      trueSale: true
      perfection: true
      restrictedBusiness: true
      independentDirectors: true
      separateCapital: true
      nonPetition: true
      noAvoidance: true
