# An invented deal whose defaults climb month by month. Score it with --as-of 2026-03-31 to see it at closing.
- type: deal.described
  effectiveDate: 2026-03-31
  data:
    subjectId: SME-1
    name: Aoba SME CLO 1
    methodology: ri-sme-cdo
    legalMaturity: 2031-03-31
    pool:
      originalBalance: 6000000000
      amortisation: level
      annualDefaultRate: 0.012
      yield: 0.021
    tranches:
      - { trancheId: A, balance: 4600000000, coupon: 0.008 }
      - { trancheId: B, balance: 600000000, coupon: 0.012 }
      - { trancheId: C, balance: 200000000, coupon: 0.018 }
      - { trancheId: Sub, balance: 600000000, rated: false }
    waterfall: { principal: sequential, feeRate: 0.004, trapsExcessSpread: true }
    originators:
      - { name: Aoba Shinkin Bank, ratings: [{ agency: R&I, rating: A }] }
    servicing:
      servicer: { name: Aoba Shinkin Bank, ratings: [{ agency: R&I, rating: A }] }
      ratingTrigger: BBB+
    triggers:
      - { metric: cumulative-default-rate, limit: 0.05, switchesTo: fast-pay }
- type: rating.assigned
  effectiveDate: 2026-03-31
  data: { subjectId: SME-1, trancheId: A, rating: AAA }
- type: rating.assigned
  effectiveDate: 2026-03-31
  data: { subjectId: SME-1, trancheId: B, rating: AAA }
- type: rating.assigned
  effectiveDate: 2026-03-31
  data: { subjectId: SME-1, trancheId: C, rating: AA }
