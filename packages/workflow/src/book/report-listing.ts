import { field, type DomainEvent, type PrintedRating } from '@notchwatch/events';
import { assessmentSchema, sumOf, type Cell, type Section, type Unit } from '@notchwatch/methodologies';
import { CodedError } from '@notchwatch/runtime';
import { z } from 'zod';
import { paging } from '../fields.ts';

export type Listing = Pick<Section, 'columns' | 'rows'>;
export type Column<Item> = readonly [
  key: string,
  label: string,
  unit: Unit,
  cell: (item: Item) => Cell | undefined,
];

/** A row for each item. Its columns are those that some row fills. */
export function tableOf<Item>(items: readonly Item[], columns: readonly Column<Item>[]): Listing {
  const rows = items.map((item) =>
    Object.fromEntries(columns.map(([key, , , cell]) => [key, cell(item) ?? null])),
  );
  return filled({ rows, columns: columns.map(([key, label, unit]) => ({ key, label, unit })) });
}

const filled = ({ rows, columns }: Listing): Listing => ({
  rows,
  columns: columns.filter(({ key }) => rows.some((row) => row[key] !== null)),
});

function listing<Item>(items: readonly Item[], columns: readonly Column<Item>[]): Listing {
  const { rows } = tableOf(items, columns);
  const whole = sumOf(rows, ({ amount }) => Number(amount));
  for (const row of rows) row.share = whole > 0 ? Number(row.amount) / whole : null;
  const headings = columns.flatMap(([key, label, unit]) => [
    { key, label, unit },
    ...(key === 'amount' ? [{ key: 'share', label: 'Of the total', unit: 'share' } as const] : []),
  ]);
  return filled({ rows, columns: headings });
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

export const committedLinesOf = ({ type, data }: DomainEvent): Listing =>
  listing((type === 'debt.reported' && data.commitmentLines) || [], [
    ['lender', 'Lender', 'text', (line) => line.lender],
    ['expiryDate', 'Expires', 'text', (line) => line.expiryDate],
    ['amount', 'Undrawn', 'amount', (line) => line.undrawn],
  ]);

const alphabet = new Intl.Collator('en', { numeric: true });

/** Empty cells come last in either direction. */
function compareCells(a: Cell = null, b: Cell = null, direction: number): number {
  if (a === null || b === null) return Number(a === null) - Number(b === null);
  return (
    direction *
    (typeof a === 'number' && typeof b === 'number' ? a - b : alphabet.compare(String(a), String(b)))
  );
}

const section = assessmentSchema.shape.explanation.shape.sections.element;

export const listingPage = z.object({
  items: section.shape.rows,
  total: z.number(),
  /** Those that some row fills. */
  columns: section.shape.columns,
});

export const listingQuery = z.object({
  search: field.name.optional().describe('part of any text in a row'),
  sort: field.identifier.default('amount').describe("a column's key"),
  order: z.enum(['asc', 'desc']).default('desc'),
  ...paging,
});

/** The rows that match, in order. A column with a rank beside it, as `ratingUsed` has `ratingUsedNotch`, is sorted by that. */
export function matchingRows(rows: Listing['rows'], { search, sort, order }: z.infer<typeof listingQuery>) {
  if (rows[0] && !Object.hasOwn(rows[0], sort))
    throw new CodedError('invalid-request', `sort: must be one of ${Object.keys(rows[0]).join(', ')}`);
  const by = rows[0] && `${sort}Notch` in rows[0] ? `${sort}Notch` : sort;
  const wanted = search?.toLowerCase();
  return rows
    .filter(
      (row) =>
        !wanted ||
        Object.values(row).some((cell) => typeof cell === 'string' && cell.toLowerCase().includes(wanted)),
    )
    .sort((a, b) => compareCells(a[by], b[by], order === 'asc' ? 1 : -1));
}
