import type { Contributions, RowRating } from '@notchwatch/analysis';
import { field } from '@notchwatch/events';
import { sumOf } from '@notchwatch/methodologies';
import { z } from 'zod';
import type { Context } from '../context.ts';
import { flag } from '../fields.ts';
import { reportsOf, type AskContributions, type OpenReport } from './open-report.ts';
import {
  committedLinesOf,
  listingOf,
  listingPage,
  listingQuery,
  matchingRows,
  tableOf,
  type Column,
  type Listing,
} from './report-listing.ts';

export const holdingsSchema = listingPage.extend({
  /** The report's date; null when there is none. */
  asOf: z.string().nullable(),
  /** Of the rows that match, on all pages. */
  amount: z.number(),
  dates: z.array(z.string()).describe('of every report, latest first'),
  assessedOn: z.string().nullable().describe('the date that the ratings used are as of'),
  contributions: z
    .array(listingPage.shape.columns.element.extend({ total: z.number(), matching: z.number() }))
    .describe(
      "each column of contributions, with the assessment's figure and the sum of the rows that match",
    ),
  note: z.string().optional().describe('why there are no contributions'),
});
export type HoldingsJson = z.infer<typeof holdingsSchema>;

export const holdingsQuery = listingQuery.extend({
  table: z
    .enum(['holdings', 'loans', 'properties', 'debt', 'lines'])
    .optional()
    .describe("when absent, the assets; lines are a REIT's committed lines"),
  date: field.isoDate.optional().describe('the report and the ratings as of this day; by default now'),
  explain: flag.describe("add each row's rating used, its source and date, and its contribution"),
});

const restsOn = ({ party, role }: RowRating) =>
  party && role !== 'issuer' ? `${party.name} (${role})` : undefined;

/** The report's own columns, then what the calculation made of each row. */
function explained(listed: Listing, { figures, rows }: Contributions): Listing {
  const added = tableOf<RowRating | null>(rows, [
    ['ratingUsed', 'Rating used', 'text', (row) => row?.rating?.symbol],
    ['ratingSource', 'Source', 'text', (row) => row?.source ?? 'Left out of the calculation'],
    ['ratingDate', 'Rating date', 'text', (row) => row?.ratedOn],
    ['restsOn', 'Rests on', 'text', (row) => row && restsOn(row)],
    ['pdUsed', 'PD used', 'share', (row) => row?.annualPd],
    ...figures.map(({ key, label, unit }): Column<RowRating | null> => [
      key,
      `Contribution: ${label}`,
      unit,
      (row) => row?.contributions[key],
    ]),
  ]);
  return {
    columns: [...listed.columns, ...added.columns],
    rows: listed.rows.map((row, at) => ({
      ...row,
      ...added.rows[at],
      ratingUsedNotch: rows[at]?.rating?.notch ?? null,
    })),
  };
}

/** By the report or its contributions, which are kept while they are in use. */
const listings = new WeakMap<object, Listing>();

function listingFor({ report, contributions }: OpenReport): Listing {
  let listing = listings.get(contributions ?? report);
  if (!listing) {
    listing = listingOf(report) ?? { columns: [], rows: [] };
    if (contributions) listing = explained(listing, contributions);
    listings.set(contributions ?? report, listing);
  }
  return listing;
}

/** The rows of a subject's latest report, or of an earlier one. */
export async function listHoldings(
  context: Context,
  subjectId: string,
  query: z.infer<typeof holdingsQuery>,
  ask: AskContributions,
): Promise<HoldingsJson> {
  const { table, date, explain, limit, offset } = query;
  const { dates, open } = await reportsOf(context, subjectId, table);
  const opened = await open(date, explain ? ask : undefined);
  if (!opened)
    return {
      asOf: null,
      columns: [],
      items: [],
      total: 0,
      amount: 0,
      dates,
      assessedOn: null,
      contributions: [],
    };

  const { columns, rows } = table === 'lines' ? committedLinesOf(opened.report) : listingFor(opened);
  const matching = matchingRows(rows, query);
  const sum = (key: string) => sumOf(matching, (row) => Number(row[key]));
  return {
    asOf: opened.report.effectiveDate,
    columns,
    items: matching.slice(offset, offset + limit),
    total: matching.length,
    amount: sum('amount'),
    dates,
    assessedOn: opened.assessedOn,
    contributions: (opened.contributions?.figures ?? []).map((figure) => ({
      ...figure,
      matching: sum(figure.key),
    })),
    note: opened.lacks,
  };
}
