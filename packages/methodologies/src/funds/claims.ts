import { compareText, type Holding, type IsoDate } from '@notchwatch/events';
import { DEFAULT_NOTCH, type Notch } from '@notchwatch/ratings';
import { Total, settle } from '../core/arithmetic.ts';
import type { Exposure } from '../core/assessment.ts';
import { listOf, percent } from '../core/format.ts';
import type { Obligor } from '../credit/obligor-register.ts';
import { freshnessOf, isDefault, type Opinion } from '../credit/opinion.ts';
import { graverWatch } from '../credit/statements.ts';
import { LearnedTally } from '../learning/explanation.ts';
import type { Backing } from './backing.ts';
import { labelOf } from './fund.ts';

/** How a methodology rates a claim. */
export interface Grading {
  readonly backing: Backing;
  /** The rating that the calculation uses. */
  readonly notch: Notch;
  /** The rating that it rests on, if any. For unrated paper, one that has been withdrawn. */
  readonly opinion: Opinion | undefined;
  /** Whether the methodology's input for unrated paper is what `notch` is. */
  readonly unrated: boolean;
  /** Where the rating comes from, in words. */
  readonly source: string;
}

/** The same claim, marked as in default by a report. */
export const inDefault = (grading: Grading): Grading => ({
  ...grading,
  notch: DEFAULT_NOTCH,
  unrated: false,
  source: 'Reported in default',
});

export const hasDefaulted = ({ notch, opinion }: Grading): boolean =>
  notch >= DEFAULT_NOTCH || (opinion !== undefined && isDefault(opinion));

/** A holding, or the part of one that rests on one party. */
export interface Claim {
  readonly holding: Holding;
  readonly role: string;
  readonly amount: number;
  readonly grading: Grading;
}

export function totalsBy<Item, Group>(
  items: readonly Item[],
  groupOf: (item: Item) => Group,
  amountOf: (item: Item) => number,
): Map<Group, Total> {
  const totals = new Map<Group, Total>();
  for (const item of items) {
    const group = groupOf(item);
    let total = totals.get(group);
    if (!total) totals.set(group, (total = new Total()));
    total.add(amountOf(item));
  }
  return totals;
}

export const nameOf = ({ grading, holding }: Claim): string =>
  grading.backing.obligor?.name ?? labelOf(holding);

/** "Alder Bank (6.0%), Birch Corp (2.5%) and 3 more", largest first. */
export function namesBySize(claims: readonly Claim[], whole: number): string {
  const sizes = [...totalsBy(claims, nameOf, ({ amount }) => amount)];
  sizes.sort(([a, first], [b, second]) => second.value - first.value || compareText(a, b));
  return listOf(sizes.map(([name, { value }]) => `${name} (${percent(value / whole)})`));
}

interface Tally {
  readonly obligor: Obligor;
  readonly role: string;
  readonly total: Total;
  notch: Notch | undefined;
  watch: Exposure['watch'];
  /** Of its ratings, the one that is least fresh. */
  opinion?: Opinion;
  /** The amount that rests on each learned rating. */
  learned?: LearnedTally;
}

/** One line for each obligor and role, at the lowest rating used for it. */
export function exposuresOf(
  claims: readonly Omit<Claim, 'holding'>[],
  whole: number,
  symbolOf: (notch: Notch) => string,
  asOf: IsoDate,
): Exposure[] {
  const tallies = new Map<Obligor, Tally[]>();
  const count = (
    obligor: Obligor,
    role: string,
    amount: number,
    notch?: Notch,
    watch?: Exposure['watch'],
  ) => {
    const roles = tallies.get(obligor);
    let tally = roles?.[0]?.role === role ? roles[0] : roles?.find((candidate) => candidate.role === role);
    if (!tally) {
      tally = { obligor, role, total: new Total(), notch, watch, opinion: undefined, learned: undefined };
      if (roles) roles.push(tally);
      else tallies.set(obligor, [tally]);
    }
    tally.total.add(amount);
    if (notch !== undefined) tally.notch = Math.max(notch, tally.notch ?? notch);
    if (watch) tally.watch = graverWatch(tally.watch, watch);
    return tally;
  };

  for (const { role, amount, grading } of claims) {
    const { obligor, watch, sovereign } = grading.backing;
    const { opinion, unrated, notch: used } = grading;
    const tally = obligor && count(obligor, role, amount, unrated ? undefined : used, watch);
    if (tally && opinion?.learned && !unrated) {
      (tally.learned ??= new LearnedTally()).add(opinion, amount);
      tally.watch = graverWatch(tally.watch, opinion.watch);
    }
    if (
      tally &&
      opinion &&
      !tally.opinion?.stalePrint &&
      (opinion.stalePrint || opinion.date <= (tally.opinion ?? opinion).date)
    )
      tally.opinion = opinion;
    if (sovereign && sovereign.obligor !== obligor) {
      const { opinions, watch: stateWatch } = sovereign.ratings;
      const state = opinions.find(({ source }) => source === grading.opinion?.source);
      const notch = state && (state.notch === grading.opinion?.notch ? grading.notch : state.notch);
      count(sovereign.obligor, 'sovereign behind agencies', amount, notch, stateWatch);
    }
  }

  const exposures: Exposure[] = [];
  for (const roles of tallies.values()) {
    for (const { obligor, role, total, notch, watch, opinion, learned } of roles) {
      const { key, name, lei, familyKey, familyName, country, industry } = obligor;
      const family = familyKey === key ? undefined : familyName;
      const rating = notch === undefined ? null : symbolOf(notch);
      const amount = total.value;
      const { confirmedOn, stalePrint } = freshnessOf(opinion, asOf);
      exposures.push({
        key,
        name,
        lei,
        family,
        country,
        industry,
        role,
        amount,
        share: fraction(amount, whole),
        rating,
        watch,
        confirmedOn,
        stalePrint,
        learned: learned?.sharesOf(whole),
      });
    }
  }
  return exposures.sort(
    (a, b) => b.amount - a.amount || compareText(a.key, b.key) || compareText(a.role, b.role),
  );
}

/** A share to 12 decimals, so that an edge never falls to rounding error. Cheaper than `settle`, for use per obligor. */
const fraction = (part: number, whole: number): number => Math.round((part / whole) * 1e12) / 1e12;

export const shareOf = (part: number, whole: number): number => (whole > 0 ? settle(part / whole) : 0);
