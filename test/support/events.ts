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

/** A government money fund that scores Aaa-mf: half in overnight bills and half in 30-day ones. */
export function moneyReport(subjectId: string, date: string, weeklyLiquidity = 0.9) {
  const maturing = (days: number) =>
    new Date(Date.parse(date) + days * 86_400_000).toISOString().slice(0, 10);
  const bill = (days: number) => ({
    issuer: 'United States Treasury',
    instrumentType: 'government',
    marketValue: 500,
    maturityDate: maturing(days),
  });
  return event('holdings.reported', date, {
    subjectId,
    methodology: 'moodys-mmf',
    regime: 'us',
    country: 'US',
    liquidity: [{ date, weekly: weeklyLiquidity }],
    investors: [{ amount: 50 }, { amount: 40 }, { amount: 30 }],
    holdings: [bill(1), bill(30)],
  });
}

/** A deal's servicing that keeps the servicer out of its outcome. */
export const SOUND_SERVICING = {
  servicer: { name: 'Sound Servicing', ratings: [{ rating: 'AAA' }] },
  collectionsPrepaid: true,
  backupProcedure: true,
};
