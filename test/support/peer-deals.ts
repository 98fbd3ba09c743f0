/** A pool of 1,000 in auto loans. */
export const terms = (subjectId: string, closingDate: string, originator: string, more: object = {}) => ({
  type: 'deal.described',
  effectiveDate: closingDate,
  data: {
    subjectId,
    methodology: 'jcr-sf',
    product: 'auto-loans',
    closingDate,
    pool: { originalBalance: 1000 },
    originators: [{ name: originator }],
    ...more,
  },
});

export const servicerReport = (subjectId: string, effectiveDate: string, figures: object) => ({
  type: 'performance.reported',
  effectiveDate,
  data: { subjectId, poolBalance: 900, ...figures },
});
