# Every name and figure in this folder is invented. Two loans of 18 bn fall due in August 2024. The bank behind the
# committed line fails, the lenders extend once, and in May 2025 the REIT misses the payment.
- type: subject.registered
  effectiveDate: 2022-09-30
  data: { subjectId: YUNAGI, name: Yunagi Office REIT, methodology: ri-jreit, assignedRating: AA- }

- type: reit.described
  effectiveDate: 2022-09-30
  data:
    subjectId: YUNAGI
    sponsors: [{ name: Yunagi Development, stake: 1 }]

- type: reit.graded
  effectiveDate: 2022-09-30
  data:
    subjectId: YUNAGI
    grades:
      external-growth: { grade: moderate, reason: It relies on the sponsor for purchases. }
      internal-growth: { grade: high, reason: Buildings are well kept. }
      sponsor-conflicts: { grade: moderate, reason: Fees rise with asset size. }
      equity-access: { grade: low, reason: Units trade well below net asset value. }
