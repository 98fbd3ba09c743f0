import { field, type DomainEvent, type PrintedRating } from '@notchwatch/events';
import { assessmentSchema, sumOf, type Cell, type Section, type Unit } from '@notchwatch/methodologies';
import { CodedError, found, todayOn } from '@notchwatch/runtime';
import * as store from '@notchwatch/store';
import { z } from 'zod';
import type { Context } from '../context.ts';
import { paging } from '../fields.ts';

const REPORTS = {
  holdings: 'holdings.reported',
  loans: 'loans.reported',
  properties: 'properties.reported',
  debt: 'debt.reported',
} as const;

const section = assessmentSchema.shape.explanation.shape.sections.element;
export const holdingsSchema = z.object({
  items: section.shape.rows,
  total: z.number(),
  /** The report's date; null when there is none. */
  asOf: z.string().nullable(),
  /** Those that some row fills. */
  columns: section.shape.columns,
  /** Of the rows that match, on all pages. */
  amount: z.number(),
});
export type HoldingsJson = z.infer<typeof holdingsSchema>;

type Listing = Pick<Section, 'columns' | 'rows'>;
type Column<Item> = readonly [key: string, label: string, unit: Unit, cell: (item: Item) => Cell | undefined];

function listing<Item>(items: readonly Item[], columns: readonly Column<Item>[]): Listing {
  const rows = items.map((item) =>
    Object.fromEntries(columns.map(([key, , , cell]) => [key, cell(item) ?? null])),
  );
  const whole = sumOf(rows, ({ amount }) => Number(amount));
  for (const row of rows) row.share = whole > 0 ? Number(row.amount) / whole : null;
  const headings = columns.flatMap(([key, label, unit]) => [
    { key, label, unit },
    ...(key === 'amount' ? [{ key: 'share', label: 'Of the total', unit: 'share' } as const] : []),
  ]);
  return { rows, columns: headings.filter(({ key }) => rows.some((row) => row[key] !== null)) };
}

const printed = ({ ratings }: { ratings?: readonly PrintedRating[] }): string | undefined =>
  ratings?.map(({ rating }) => rating).join(' / ') || undefined;
const yesOrNo = (flag: boolean | undefined) => (flag === undefined ? undefined : flag ? 'yes' : 'no');

export function listingOf({ type, data }: DomainEvent): Listing | undefined {
  switch (type) {
    case 'holdings.reported':
      return listing(data.holdings, [
        ['obligor', 'Issuer', 'text', (holding) => holding.issuer],
        ['description', 'Description', 'text', (holding) => holding.description],
        ['securityId', 'Security', 'text', (holding) => holding.securityId ?? holding.isin],
        ['instrumentType', 'Type', 'text', (holding) => holding.instrumentType],
        ['rating', 'Rating in the report', 'text', printed],
        ['maturityDate', 'Matures', 'text', (holding) => holding.maturityDate],
        ['resetDate', 'Resets', 'text', (holding) => holding.resetDate],
        ['amount', 'Market value', 'amount', (holding) => holding.marketValue],
      ]);
    case 'loans.reported':
      return listing(data.loans, [
        ['obligor', 'Obligor', 'text', (loan) => loan.obligor],
        ['industry', 'Industry', 'text', (loan) => loan.industry],
        ['region', 'Region', 'text', (loan) => loan.region],
        ['rating', 'Rating in the report', 'text', printed],
        ['defaulted', 'Defaulted', 'text', (loan) => yesOrNo(loan.defaulted)],
        ['pd', 'Annual PD', 'share', (loan) => loan.pd],
        ['termMonths', 'Months left', 'number', (loan) => loan.termMonths],
        ['amount', 'Balance', 'amount', (loan) => loan.balance],
      ]);
    case 'properties.reported':
      return listing(data.properties, [
        ['name', 'Property', 'text', (property) => property.name],
        ['location', 'Location', 'text', (property) => property.location],
        ['use', 'Use', 'text', (property) => property.use],
        ['status', 'Status', 'text', (property) => property.status],
        ['obligor', 'Main tenant', 'text', (property) => property.mainTenant],
        ['builtYear', 'Built', 'number', (property) => property.builtYear],
        ['occupancy', 'Occupancy', 'share', (property) => property.occupancy],
        ['appraisalValue', 'Appraisal', 'amount', (property) => property.appraisalValue],
        ['amount', 'Acquisition price', 'amount', (property) => property.acquisitionPrice],
      ]);
    case 'debt.reported':
      return listing(data.borrowings, [
        ['lender', 'Lender', 'text', (debt) => debt.lender],
        ['kind', 'Kind', 'text', (debt) => debt.kind],
        ['maturityDate', 'Matures', 'text', (debt) => debt.maturityDate],
        ['fixedRate', 'Fixed', 'text', (debt) => yesOrNo(debt.fixedRate)],
        ['secured', 'Secured', 'text', (debt) => yesOrNo(debt.secured)],
        ['rate', 'Rate', 'share', (debt) => debt.rate],
        ['amount', 'Balance', 'amount', (debt) => debt.balance],
      ]);
    default:
      return undefined;
  }
}

const alphabet = new Intl.Collator('en', { numeric: true });

/** Empty cells come last in either direction. */
function compareCells(a: Cell = null, b: Cell = null, direction: number): number {
  if (a === null || b === null) return Number(a === null) - Number(b === null);
  return (
    direction *
    (typeof a === 'number' && typeof b === 'number' ? a - b : alphabet.compare(String(a), String(b)))
  );
}

export const holdingsQuery = z.object({
  table: z.enum(['holdings', 'loans', 'properties', 'debt']).optional().describe('when absent, any but debt'),
  search: field.name.optional().describe('part of any text in a row'),
  sort: field.identifier.default('amount').describe("a column's key"),
  order: z.enum(['asc', 'desc']).default('desc'),
  ...paging,
});

/** Events never change, and whoever pages through one report asks for it again and again. */
const lastListed = new WeakMap<store.Database, { sequence: bigint; listing: Listing }>();

async function listingAt(database: store.Database, sequence: bigint): Promise<Listing> {
  const last = lastListed.get(database);
  if (last?.sequence === sequence) return last.listing;
  const [event] = await store.loadEvents(database, [Number(sequence)]);
  const listed = found(event && listingOf(event), `report ${sequence}`);
  lastListed.set(database, { sequence, listing: listed });
  return listed;
}

/** The rows of a subject's latest report. */
export async function listHoldings(
  { database, clock }: Context,
  subjectId: string,
  { table, search, sort, order, limit, offset }: z.infer<typeof holdingsQuery>,
): Promise<HoldingsJson> {
  found((await store.subjectSummaries(database, [subjectId])).get(subjectId), `subject ${subjectId}`);
  const types = table ? [REPORTS[table]] : [REPORTS.holdings, REPORTS.loans, REPORTS.properties];
  const report = await store.latestReport(database, subjectId, types, todayOn(clock));
  if (!report) return { asOf: null, columns: [], items: [], total: 0, amount: 0 };

  const { columns, rows } = await listingAt(database, report.sequence);
  if (rows[0] && !Object.hasOwn(rows[0], sort))
    throw new CodedError('invalid-request', `sort: must be one of ${Object.keys(rows[0]).join(', ')}`);
  const wanted = search?.toLowerCase();
  const matching = rows
    .filter(
      (row) =>
        !wanted ||
        Object.values(row).some((cell) => typeof cell === 'string' && cell.toLowerCase().includes(wanted)),
    )
    .sort((a, b) => compareCells(a[sort], b[sort], order === 'asc' ? 1 : -1));
  return {
    asOf: report.effectiveDate,
    columns,
    items: matching.slice(offset, offset + limit),
    total: matching.length,

    amount: sumOf(matching, ({ amount }) => Number(amount)),
  };
}
