import { borrowerOf } from '@notchwatch/events';
import { groupBy, settle, sumOf, totalsBy } from '../core/arithmetic.ts';
import type { Exposure } from '../core/assessment.ts';
import { profileOf } from './amortisation.ts';
import { lastReported, Unscorable, type Deal } from './deal.ts';
import type { DealParameters } from './parameters.ts';
import { exposureTo, opinionOn, partyExposures } from './parties.ts';
import { balancesOf, type Balances } from './reconcile.ts';
import { balanceThrough, type Stack } from './stack.ts';
import { linesOf, poolTermOf, type Line } from './tape.ts';

export interface Spread {
  /** Corporate families count as one obligor. */
  readonly obligorCount: number;
  readonly largestShare: number;
}

export interface Pool extends Balances, Spread {
  /** Performing and defaulted. Enhancement is a share of this. */
  readonly balance: number;
  /** The performing loans, and those in default. */
  readonly lines: readonly Line[];
  readonly defaultedLines: readonly Line[];
  /** The part of the performing balance that falls due in each coming month. */
  readonly schedule: readonly number[];
  /** Weighted by balance: the remaining term, and the average life. */
  readonly termYears: number;
  readonly lifeYears: number;
}

export const amountOf = (lines: readonly Line[]): number => sumOf(lines, ({ amount }) => amount);

export function spreadOf(lines: readonly Line[]): Spread {
  const families = [
    ...totalsBy(
      lines,
      ({ family }) => family,
      ({ amount }) => amount,
    ).values(),
  ];
  const largest = families.reduce((most, amount) => Math.max(most, amount), 0);
  return { obligorCount: families.length, largestShare: largest > 0 ? settle(largest / amountOf(lines)) : 0 };
}

/** A pool with no tape is one line, of the size and spread that its terms and reports state. */
function describedPool(deal: Deal): { line: Line; spread: Spread } {
  const { obligorCount: atClosing, largestObligorShare: largestShare } = deal.terms.pool ?? {};
  const obligorCount = lastReported(deal, 'obligorCount') ?? atClosing;
  const termMonths = poolTermOf(deal);
  if (obligorCount === undefined || largestShare === undefined || termMonths === undefined) {
    const needed = { obligorCount, largestObligorShare: largestShare, termMonths };
    const missing = Object.entries(needed).flatMap(([name, value]) =>
      value === undefined ? [`pool.${name}`] : [],
    );
    throw new Unscorable(
      'insufficient-data',
      `There is no loan tape, and the terms lack ${missing.join(', ')}.`,
    );
  }
  return {
    line: { family: '', amount: 1, termMonths, defaulted: false },
    spread: { obligorCount, largestShare },
  };
}

function scheduleOf(deal: Deal, lines: readonly Line[]): number[] {
  const [profile, total] = [profileOf(deal), amountOf(lines)];
  const schedule: number[] = [];
  for (const [term, ofTerm] of groupBy(lines, ({ termMonths }) => termMonths)) {
    const [owed, share] = [profile(term), amountOf(ofTerm) / total];
    for (let month = 0; month < term; month++)
      schedule[month] = (schedule[month] ?? 0) + share * (owed[month]! - owed[month + 1]!);
  }
  return schedule;
}

export function poolOf(deal: Deal, parameters: DealParameters): Pool {
  const described = deal.tape ? undefined : describedPool(deal);
  const all = deal.tape ? linesOf(deal, deal.tape, parameters) : [];
  const lines = described ? [described.line] : all.filter(({ defaulted }) => !defaulted);
  const balances = balancesOf(deal, all, parameters);
  const { performing } = balances;
  if (lines.length === 0 && performing > 0)
    throw new Unscorable('refused', 'loans: none is performing, though the latest report has a poolBalance.');

  const schedule = scheduleOf(deal, lines);
  const weightedTerm = sumOf(lines, ({ amount, termMonths }) => amount * termMonths) / amountOf(lines);
  return {
    ...(described?.spread ?? spreadOf(lines)),
    performing,
    defaulted: balances.defaulted,
    balance: performing + balances.defaulted,
    lines,
    defaultedLines: all.filter(({ defaulted }) => defaulted),
    schedule,
    termYears: (weightedTerm || 1) / 12,
    lifeYears: sumOf(schedule.entries(), ([month, share]) => (share * (month + 1)) / 12),
  };
}

/** Notes that exceed the assets by less than this share of the pool do so only through rounded balances. */
const ROUNDING = 1e-4;

/** What stands below a class, as a share of the pool: junior notes, overcollateral and cash. */
export function availableEnhancement(pool: Pool, stack: Stack, rank: number): number {
  const available =
    (pool.balance + stack.cashReserve + stack.principalCash - balanceThrough(stack, rank)) / pool.balance;
  return available < 0 && available > -ROUNDING ? 0 : settle(available);
}

/** Unrated borrowers beyond the largest of them are left out of the list. */
const BORROWERS_LISTED = 100;

export function poolExposures(deal: Deal, pool: Pool): Exposure[] {
  const toShare = pool.performing / pool.balance / amountOf(pool.lines);
  const defaultedToShare = Math.min(1, pool.defaulted / amountOf(pool.defaultedLines)) / pool.balance;
  const byObligor = groupBy([...pool.lines, ...pool.defaultedLines], ({ loan }) =>
    loan && !deal.tape?.data.anonymous ? deal.credit.obligor(borrowerOf(loan)) : undefined,
  );
  const borrowers = [...byObligor]
    .map(([obligor, lines]) => ({
      obligor,
      lines,
      share: sumOf(lines, ({ amount, defaulted }) => amount * (defaulted ? defaultedToShare : toShare)),
    }))
    .sort((a, b) => b.share - a.share)
    .flatMap(({ obligor, lines, share }, place) => {
      const opinion = lines.find((line) => line.opinion)?.opinion;
      if (!obligor || (place >= BORROWERS_LISTED && !opinion?.announcedOn && !opinion?.watch)) return [];
      const exposure = exposureTo(deal, obligor, 'borrower', opinion, share * pool.balance, share);
      return [{ ...exposure, industry: lines[0]?.industry }];
    });
  const parties = partyExposures(deal, pool.balance);
  const banks = [...new Set(pool.lines.flatMap(({ loan }) => loan?.mainBank ?? loan?.originator ?? []))]
    .map((name) => exposureTo(deal, { name }, 'main bank', opinionOn(deal, { name })))
    .filter(({ key }) => !parties.some((party) => party.key === key));
  return [...parties, ...borrowers, ...banks].sort((a, b) => b.share - a.share);
}
