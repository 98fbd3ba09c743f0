import { compareReports, RATING_MOVES, TRADES, type ReportChange } from '@notchwatch/analysis';
import { addDays, field } from '@notchwatch/events';
import { inWords, type SummedFigure } from '@notchwatch/methodologies';
import { CodedError } from '@notchwatch/runtime';
import { z } from 'zod';
import type { Context } from '../context.ts';
import { reportsOf, type AskContributions, type OpenReport } from './open-report.ts';
import { listingPage, listingQuery, matchingRows, tableOf, type Column } from './report-listing.ts';

const CHANGES = [...TRADES, ...RATING_MOVES] as const;
type Change = (typeof CHANGES)[number];

export const holdingChangesQuery = listingQuery.extend({
  table: z.enum(['holdings', 'loans', 'properties', 'debt']).optional().describe('when absent, the assets'),
  from: field.isoDate.optional().describe('by default the report before'),
  to: field.isoDate.optional().describe('by default now'),
  change: z
    .enum([...CHANGES, 'all'])
    .optional()
    .describe('when absent, any; all adds the rows that did not change'),
  sort: listingQuery.shape.sort
    .unwrap()
    .default('rank')
    .describe("a column's key; rank puts the worst news first"),
});

const side = z.object({ asOf: z.string(), assessedOn: z.string().nullable() });

export const holdingChangesSchema = listingPage.extend({
  from: side.nullable().describe('null if there are not two reports to compare'),
  to: side.nullable(),
  dates: z.array(z.string()).describe('of every report, latest first'),
  counts: z
    .array(z.object({ change: z.enum(CHANGES), label: z.string(), count: z.number() }))
    .describe('of all the rows, whatever the filters'),
  contributions: z.array(listingPage.shape.columns.element.extend({ before: z.number(), after: z.number() })),
  note: z.string().optional().describe('why ratings are not compared'),
});
export type HoldingChangesJson = z.infer<typeof holdingChangesSchema>;

/** Loans and borrowings come and go without being traded. */
const WORDS: Readonly<Record<string, Partial<Record<Change, string>>>> = {
  'loans.reported': { bought: 'Added', sold: 'Left the pool' },
  'debt.reported': { bought: 'New', sold: 'Repaid early' },
};

/** Worst last, so that a descending order starts with it. */
const RANKED: readonly Change[] = [
  ...(['reduced', 'increased', 'matured', 'sold', 'bought'] as const),
  ...(['pd-lowered', 'newly-rated', 'upgraded', 'pd-raised', 'now-unrated', 'downgraded'] as const),
];

const amountChange = ({ before, after }: ReportChange) => (after?.amount ?? 0) - (before?.amount ?? 0);

function columnsOf(
  figures: readonly SummedFigure[],
  wordsFor: (change: Change) => string,
): Column<ReportChange>[] {
  return [
    ['name', 'Name', 'text', ({ lot }) => lot.name],
    ['detail', 'Security', 'text', ({ lot }) => lot.detail],
    ['maturityDate', 'Matures', 'text', ({ lot }) => lot.maturityDate],
    ['trade', 'Change', 'text', ({ trade }) => trade && wordsFor(trade)],
    ['move', 'Rating change', 'text', ({ move }) => move && wordsFor(move)],
    ['ratingBefore', 'Rating before', 'text', ({ ratedBefore }) => ratedBefore?.rating?.symbol],
    ['ratingAfter', 'Rating after', 'text', ({ after }) => after?.rated?.rating?.symbol],
    ['pdBefore', 'PD before', 'share', ({ ratedBefore }) => ratedBefore?.annualPd],
    ['pdAfter', 'PD after', 'share', ({ after }) => after?.rated?.annualPd],
    ['amountBefore', 'Amount before', 'amount', ({ before }) => before?.amount],
    ['amountAfter', 'Amount after', 'amount', ({ after }) => after?.amount],
    ['amountChange', 'Difference', 'amount', amountChange],
    ...figures.map(({ key, label, unit }): Column<ReportChange> => [
      key,
      `Effect: ${label}`,
      unit,
      ({ before, after }) => (after?.contributions[key] ?? 0) - (before?.contributions[key] ?? 0),
    ]),
  ];
}

const sideOf = ({ report, assessedOn }: OpenReport) => ({ asOf: report.effectiveDate, assessedOn });

/** What was bought, sold, upgraded and downgraded between two days. */
export async function listHoldingChanges(
  context: Context,
  subjectId: string,
  query: z.infer<typeof holdingChangesQuery>,
  ask: AskContributions,
): Promise<HoldingChangesJson> {
  const { table, from, to, change, limit, offset } = query;
  if (from && to && from > to) throw new CodedError('invalid-request', 'from: must not be after to');
  const { dates, open } = await reportsOf(context, subjectId, table);
  const later = await open(to, ask);
  const reported = later?.report.effectiveDate;
  const earlier =
    reported && (await open(from ?? dates.find((date) => date < reported) ?? addDays(reported, -1), ask));
  if (!later || !earlier)
    return { from: null, to: null, dates, columns: [], items: [], total: 0, counts: [], contributions: [] };

  const contributions = (later.contributions?.figures ?? []).flatMap((figure) => {
    const before = earlier.contributions?.figures.find(({ key }) => key === figure.key)?.total;
    return before === undefined ? [] : [{ ...figure, before, after: figure.total }];
  });
  const wordsFor = (one: Change) => WORDS[later.report.type]?.[one] ?? inWords(one);
  const is = (one: Change) => (row: ReportChange) => row.trade === one || row.move === one;
  const all = compareReports(earlier, later).sort(
    (a, b) => Math.abs(amountChange(b)) - Math.abs(amountChange(a)),
  );
  const chosen =
    change === 'all' ? all : all.filter(change ? is(change) : ({ trade, move }) => trade ?? move);
  const { columns, rows } = tableOf(chosen, columnsOf(contributions, wordsFor));
  const ranked = chosen.map((row, at) => ({
    ...rows[at],
    rank: RANKED.findLastIndex((one) => is(one)(row)),
    ratingBeforeNotch: row.ratedBefore?.rating?.notch ?? null,
    ratingAfterNotch: row.after?.rated?.rating?.notch ?? null,
  }));
  const matching = matchingRows(ranked, query);
  const unrated = [earlier, later].find(({ lacks }) => lacks);
  return {
    from: sideOf(earlier),
    to: sideOf(later),
    dates,
    columns,
    items: matching.slice(offset, offset + limit),
    total: matching.length,
    counts: CHANGES.map((one) => ({ change: one, label: wordsFor(one), count: all.filter(is(one)).length })),
    contributions,
    note:
      unrated &&
      `Ratings are not compared, for want of those used on the report of ${unrated.report.effectiveDate}. ${unrated.lacks}`,
  };
}
