import { compareText, countryCodeOf, nameKey, type IsoDate } from '@notchwatch/events';
import { groupBy, settle, sumOf, type Exposure } from '@notchwatch/methodologies';
import { z } from 'zod';
import { groupsAmong, type Named } from './families.ts';

export const GROUPINGS = ['family', 'country'] as const;
export type Grouping = (typeof GROUPINGS)[number];

/** A fund as one assessment shows it. */
export interface FundExposures {
  readonly subjectId: string;
  readonly name: string | null;
  readonly currency: string | null;
  readonly asOf: string | null;
  readonly assets: number;
  readonly exposures: readonly (Named & Pick<Exposure, 'role' | 'amount'>)[];
}

/** The funds of the book on one date. */
export interface FundsOn {
  readonly date: IsoDate;
  readonly funds: readonly FundExposures[];
}

const size = {
  currency: z.string().nullable().describe('amounts in different currencies are never added'),
  amount: z.number().describe("what rests on its credit, as each fund's methodology counts that"),
  share: z.number().describe('of the assets'),
  repoAmount: z.number().describe('lent to it in repos, which are counted against their collateral instead'),
};

export const groupExposureSchema = z.object({
  key: z.string(),
  name: z.string(),
  ...size,
  previousShare: z.number().nullable().describe('at the month-end before'),
  funds: z.number().describe('how many are exposed'),
  largestShare: z.number().describe("the most that it is of any one fund's assets"),
  largestIn: z.string().describe("that fund's id"),
});
export type GroupExposure = z.infer<typeof groupExposureSchema>;

export const groupDetailSchema = z.object({
  key: z.string(),
  name: z.string(),
  date: z.string(),
  members: z.array(z.object({ key: z.string(), name: z.string(), ...size })),
  holders: z.array(
    z.object({ subjectId: z.string(), name: z.string().nullable(), asOf: z.string().nullable(), ...size }),
  ),
  history: z.array(z.object({ date: z.string(), ...size, funds: z.number() })).describe('oldest first'),
});
export type GroupDetail = z.infer<typeof groupDetailSchema>;

interface Stake {
  readonly fund: FundExposures;
  readonly exposure: FundExposures['exposures'][number];
}

/** The state behind agency paper repeats that paper's amount. */
const stakesOf = (funds: readonly FundExposures[]): Stake[] =>
  funds.flatMap((fund) =>
    fund.exposures
      .filter(({ role, amount }) => amount > 0 && role !== 'sovereign behind agencies')
      .map((exposure) => ({ fund, exposure })),
  );

const inCurrency = (funds: readonly FundExposures[], currency: string | null) =>
  funds.filter((fund) => fund.currency === currency);

function sizeOf(stakes: readonly Stake[], among: readonly FundExposures[]) {
  const total = (isRepo: boolean) =>
    settle(
      sumOf(stakes, ({ exposure: { role, amount } }) =>
        (role === 'repo counterparty') === isRepo ? amount : 0,
      ),
    );
  const [amount, assets] = [total(false), sumOf(among, (fund) => fund.assets)];
  const share = assets > 0 ? settle(amount / assets) : 0;
  return { currency: among[0]?.currency ?? null, amount, share, repoAmount: total(true) };
}

type Size = ReturnType<typeof sizeOf>;

const holdersOf = (stakes: readonly Stake[]) =>
  [...groupBy(stakes, ({ fund }) => fund)]
    .map(([fund, own]) => ({
      subjectId: fund.subjectId,
      name: fund.name,
      asOf: fund.asOf,
      ...sizeOf(own, [fund]),
    }))
    .sort(
      (a, b) => b.share - a.share || b.repoAmount - a.repoAmount || compareText(a.subjectId, b.subjectId),
    );

/** The currency of most funds first, and within each the largest. */
function largestFirst(funds: readonly FundExposures[]) {
  const counts = groupBy(funds, ({ currency }) => currency);
  const count = ({ currency }: Size) => counts.get(currency)?.length ?? 0;
  return (a: Size & { key: string }, b: Size & { key: string }) =>
    count(b) - count(a) ||
    compareText(a.currency ?? '', b.currency ?? '') ||
    b.amount - a.amount ||
    b.repoAmount - a.repoAmount ||
    compareText(a.key, b.key);
}

const groupsIn = (months: readonly FundsOn[]) =>
  groupsAmong(months.flatMap(({ funds }) => funds.flatMap(({ exposures }) => exposures)));

/** Each family or country on a date, in each currency. */
export function exposureBy(by: Grouping, before: FundsOn, now: FundsOn): GroupExposure[] {
  const groupOf = groupsIn([before, now])[by];
  const rows = [...groupBy(now.funds, ({ currency }) => currency)].flatMap(([currency, funds]) => {
    const earlier = inCurrency(before.funds, currency);
    const byGroup = (some: readonly FundExposures[]) =>
      groupBy(stakesOf(some), ({ exposure }) => groupOf(exposure).key);
    const was = byGroup(earlier);
    return [...byGroup(funds)].map(([key, stakes]) => {
      const holders = holdersOf(stakes);
      return {
        key,
        name: stakes[0] ? groupOf(stakes[0].exposure).name : key,
        ...sizeOf(stakes, funds),
        previousShare: earlier.length > 0 ? sizeOf(was.get(key) ?? [], earlier).share : null,
        funds: holders.length,
        largestShare: holders[0]?.share ?? 0,
        largestIn: holders[0]?.subjectId ?? '',
      };
    });
  });
  return rows.sort(largestFirst(now.funds));
}

/** One family or country, by its key or its name, at month-ends given oldest first. A member's name finds its family. */
export function groupDetail(
  by: Grouping,
  wanted: string,
  months: readonly FundsOn[],
): GroupDetail | undefined {
  const groups = groupsIn(months);
  const all = months.map(({ funds }) =>
    stakesOf(funds).map((stake) => ({ ...stake, group: groups[by](stake.exposure) })),
  );
  const [key, name] = [
    by === 'country' ? (countryCodeOf(wanted) ?? wanted.toUpperCase()) : wanted,
    nameKey(wanted),
  ];
  const stakes = all.flat();
  const { group } =
    stakes.find((stake) => stake.group.key === key || stake.group.key === wanted) ??
    stakes.findLast((stake) => nameKey(stake.group.name) === name) ??
    stakes.findLast(({ exposure }) => by === 'family' && nameKey(exposure.name) === name) ??
    {};
  const now = months.at(-1);
  if (!group || !now) return undefined;

  const own = all.map((month) =>
    groupBy(
      month.filter((stake) => stake.group.key === group.key),
      ({ fund }) => fund.currency,
    ),
  );
  const currencies = [...new Set(own.flatMap((month) => [...month.keys()]))];
  const latest = [...(own.at(-1) ?? [])];
  const members = latest.flatMap(([currency, held]) =>
    [...groupBy(held, ({ exposure }) => groups.obligor(exposure).key).values()].flatMap((alike) =>
      alike.slice(0, 1).map(({ exposure }) => ({
        key: exposure.key,
        name: groups.obligor(exposure).name,
        ...sizeOf(alike, inCurrency(now.funds, currency)),
      })),
    ),
  );
  return {
    ...group,
    date: now.date,
    members: members.sort(largestFirst(now.funds)),
    holders: holdersOf(latest.flatMap(([, held]) => held)),
    history: months.flatMap(({ date, funds }, at) =>
      currencies.flatMap((currency) => {
        const [among, held] = [inCurrency(funds, currency), own[at]?.get(currency) ?? []];
        return among.length > 0 ? [{ date, ...sizeOf(held, among), funds: holdersOf(held).length }] : [];
      }),
    ),
  };
}
