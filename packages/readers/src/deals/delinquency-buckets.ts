import { figure, quote } from '../findings.ts';
import type { Band } from './delinquency-headings.ts';

export interface BandColumn extends Band {
  readonly heading: string;
  readonly value: number;
}

/** What a column holds beyond the narrower ones inside it, and the days that this is for. */
interface Remainder {
  readonly column: Required<BandColumn>;
  readonly from: number;
  readonly to: number;
  readonly value: number;
}

export interface Buckets {
  readonly amounts: {
    readonly delinquentBalance?: number;
    readonly delinquent30?: number;
    readonly delinquent60?: number;
    readonly delinquent90?: number;
  };
  readonly warnings: readonly string[];
  readonly errors: readonly string[];
}

/** Figures that were rounded one by one may miss their total by this share of it. */
const ROUNDING = 0.01;

const sum = (items: readonly { value: number }[]): number =>
  items.reduce((total, { value }) => total + value, 0);

/** "60 days" is 60-89. From 90 on, such a column runs up to the next one. */
function closed(column: BandColumn, all: readonly BandColumn[]): Required<BandColumn> {
  const next = Math.min(...all.map(({ from }) => from).filter((from) => from > column.from));
  return { ...column, to: column.to ?? (column.from < 90 ? column.from + 30 : next) };
}

/** Narrowest first, so that one rule differences "30+" and "60+", and does not count a subtotal twice. */
function remaindersOf(columns: readonly BandColumn[], errors: string[]): Remainder[] {
  const remainders: Remainder[] = [];
  const ordered = columns
    .map((column) => closed(column, columns))
    .sort((a, b) => b.from - a.from || (a.to === b.to ? 0 : a.to - b.to));
  for (const column of ordered) {
    const { heading } = column;
    const inside = remainders.filter((other) => other.column.from < column.to);
    const across = inside.find((other) => other.column.to > column.to);
    const bands = inside.map((other) => other.column);
    let { from, to } = column;
    for (const band of bands.toReversed()) if (band.from <= from) from = Math.max(from, band.to);
    for (const band of bands) if (band.to >= to) to = Math.min(to, band.from);
    const value = column.value - sum(inside);
    const slack = column.value * ROUNDING;
    if (column.value < 0) errors.push(`${quote(heading)} is negative`);
    else if (across) errors.push(`${quote(heading)} overlaps ${quote(across.column.heading)}`);
    else if (value < -slack || (from >= to && value > slack))
      errors.push(
        `${quote(heading)} is ${figure(column.value)}, but it covers ${bands.map((band) => quote(band.heading)).join(' and ')}, with ${figure(sum(inside))}`,
      );
    else if (from < to) remainders.push({ column, from, to, value: Math.max(value, 0) });
  }
  return remainders;
}

/** A servicer's own bands as 30-59, 60-89 and 90 or more days. `stated` is its total, if it gives one. */
export function bucketsOf(columns: readonly BandColumn[], stated: number | undefined): Buckets {
  const [warnings, errors]: [string[], string[]] = [[], []];
  const remainders = remaindersOf(columns, errors);
  const early = remainders.filter(({ to }) => to <= 30);
  const late = remainders.filter(({ to }) => to > 30);
  for (const { column } of early)
    warnings.push(`loans under 30 days past due, in ${quote(column.heading)}, are left out of delinquency`);
  for (const { column } of late.filter(({ from }) => from < 30))
    warnings.push(
      `${quote(column.heading)} includes loans under 30 days past due, which count as delinquent`,
    );

  const isAbout = (total: number) => stated !== undefined && Math.abs(stated - total) <= total * ROUNDING;
  const includesEarly = !isAbout(sum(late)) && isAbout(sum(remainders));
  const reached = late
    .toSorted((a, b) => a.from - b.from)
    .reduce((day, { from, to }) => (from <= day ? to : day), 30);
  const delinquentBalance = includesEarly ? sum(late) : (stated ?? (reached > 90 ? sum(late) : undefined));
  // "30+" alone is the total, and says nothing of the buckets.
  if (late.every(({ from, to }) => from <= 30 && to === Infinity))
    return { amounts: { delinquentBalance }, warnings, errors };

  // A band that cannot be split goes to the latest bucket that it reaches, so as not to flatter the pool.
  const bucketOf = ({ to }: Remainder) => (to > 90 ? 90 : to > 60 ? 60 : 30);
  for (const band of late.filter((one) => Math.max(one.from, 30) < bucketOf(one)))
    warnings.push(
      `${quote(band.column.heading)} cannot be split at ${bucketOf(band)} days, so it counts as that late`,
    );
  const amountIn = (bucket: number) => {
    const bands = late.filter((band) => bucketOf(band) === bucket);
    return bands.length > 0 ? sum(bands) : undefined;
  };
  return {
    amounts: {
      delinquentBalance,
      delinquent30: amountIn(30),
      delinquent60: amountIn(60),
      delinquent90: amountIn(90),
    },
    warnings,
    errors,
  };
}
