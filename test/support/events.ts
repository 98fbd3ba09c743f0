/** Small invented funds whose outcomes can be worked out by hand. */

export const event = (type: string, effectiveDate: string, data: object, envelope = {}) => ({
  type,
  effectiveDate,
  data,
  ...envelope,
});

export const registered = (subjectId: string, assignedRating?: string, more = {}) =>
  event('subject.registered', '2026-01-15', {
    subjectId,
    name: `Fund ${subjectId}`,
    methodology: 'jcr-fund',
    assignedRating,
    ...more,
  });

/** A bond fund's report. Each position is [issuer, rating, market value]. */
export const report = (
  subjectId: string,
  date: string,
  positions: readonly (readonly [string, string | undefined, number])[],
  envelope = {},
) =>
  event(
    'holdings.reported',
    date,
    {
      subjectId,
      holdings: positions.map(([issuer, rating, marketValue]) => ({
        issuer,
        instrumentType: 'bond',
        marketValue,
        maturityDate: '2031-12-31',
        ratings: rating ? [{ agency: 'JCR', rating }] : undefined,
      })),
    },
    envelope,
  );

export const rerated = (date: string, issuer: string, rating: string | undefined, watch?: string) =>
  event('rating.changed', date, { issuer, agency: 'JCR', rating, watch });
