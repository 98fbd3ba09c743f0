# Every name and figure in this folder is invented.
- type: subject.registered
  effectiveDate: 2025-10-01
  data: { subjectId: AOBANE, name: Aobane Urban REIT, methodology: ri-jreit, assignedRating: AA- }

- type: reit.described
  effectiveDate: 2025-10-01
  data:
    subjectId: AOBANE
    sponsors:
      - name: Aobane Estates
        stake: 1
        ratings: [{ agency: R&I, rating: A }]
    portfolioPml: 0.038
    ltvCeiling: 0.52
    covenants: { maxBookLtv: 0.6, minInterestCover: 2 }

- type: reit.graded
  effectiveDate: 2025-10-01
  data:
    subjectId: AOBANE
    grades:
      external-growth: { grade: high, reason: Clear criteria and first refusal on the sponsor's projects. }
      internal-growth: { grade: high, reason: Renovations are planned ten years ahead. }
      sponsor-conflicts: { grade: moderate, reason: Fees rise with asset size; outside members can veto a purchase. }
      equity-access: { grade: high, reason: Three offerings in five years. }
    financialDiscipline: { strong: true, reason: Each purchase has been followed by new equity. }

- type: reit.outlook-revised
  effectiveDate: 2026-04-15
  data:
    subjectId: AOBANE
    reason: The medium-term plan, with flat rents and dearer refinancing.
    interestRateChange: 0.003
    plan:
      - { date: 2027-06-30, acquisitions: 12000000000, equity: 5000000000 }
