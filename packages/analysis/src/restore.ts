import { issuerOf, type Holding } from '@notchwatch/events';
import { notchOf, LOWEST_INVESTMENT_GRADE } from '@notchwatch/ratings';
import { z } from 'zod';
import {
  dayOf,
  factsOf,
  isCash,
  labelOf,
  methodologyOf,
  runMethodology,
  statedLifeDays,
  sumOf,
} from '@notchwatch/methodologies';
import type { Scored } from './attribution.ts';
import { isSaleable, trade } from './fund-changes.ts';
import { latestReport, valueOf } from './portfolio.ts';
import { Unanswerable } from './scenario.ts';

const sale = z.object({
  /** The holding's place in the latest report, from 1. */
  line: z.number(),
  issuer: z.string(),
  securityId: z.string().optional(),
  maturityDate: z.string().optional(),
  rating: z.string().nullable(),
  held: z.number(),
  amount: z.number(),
});
type Sale = z.infer<typeof sale>;

export const restorationSchema = z.object({
  target: z.string(),
  /** Into cash. Empty if no list was found that sells half of the fund or less. */
  sales: z.array(sale),
  share: z.number(),
  /** From rescoring the fund after the sales. */
  outcome: z.string().nullable(),
});
export type Restoration = z.infer<typeof restorationSchema>;

const MOST_SOLD = 0.5;
const SHORT_LIST = 20;
/** The last sale is sized in steps of this part of its holding. */
const STEPS = 100;

interface Candidate {
  readonly sale: Sale;
  readonly notch: number;
  readonly lifeDays: number;
  readonly obligorShare: number;
}

/** Weakest credit, longest life, both together, and largest obligor. They only choose what to try: rescoring decides. */
const ORDERS: readonly ((candidate: Candidate) => number)[] = [
  ({ notch }) => notch,
  ({ lifeDays }) => lifeDays,
  ({ notch, lifeDays }) => 1.5 ** notch * lifeDays,
  ({ obligorShare, lifeDays }) => obligorShare + lifeDays * 1e-9,
];

function candidatesOf({ inputs, result }: Scored, holdings: readonly Holding[], today: number): Candidate[] {
  const { credit } = factsOf(inputs);
  const exposures = new Map(result.exposures.toReversed().map((exposure) => [exposure.key, exposure]));
  return holdings.flatMap((holding, index) => {
    if (!isSaleable(holding) || isCash(holding)) return [];
    // Supported paper is listed under whoever stands behind it.
    const exposure = [issuerOf(holding), ...(holding.supports ?? []).map(({ provider }) => provider)]
      .map((party) => party && exposures.get(credit.obligor(party).key))
      .find(Boolean);
    const { securityId, maturityDate, marketValue: held } = holding;
    const rating = exposure?.rating ?? null;
    return {
      sale: {
        line: index + 1,
        issuer: labelOf(holding),
        securityId,
        maturityDate,
        rating,
        held,
        amount: held,
      },
      notch: notchOf(rating) ?? LOWEST_INVESTMENT_GRADE + 1,
      lifeDays: statedLifeDays(holding, today) ?? 365,
      obligorShare: exposure?.key.startsWith('sovereign:') ? 0 : (exposure?.share ?? 0),
    };
  });
}

/** The least whole number above `fails`, and up to `passes`, that is enough. */
function leastEnough(fails: number, passes: number, enough: (count: number) => boolean): number {
  if (passes - fails <= 1) return passes;
  const middle = Math.floor((fails + passes) / 2);
  return enough(middle) ? leastEnough(fails, middle, enough) : leastEnough(middle, passes, enough);
}

/** A short list of sales that brings a fund's outcome back to `target`. Undefined if it is there already. */
export function restoringSales(fund: Scored, target: string): Restoration | undefined {
  const { inputs, result } = fund;
  const { scale } = methodologyOf(inputs.methodology);
  if (!scale.includes(target))
    throw new Unanswerable(`"${target}" is not on the ${inputs.methodology} scale (${scale.join(', ')}).`);
  const reaches = (outcome: string | null) =>
    outcome !== null && scale.indexOf(outcome) <= scale.indexOf(target);
  const report = latestReport(inputs);
  if (!report || result.outcome === null || reaches(result.outcome)) return undefined;

  function outcomeAfter(sales: readonly Sale[]): string | null {
    const { data } =
      trade(inputs, { sell: sales.map(({ line, amount }) => ({ line, amount })), buy: [] }) ?? {};
    const own = inputs.own.map((event) => (event === report && data ? { ...report, data } : event));
    return runMethodology({ ...inputs, own }).outcome;
  }
  const restores = (sales: readonly Sale[]) => reaches(outcomeAfter(sales));
  const soldIn = (sales: readonly Sale[]) => sumOf(sales, ({ amount }) => amount);
  const whole = valueOf(report.data.holdings);
  const candidates = candidatesOf(fund, report.data.holdings, dayOf(report.effectiveDate));

  function listBy(order: (typeof ORDERS)[number]): Sale[] | undefined {
    let room = whole * MOST_SOLD;
    const queue = candidates
      .toSorted((a, b) => order(b) - order(a) || b.sale.held - a.sale.held)
      .flatMap(({ sale: next }) => {
        const amount = Math.min(next.held, room);
        room -= amount;
        return amount > 0 ? [{ ...next, amount }] : [];
      });
    // Doubling first, since selling the better holdings as well can undo what the first sales did.
    let count = 1;
    for (; !restores(queue.slice(0, count)); count *= 2) if (count >= queue.length) return undefined;
    let sales = queue.slice(
      0,
      leastEnough(Math.floor(count / 2), Math.min(count, queue.length), (some) =>
        restores(queue.slice(0, some)),
      ),
    );
    for (const spare of sales.length <= SHORT_LIST ? sales.slice(0, -1).reverse() : []) {
      const without = sales.filter((other) => other !== spare);
      if (restores(without)) sales = without;
    }
    const trimmed = (steps: number) =>
      sales.map((item) =>
        item === sales.at(-1) && steps < STEPS ? { ...item, amount: (item.amount * steps) / STEPS } : item,
      );
    return trimmed(leastEnough(0, STEPS, (steps) => restores(trimmed(steps))));
  }

  const isLong = (sales: readonly Sale[]) => Number(sales.length > SHORT_LIST);
  const [sales = []] = ORDERS.map(listBy)
    .filter((list) => list !== undefined)
    .sort((a, b) => isLong(a) - isLong(b) || soldIn(a) - soldIn(b));
  return { target, sales, share: soldIn(sales) / whole, outcome: outcomeAfter(sales) };
}
