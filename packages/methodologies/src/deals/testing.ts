import { eventOf, type DomainEvent, type Loan } from '@notchwatch/events';
import { LETTER_SYMBOLS } from '@notchwatch/ratings';
import { assessEvents } from '../assess.ts';
import { assessmentSchema, type Assessment } from '../core/assessment.ts';

// What the tests of the deal methodologies share. Every name is invented.

export const CLOSING = '2025-12-31';

export const event = eventOf;

const ofDeal =
  (type: string) =>
  (data: object, date = CLOSING) =>
    event(type, date, { subjectId: 'D1', ...data });

export const report = ofDeal('performance.reported');
export const history = ofDeal('default-history.reported');
export const tape = (loans: readonly Loan[], date = CLOSING) => ofDeal('loans.reported')({ loans }, date);
export const adjusted = (data: object, date = CLOSING) =>
  ofDeal('deal.adjusted')({ reason: 'Test', ...data }, date);

/** Keeps the servicer out of a result. Terms with tranches have it, unless they give `servicing` themselves. */
export const SOUND_SERVICING = {
  servicer: { name: 'Sound Servicing', ratings: [{ rating: 'AAA' }] },
  collectionsPrepaid: true,
  backupProcedure: true,
};
const termsUnder =
  (methodology: string) =>
  (data: object = {}) =>
    ofDeal('deal.described')({
      methodology,
      ...('tranches' in data && {
        servicing: {
          ...SOUND_SERVICING,
          ...(methodology === 'ri-sme-cdo' && { backupProcedure: undefined }),
        },
      }),
      ...data,
    });
export const riTerms = termsUnder('ri-sme-cdo');
export const jcrTerms = termsUnder('jcr-sf');

export const rated = (issuer: string, rating: string, date = '2025-01-06', watch?: string) =>
  event('rating.changed', date, { issuer, agency: 'JCR', rating, watch });

export const party = (name: string, rating: string) => ({ name, ratings: [{ rating }] });

/** Equal one-year loans that add up to 1,000, well spread over industries and regions. */
export const loans = (count: number, change: (index: number) => Partial<Loan> = () => ({})): Loan[] =>
  Array.from({ length: count }, (_, index) => ({
    obligor: `Borrower ${index + 1}`,
    balance: 1000 / count,
    pd: 0.02,
    industry: `Industry ${index % 10}`,
    region: `Region ${index % 8}`,
    termMonths: 12,
    ...change(index),
  }));

/** Tranches A, B, C… with these balances. */
export const tranches = (...balances: (number | object)[]) =>
  balances.map((balance, index) => ({
    trancheId: String.fromCharCode(65 + index),
    ...(typeof balance === 'number' ? { balance } : balance),
  }));

/** On the day of the latest event, unless told. The assessment must also survive being stored: no NaN, no infinity. */
export function assessDealOf(
  events: readonly DomainEvent[],
  date = events
    .map(({ effectiveDate }) => effectiveDate)
    .sort()
    .at(-1) ?? CLOSING,
  methodology?: string,
): Assessment {
  return assessmentSchema.parse(assessEvents(events, date, methodology).assessments[0]);
}

export const requiredOf = ({ metrics }: Assessment) => metrics.requiredEnhancement as Record<string, number>;
export const outcomesIn = (assessment: Assessment) =>
  (assessment.tranches ?? []).map(({ outcome }) => outcome);
export const rankOf = (symbol: string | null | undefined): number =>
  LETTER_SYMBOLS.findIndex((other) => other === symbol);
export const concernsIn = ({ warnings }: Assessment) => warnings.flatMap(({ concern }) => concern ?? []);
export const rowsOf = ({ explanation }: Assessment, id: string) =>
  explanation.sections.find((section) => section.id === id)?.rows ?? [];
