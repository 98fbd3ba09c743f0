import { compareText } from '@notchwatch/events';
import { sumOf } from '../core/arithmetic.ts';
import { columns, type Cell, type Section } from '../core/assessment.ts';
import { shareOf, totalsBy, type Claim } from './claims.ts';
import { labelOf } from './fund.ts';

export const MOST_ROWS = 10;

type Row = Record<string, Cell>;

export const HOLDING_COLUMNS = columns(
  ['holding', 'Holding'],
  ['securityId', 'Security'],
  ['amount', 'Amount', 'amount'],
);

/** In one pass, as sorting every holding for every table would take longer than scoring them. */
function tenthLargest(weights: readonly number[]): number {
  const largest = new Float64Array(MOST_ROWS);
  for (const weight of weights) {
    let at = 0;
    if (weight <= (largest[0] ?? 0)) continue;
    for (; weight > (largest[at + 1] ?? Infinity); at++) largest[at] = largest[at + 1] ?? 0;
    largest[at] = weight;
  }
  return largest[0] ?? 0;
}

/** The items that weigh most, as rows. Ties go by the rows' text, so that the order of the report does not show. */
export function heaviest<Item>(
  items: readonly Item[],
  weightOf: (item: Item) => number,
  rowOf: (item: Item, weight: number) => Row,
): Row[] {
  const weights = items.map(weightOf);
  const cutOff = tenthLargest(weights);
  const rows: { weight: number; row: Row; text?: string }[] = [];
  items.forEach((item, index) => {
    const weight = weights[index] ?? 0;
    if (weight > 0 && weight >= cutOff) rows.push({ weight, row: rowOf(item, weight) });
  });
  const textOf = (entry: (typeof rows)[number]) => (entry.text ??= JSON.stringify(entry.row));
  return rows
    .sort((a, b) => b.weight - a.weight || compareText(textOf(a), textOf(b)))
    .slice(0, MOST_ROWS)
    .map(({ row }) => row);
}

export const holdingCells = ({ holding, amount }: Claim): Row => ({
  holding: labelOf(holding),
  securityId: holding.securityId ?? holding.isin ?? null,
  amount,
});

export const sourceOf = ({ grading, role }: Claim): string =>
  role === 'issuer' || !grading.backing.obligor
    ? grading.source
    : `${grading.source}; ${role}: ${grading.backing.obligor.name}`;

export function unratedSection(unrated: readonly Claim[], whole: number, note: string): Section[] {
  if (unrated.length === 0) return [];
  return [
    {
      id: 'unrated',
      title: 'Largest unrated holdings',
      note,
      columns: [...HOLDING_COLUMNS, ...columns(['share', 'Share', 'share'])],
      rows: heaviest(
        unrated,
        ({ amount }) => amount,
        (claim) => ({ ...holdingCells(claim), share: claim.amount / whole }),
      ),
    },
  ];
}

/** Rungs of the maturity ladder: the last day of each, and its name. */
export type Rungs = readonly (readonly [lastDay: number, label: string])[];

export function maturityLadder<Item>(
  items: readonly Item[],
  rungs: Rungs,
  lifeOf: (item: Item) => number | undefined,
  valueOf: (item: Item) => number,
): Section {
  const lastDays = rungs.map(([lastDay]) => lastDay);
  const rungOf = (item: Item) => {
    const days = lifeOf(item);
    return days === undefined ? -1 : lastDays.findIndex((lastDay) => days <= lastDay);
  };
  const totals = totalsBy(items, rungOf, valueOf);
  const whole = sumOf(totals.values(), ({ value }) => value);
  const labels = rungs.map(([, label], index) => [index, label] as const);
  if (totals.has(-1)) labels.push([-1, 'No date given']);
  let cumulative = 0;
  return {
    id: 'maturity-ladder',
    title: 'Maturity ladder',
    note: 'By final maturity, or by demand date where that is earlier.',
    columns: columns(
      ['bucket', 'Matures in'],
      ['amount', 'Value', 'amount'],
      ['share', 'Share', 'share'],
      ['cumulativeShare', 'Cumulative', 'share'],
    ),
    rows: labels.map(([index, bucket]) => {
      const amount = totals.get(index)?.value ?? 0;
      cumulative += amount;
      return { bucket, amount, share: shareOf(amount, whole), cumulativeShare: shareOf(cumulative, whole) };
    }),
  };
}
