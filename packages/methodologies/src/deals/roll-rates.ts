import { sumOf } from '../core/arithmetic.ts';
import { columns, type Section } from '../core/assessment.ts';
import { monthsBetween, type Deal } from './deal.ts';
import { arrearsSeries, bucketsOf, type Buckets } from './delinquency.ts';
import type { DealParameters } from './parameters.ts';

/** The loans in arrears, and how many of them are expected to default. All are shares of the performing pool. */
export interface Rolled {
  readonly rate: number;
  readonly buckets: Buckets;
  readonly unbucketed: number;
  /** From each bucket to the next, and from the last to default. */
  readonly rates: Buckets;
  /** How many months of the deal's own reports set the rates. With 0 they are the assumed ones. */
  readonly ownMonths: number;
  /** The chance of default for arrears that are in no bucket. */
  readonly unbucketedChance: number;
  readonly defaults: number;
}

const MONTHS_USED = 12;

/** Each bucket against the one before it a month earlier. Loans that linger past 90 days have not cured. */
function ownFlows({ periods }: Deal): (readonly [Buckets, Buckets])[] {
  return periods.slice(-MONTHS_USED - 1).flatMap((period, index, recent) => {
    const earlier = recent[index - 1];
    const [from, to] = [earlier && bucketsOf(earlier), bucketsOf(period)];
    const isWhole = period.delinquentBalance !== undefined && earlier?.delinquentBalance !== undefined;
    const isSound =
      isWhole && period.statesDefaults && period.faults.length + (earlier?.faults.length ?? 0) === 0;
    if (!earlier || !from || !to || !isSound || monthsBetween(earlier.date, period.date) !== 1) return [];
    return [[from, [to[1], to[2], period.defaults + Math.max(to[2] - from[1], 0)]] as const];
  });
}

function ratesOf(deal: Deal, parameters: DealParameters): Pick<Rolled, 'rates' | 'ownMonths'> {
  const { rates, leastMonths, floor } = parameters.rollRates;
  const flows = ownFlows(deal);
  if (flows.length < leastMonths) return { rates, ownMonths: 0 };
  const own = (bucket: 0 | 1 | 2) => {
    const [was, rolled] = [sumOf(flows, ([from]) => from[bucket]), sumOf(flows, ([, to]) => to[bucket])];
    return was > 0 ? Math.min(Math.max(rolled / was, floor * rates[bucket]), 1) : rates[bucket];
  };
  return { rates: [own(0), own(1), own(2)], ownMonths: flows.length };
}

const chancesOf = ([first, second, third]: Buckets): Buckets => [
  first * second * third,
  second * third,
  third,
];
const weighed = (buckets: Buckets, chances: Buckets) =>
  sumOf(buckets.entries(), ([at, share]) => share * chances[at]!);
const totalOf = (buckets: Buckets) => sumOf(buckets, (share) => share);

export function rolledArrears(deal: Deal, parameters: DealParameters): Rolled | undefined {
  const series = arrearsSeries(deal);
  const { rate, buckets = [0, 0, 0] } = series.at(-1) ?? {};
  if (!rate) return undefined;
  const { rates, ownMonths } = ratesOf(deal, parameters);
  const chances = chancesOf(rates);
  // Leaving the buckets out must not look better than the last time that they were given.
  const lastMix = series.findLast((arrears) => arrears?.buckets)?.buckets ?? buckets;
  const unbucketedChance = Math.max(chances[1], weighed(lastMix, chances) / totalOf(lastMix) || 0);
  const unbucketed = Math.max(rate - totalOf(buckets), 0);
  const defaults = weighed(buckets, chances) + unbucketed * unbucketedChance;
  return { rate, buckets, unbucketed, rates, ownMonths, unbucketedChance, defaults };
}

const LABELS = ['30 to 59 days', '60 to 89 days', '90 days and more'];

export function arrearsSections(rolled: Rolled | undefined): Section[] {
  if (!rolled) return [];
  const { buckets, unbucketed, rates, ownMonths, unbucketedChance } = rolled;
  const row = (bucket: string, share: number, rollRate: number | null, chance: number) => ({
    bucket,
    share,
    rollRate,
    chance,
    defaults: share * chance,
  });
  const byBucket = buckets.map((share, at) => row(LABELS[at]!, share, rates[at]!, chancesOf(rates)[at]!));
  return [
    {
      id: 'delinquency',
      title: 'Delinquency',
      note:
        ownMonths > 0
          ? `Roll rates are the deal's own, over ${ownMonths} months.`
          : 'Roll rates are assumed.',
      columns: columns(
        ['bucket', 'Past due'],
        ['share', 'Of the pool', 'share'],
        ['rollRate', 'Rolls on', 'share'],
        ['chance', 'Ends in default', 'share'],
        ['defaults', 'Defaults', 'share'],
      ),
      rows: [
        ...(totalOf(buckets) > 0 ? byBucket : []),
        ...(unbucketed > 1e-9 ? [row('Not stated', unbucketed, null, unbucketedChance)] : []),
      ],
    },
  ];
}
