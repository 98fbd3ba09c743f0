# An invented deal whose pool performs as expected while its servicer slides to default, in November 2025.
- type: deal.described
  effectiveDate: 2024-12-31
  data:
    subjectId: LEASE-1
    name: Momiji Lease Trust 2
    methodology: jcr-sf
    product: leases
    legalMaturity: 2029-12-31
    pool:
      originalBalance: 9600000000
      obligorCount: 6000
      largestObligorShare: 0.001
      termMonths: 48
      amortisation: level
      annualDefaultRate: 0.008
    tranches:
      - { trancheId: A, balance: 8200000000 }
      - { trancheId: Sub, balance: 1400000000, rated: false }
    cashReserve: 60000000
    originators: [{ name: Momiji Leasing }]
    servicing:
      servicer: { name: Momiji Leasing }
      holdingDays: 30
      ratingTrigger: BBB
      backupServicer: { name: Nanakamado Servicing }
    legal:
      trueSale: true
      noAvoidance: true
      perfection: true
      restrictedBusiness: true
      independentDirectors: true
      separateCapital: true
      nonPetition: true
- type: rating.assigned
  effectiveDate: 2024-12-31
  data: { subjectId: LEASE-1, trancheId: A, rating: AAA }
