import type { Loan } from '@notchwatch/events';
import { sumOf, totalsBy } from '../core/arithmetic.ts';
import type { Warning } from '../core/assessment.ts';
import { formatCell, percent } from '../core/format.ts';
import { monthsBetween, type Deal, type Period } from './deal.ts';
import type { DealParameters } from './parameters.ts';
import type { Pool } from './pool.ts';
import { usualGapOf } from './position.ts';
import { originalBalance, TAIL_OF_POOL } from './stack.ts';
import { categoryKey } from './tape.ts';

type Sign = Pick<Warning, 'code' | 'message' | 'extent'> | undefined;

/** A report with the pool that it started from, and the years that it covers. */
type Span = Period & { readonly opening: number; readonly years?: number };

/** A lone report that comes later than this after closing does not show how long its period is. */
const LONGEST_FIRST_MONTHS = 3;

function spansOf(deal: Deal): Span[] {
  let [date, pool] = [deal.closingDate, originalBalance(deal)];
  const gaps = deal.periods.slice(1).map((period, at) => monthsBetween(deal.periods[at]!.date, period.date));
  // A longer gap than usual is a missing report, not a longer period.
  const longest = usualGapOf(gaps);
  return deal.periods.map((period) => {
    const gap = Math.max(monthsBetween(date, period.date), 1);
    const months = period.fromLoans ? 1 : Math.min(gap, longest);
    const isKnown = gaps.length > 0 || period.fromLoans === true || gap <= LONGEST_FIRST_MONTHS;
    const span = {
      ...period,
      defaults: period.statesCumulative ? (period.defaults * months) / gap : period.defaults,
      opening: period.openingBalance ?? (gap > months ? (period.poolBalance ?? pool) : pool),
      years: isKnown ? months / 12 : undefined,
    };
    [date, pool] = [period.date, period.poolBalance ?? pool];
    return span;
  });
}

/** Defaults take this long to start, so a new deal's excess spread is no yardstick. */
const NEW_MONTHS = 6;

/** One month is too noisy to judge by. */
const AVERAGED = 3;
const meanOf = (values: readonly number[]): number => sumOf(values, (value) => value) / values.length;

/** As stated, or else interest less fees, coupons and net losses: a yearly rate on the pool. */
function spreadIn({ terms }: Deal, span: Span): number[] {
  const { excessSpread, interestCollected, defaults, recoveries = 0, tranches = [], opening, years } = span;
  if (opening === 0 || !years) return [];
  if (excessSpread !== undefined) return [excessSpread / opening / years];
  if (interestCollected === undefined) return [];
  const coupons = sumOf(tranches, ({ trancheId, balance }) => {
    return balance * (terms.tranches?.find((tranche) => tranche.trancheId === trancheId)?.coupon ?? 0);
  });
  const income = (interestCollected - defaults + recoveries) / years - coupons;
  return [income / opening - (terms.waterfall?.feeRate ?? 0)];
}

function excessSpread(deal: Deal, spans: readonly Span[], parameters: DealParameters): Sign {
  const rates = spans.flatMap((span) => spreadIn(deal, span));
  if (rates.length === 0) return undefined;
  const { spreadFall, leastSpread } = parameters.earlySigns;
  const seasoned = spans.flatMap((span) =>
    monthsBetween(deal.closingDate, span.date) > NEW_MONTHS ? spreadIn(deal, span) : [],
  );
  const [now, earlier] = [meanOf(rates.slice(-AVERAGED)), seasoned.slice(-5 * AVERAGED, -AVERAGED)];
  const before = earlier.length >= AVERAGED ? meanOf(earlier) : undefined;
  const hasFallen = before !== undefined && before - now >= Math.max(before * spreadFall, 2 * leastSpread);
  if (now > -leastSpread && !hasFallen) return undefined;
  const was = before === undefined ? '' : `, against ${percent(before, 2)} in the year before`;
  const message = `Excess spread is ${percent(now, 2)} a year over the latest reports${was}.`;
  return { code: 'excess-spread', message, extent: 1 - now };
}

/** A reserve may be released as the deal shrinks, so only a faster fall than the pool's and the notes' is a draw. */
function reserveDraw(deal: Deal, spans: readonly Span[]): Sign {
  const notes = new Map(
    (deal.terms.tranches ?? []).flatMap((note) =>
      note.rated === false ? [] : [[note.trancheId, note.balance] as const],
    ),
  );
  const owed = () => sumOf(notes.values(), (balance) => balance);
  let [reserve, target] = [deal.terms.cashReserve, deal.terms.cashReserve ?? 0];
  let drawnOn: string | undefined;
  for (const {
    date,
    opening,
    poolBalance = opening,
    tranches = [],
    cashReserve,
    reserveDraw: draw,
  } of spans) {
    const owedBefore = owed();
    for (const { trancheId, balance } of tranches) if (notes.has(trancheId)) notes.set(trancheId, balance);
    target *= Math.min(poolBalance / opening || 0, owedBefore > 0 ? owed() / owedBefore : 1, 1);
    reserve = cashReserve ?? (reserve === undefined ? undefined : Math.max(reserve - (draw ?? 0), 0));
    const isShort = reserve !== undefined && reserve < 0.99 * target;
    if (draw || (isShort && draw === undefined && !drawnOn)) drawnOn = date;
    else if (!isShort) drawnOn = undefined;
    if (!drawnOn) target = reserve ?? 0;
  }
  if (!drawnOn) return undefined;
  const [draw, shown] = [spans.at(-1)?.reserveDraw, (amount: number) => formatCell(amount, 'amount')];
  const left =
    reserve === undefined
      ? ''
      : ` It stands at ${shown(reserve)}${reserve < target ? `, against ${shown(target)} without the draws` : ''}.`;
  return {
    code: 'reserve-drawn',
    message: `The cash reserve was drawn${draw ? ` by ${shown(draw)}` : ''} in the report of ${drawnOn}.${left}`,
    extent: target > 0 && reserve !== undefined ? Math.max(1 - reserve / target, 0) : 1,
  };
}

/** The conditional prepayment rate: 1 − (1 − prepaid ÷ opening pool)^(1 ÷ years). */
const speedIn = ({ prepaymentRate, prepayments, opening, years }: Span): number | undefined =>
  prepaymentRate ??
  (prepayments === undefined || !opening || !years
    ? undefined
    : 1 - Math.max(1 - prepayments / opening, 0) ** (1 / years));

/** The latest annual prepayment rate that the reports state, or the mean of what their amounts give. */
export function reportedPrepaymentRate(deal: Deal): number | undefined {
  const spans = spansOf(deal).filter((span) => speedIn(span) !== undefined);
  const recent = spans.slice(-AVERAGED).flatMap((span) => speedIn(span) ?? []);
  return spans.at(-1)?.prepaymentRate ?? (recent.length > 0 ? meanOf(recent) : undefined);
}

function prepayments(deal: Deal, spans: readonly Span[], parameters: DealParameters): Sign {
  const speeds = spans.flatMap((span) => speedIn(span) ?? []);
  if (speeds.length === 0) return undefined;
  const stated = deal.terms.pool?.prepaymentRate;
  const earlier = speeds.slice(0, -AVERAGED).slice(0, 12);
  const base = stated ?? (earlier.length >= AVERAGED ? meanOf(earlier) : undefined);
  if (base === undefined) return undefined;
  const [now, stress] = [meanOf(speeds.slice(-AVERAGED)), parameters.cashFlowStress.prepayment];
  // New loans are slow to prepay.
  const isSlow = speeds.length > 2 * AVERAGED && now < base / stress;
  if (Math.abs(now - base) < parameters.earlySigns.leastPrepayment || !(now > base * stress || isSlow))
    return undefined;
  return {
    code: 'prepayments',
    message: `Prepayments run at ${percent(now)} a year, against ${percent(base)} ${stated === undefined ? 'in the first reports' : 'in the base case'}. ${now > base ? 'Fast ones cut excess spread, and leave the weaker borrowers' : 'Slow ones lengthen the notes'}.`,
    extent: Math.abs(now - base),
  };
}

function largestIn(loans: readonly Loan[], keyOf: (loan: Loan) => string) {
  const totals = totalsBy(loans, keyOf, ({ balance, defaulted }) => (defaulted ? 0 : balance));
  const pool = sumOf(totals.values(), (amount) => amount);
  let largest = { key: '', share: 0 };
  totals.forEach((amount, key) => {
    if (key && amount / pool > largest.share) largest = { key, share: amount / pool };
  });
  return largest;
}

function concentration(deal: Deal, pool: Pool, parameters: DealParameters): Sign {
  const { tape, earlierTape } = deal;
  if (!tape || deal.outcomesOnly || pool.balance < TAIL_OF_POOL * originalBalance(deal)) return undefined;
  const { obligorGrowth, leastObligor, sectorGrowth } = parameters.earlySigns;
  const [loans, earlier] = [tape.data.loans, earlierTape?.data.loans ?? []];
  const obligorOf = ({ parent, obligor }: Loan) => parent ?? obligor;
  const stated = deal.terms.pool?.largestObligorShare;
  const before = stated ?? largestIn(earlier, obligorOf).share;
  const now = stated === undefined ? largestIn(loans, obligorOf).share : pool.largestShare;
  const since = `on the tape of ${earlierTape?.effectiveDate}`;
  const findings = [
    ...(before > 0 && now >= Math.max(before * obligorGrowth, leastObligor)
      ? [
          {
            what: 'The largest obligor',
            now,
            was: `${percent(before)} ${stated === undefined ? since : 'at closing'}`,
          },
        ]
      : []),
    ...(['industry', 'region'] as const).flatMap((column) => {
      const keyOf = (loan: Loan) => (loan[column] ? categoryKey(loan[column]) : '');
      const was = largestIn(earlier, keyOf).share;
      const is = was > 0 ? largestIn(loans, keyOf) : undefined;
      if (!is || is.share < was + sectorGrowth) return [];
      const name = loans.find((loan) => keyOf(loan) === is.key)?.[column];
      return [{ what: `The largest ${column}, ${name},`, now: is.share, was: `${percent(was)} ${since}` }];
    }),
  ];
  if (findings.length === 0) return undefined;
  return {
    code: 'concentration-growing',
    message: findings
      .map((one) => `${one.what} is ${percent(one.now)} of the pool, against ${one.was}.`)
      .join(' '),
    extent: sumOf(findings, (one) => one.now),
  };
}

/** What an analyst reads in a servicer report before the defaults come. */
export function warnOfEarlySigns(deal: Deal, pool: Pool, parameters: DealParameters): void {
  const spans = spansOf(deal);
  const signs = [
    excessSpread(deal, spans, parameters),
    reserveDraw(deal, spans),
    prepayments(deal, spans, parameters),
    (deal.earlierTape ?? deal.periods[0]) ? concentration(deal, pool, parameters) : undefined,
  ];
  for (const sign of signs) if (sign) deal.warn({ ...sign, concern: 'performance' });
}
