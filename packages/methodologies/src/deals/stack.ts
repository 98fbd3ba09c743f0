import type { TrancheTerms } from '@notchwatch/events';
import { groupBy, sumOf } from '../core/arithmetic.ts';
import { formatCell } from '../core/format.ts';
import { couponOf } from './coupons.ts';
import { lastReported, Unscorable, type Deal, type Period } from './deal.ts';
import { IMPLAUSIBLE_GROWTH } from './report-checks.ts';

export interface Note extends TrancheTerms {
  /** 0 is the most senior. Notes that rank equally form a class. */
  readonly rank: number;
  /** What is outstanding; 0 for an interest-only tranche, whose `balance` is notional. */
  readonly principal: number;
  readonly rated: boolean;
  readonly repaid: boolean;
  /** Why it is in default, if it is. */
  readonly defaulted?: string;
}

export interface NoteClass {
  readonly balance: number;
  /** Promised for a year, and the part of that which cannot be deferred. */
  readonly interest: number;
  readonly timelyInterest: number;
}

/** The liabilities as they stand, and the cash behind them. */
export interface Stack {
  readonly notes: readonly Note[];
  /** By rank. */
  readonly classes: readonly NoteClass[];
  readonly cashReserve: number;
  readonly principalCash: number;
}

const principalOf = ({ pays }: TrancheTerms, balance: number): number =>
  pays === 'interest-only' ? 0 : balance;

export const closingNotes = ({ terms }: Pick<Deal, 'terms'>): number =>
  sumOf(terms.tranches ?? [], (tranche) => principalOf(tranche, tranche.balance));

/** The pool at closing: as the terms state it, or else the least that it can have been. With no amount on record, 1. */
export function originalBalance(deal: Pick<Deal, 'terms' | 'periods' | 'tape' | 'earlierTape'>): number {
  const stated = deal.terms.pool?.originalBalance;
  if (stated) return stated;
  const reported = deal.periods.map(
    ({ poolBalance = 0, cumulativeDefaults }) => poolBalance + cumulativeDefaults,
  );
  const onTape = sumOf((deal.earlierTape ?? deal.tape)?.data.loans ?? [], ({ balance }) => balance);
  return Math.max(closingNotes(deal), onTape, ...reported) || 1;
}

/** Arrears and large obligors become a greater share of any pool once it is down to this part of its size. */
export const TAIL_OF_POOL = 0.2;

export const balanceThrough = ({ classes }: Stack, rank: number): number =>
  sumOf(classes.slice(0, rank + 1), ({ balance }) => balance);

type Ranked = TrancheTerms & { readonly rank: number };

function ranked(tranches: readonly TrancheTerms[]): Ranked[] {
  let rank = -1;
  return tranches.map((tranche, index) => {
    const besidePiece = tranche.originator && tranches[index - 1]?.originator;
    const equal = tranche.originator ? besidePiece : tranche.pariPassu || tranche.pays === 'interest-only';
    return { ...tranche, rank: equal ? rank : ++rank };
  });
}

function checkReportedTranches(tranches: readonly Ranked[], period: Period): void {
  period.tranches?.forEach(({ trancheId, balance }, index) => {
    const tranche = tranches.find((candidate) => candidate.trancheId === trancheId);
    const place = `tranches[${index}] of the report of ${period.date}`;
    if (!tranche) {
      const known = tranches.map((candidate) => candidate.trancheId).join(', ');
      throw new Unscorable(
        'refused',
        `trancheId in ${place}: "${trancheId}" is not in the terms, which have ${known}.`,
      );
    }
    if (balance > IMPLAUSIBLE_GROWTH * tranche.balance) {
      const figures = `${formatCell(balance, 'amount')} against ${formatCell(tranche.balance, 'amount')} at closing`;
      throw new Unscorable('refused', `balance in ${place}: ${figures}. Check the unit.`);
    }
  });
}

/** Each tranche's balance. A report that lists none is taken to have paid out the principal that it collected. */
function balancesOf(deal: Deal, tranches: readonly Ranked[]): Map<string, number> {
  const balances = new Map(tranches.map(({ trancheId, balance }) => [trancheId, balance]));
  const owed = (tranche: Ranked) => principalOf(tranche, balances.get(tranche.trancheId) ?? 0);
  const { principal, redemption } = deal.terms.waterfall ?? {};
  let [pool, defaults, held] = [originalBalance(deal), 0, 0];
  let estimated = false;
  for (const period of deal.periods) {
    const closing = period.poolBalance ?? pool;
    const repaid = Math.max(pool - closing - (period.cumulativeDefaults - defaults), 0);
    let cash = Math.max(repaid + (period.recoveries ?? 0) - ((period.principalCash ?? held) - held), 0);
    if (period.tranches?.length) {
      for (const { trancheId, balance } of period.tranches) balances.set(trancheId, balance);
      estimated = false;
    } else if (cash > 0 && redemption !== 'bullet') {
      const part = principal === 'pro-rata' && pool > 0 ? Math.min(cash / pool, 1) : 1;
      for (const equals of groupBy(tranches, ({ rank }) => rank).values()) {
        const due = sumOf(equals, owed);
        const paid = Math.min(cash, due * part);
        for (const { trancheId, balance } of paid > 0 ? equals : [])
          balances.set(trancheId, (balances.get(trancheId) ?? balance) * (1 - paid / due));
        cash -= paid;
      }
      estimated = true;
    }
    if (period.poolBalance !== undefined) [pool, defaults] = [closing, period.cumulativeDefaults];
    held = period.principalCash ?? held;
  }
  if (estimated) {
    deal.warn({
      code: 'tranche-balances-estimated',
      message:
        'The latest report gives no tranche balances, so they are estimated from the principal collected.',
    });
  }
  return balances;
}

/** JCR 5(4): deferral is no default, except on the most senior of several publicly offered classes. */
function mayDefer(deal: Deal, tranche: Ranked, seniorRank: number, classCount: number): boolean {
  const mustBeTimely = deal.terms.publiclyOffered && classCount > 1 && tranche.rank === seniorRank;
  return tranche.pays === 'principal-only' || (tranche.deferrable === true && !mustBeTimely);
}

function defaultOf(
  deal: Deal,
  { trancheId }: Ranked,
  principal: number,
  deferrable: boolean,
): string | undefined {
  const reports = deal.periods.flatMap(({ tranches = [] }) =>
    tranches.filter((item) => item.trancheId === trancheId),
  );
  if (reports.some(({ writeDown }) => writeDown)) return 'principal has been written down';
  if (principal > 0 && deal.matured) return `no report shows it repaid by ${deal.terms.legalMaturity}`;
  if (reports.at(-1)?.interestShortfall && !deferrable) return 'interest is unpaid';
  if (reports.some(({ negativeInterestReduction }) => negativeInterestReduction)) {
    const message = `The principal of tranche ${trancheId} was reduced for negative interest. That is not a default.`;
    deal.warn({ code: `negative-interest:${trancheId}`, message });
  }
  return undefined;
}

export function stackOf(deal: Deal): Stack {
  const tranches = ranked(deal.terms.tranches ?? []);
  const latest = deal.periods.at(-1);
  if (latest && tranches.length > 0) checkReportedTranches(tranches, latest);
  const balances = balancesOf(deal, tranches);
  const current = tranches.map((tranche) => ({ ...tranche, balance: balances.get(tranche.trancheId) ?? 0 }));
  const outstanding = current.filter((tranche) => principalOf(tranche, tranche.balance) > 0);
  const classCount = (tranches.at(-1)?.rank ?? -1) + 1;

  const notes = current.map((tranche): Note => {
    const principal = principalOf(tranche, tranche.balance);
    const deferrable = mayDefer(deal, tranche, outstanding[0]?.rank ?? 0, classCount);
    const rated = tranche.rated !== false && !tranche.originator;
    const defaulted = rated ? defaultOf(deal, tranche, principal, deferrable) : undefined;
    const paidOff = tranche.balance === 0 || !outstanding.some(({ rank }) => rank === tranche.rank);
    return {
      ...tranche,
      coupon: couponOf(deal, tranche),
      principal,
      deferrable,
      rated,
      defaulted,
      repaid: paidOff && !defaulted,
    };
  });
  const interestOn = ({ pays, balance, coupon = 0, repaid }: Note) =>
    pays === 'principal-only' || repaid ? 0 : balance * coupon;
  const classes = [...groupBy(notes, ({ rank }) => rank).values()].map((equals) => ({
    balance: sumOf(equals, ({ principal }) => principal),
    interest: sumOf(equals, interestOn),
    timelyInterest: sumOf(equals, (note) => (note.deferrable || !note.rated ? 0 : interestOn(note))),
  }));
  return {
    notes,
    classes,
    cashReserve: lastReported(deal, 'cashReserve') ?? deal.terms.cashReserve ?? 0,
    principalCash: latest?.principalCash ?? 0,
  };
}
