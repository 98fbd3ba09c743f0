import type { Notch } from '@notchwatch/ratings';
import { settle, sumOf } from '../core/arithmetic.ts';
import type { CashFlowMonth, CashFlowProjection, CashFlows } from '../core/cash-flows.ts';
import { percent } from '../core/format.ts';
import { resized, survives, type Sizing } from './cash-flow.ts';
import { symbolOf, TARGETS, TOLERANCE } from './grades.ts';
import { targetHeld } from './headroom.ts';
import { ledgerOf, type Ledger } from './ledger.ts';
import type { DealParameters } from './parameters.ts';
import { availableEnhancement } from './pool.ts';
import {
  baseScenario,
  flowsOf,
  interestOf,
  stressScenarios,
  structureOf,
  type PoolDeal,
  type Scenario,
  type Stress,
} from './scenarios.ts';
import { originalBalance, type Note } from './stack.ts';
import type { TrancheRating } from './tranche-ratings.ts';
import { paymentDate } from './trigger-state.ts';

/** A break-even is good to eight places, which can leave this share of the pool unpaid. */
const DUST = 1e-7;

/** A tranche's part of its class's payments, and the deal's own figures beside them. */
function monthsOf(poolDeal: PoolDeal, note: Note, scenario: Scenario, ledger: Ledger): CashFlowMonth[] {
  const { deal, stack, pool } = poolDeal;
  const { structure, rateShift } = scenario;
  const modelled = structure.classes[note.rank]!;
  const ofPrincipal = modelled.balance > 0 ? note.principal / modelled.balance : 0;
  const yearly = interestOf(deal, note, rateShift);
  const ofInterest = modelled.interest > 0 ? yearly / modelled.interest : 0;
  const { flows } = ledger.waterfall.pool;
  const inMoney = (share: number, scale = pool.balance) => (share > TOLERANCE ? settle(share * scale) : 0);
  const start = { owed: modelled.balance, interestPaid: 0, principalPaid: 0 };

  const months = ledger.entries.map((entry, month) => {
    const before = ledger.entries[month - 1];
    const [now, then] = [entry.classes[note.rank]!, before?.classes[note.rank] ?? start];
    const since = (name: 'fees' | 'purchases' | 'released') => inMoney(entry[name] - (before?.[name] ?? 0));
    return {
      month: month + 1,
      date: paymentDate(deal.asOf, month + 1),
      opening: inMoney(then.owed, ofPrincipal),
      interest: structure.priced
        ? inMoney(now.interestPaid - then.interestPaid, ofInterest)
        : inMoney(then.owed / modelled.balance, yearly / 12),
      principal: inMoney(now.principalPaid - then.principalPaid, ofPrincipal),
      closing: inMoney(now.owed, ofPrincipal),
      interestArrears: inMoney(now.arrears, ofInterest),
      poolBalance: inMoney(flows.opening[month]!),
      poolInterest: inMoney(flows.interest[month]!),
      poolPrincipal: inMoney(flows.principal[month]!),
      defaults: inMoney(flows.defaults[month]!),
      recoveries: inMoney(flows.recoveries[month]!),
      purchases: since('purchases'),
      fees: since('fees'),
      released: since('released'),
      reserve: inMoney(entry.reserve),
      liquidityDrawn: inMoney(entry.drawn),
      breached: entry.breached.join('; '),
    };
  });
  // Down to the tranche's last payment, or to the end if it is never repaid.
  const open = months.findLastIndex((row) => row.opening + row.interest + row.interestArrears > 0);
  return stack.classes[note.rank]?.balance ? months.slice(0, open + 1) : [];
}

type Heading = Pick<CashFlowProjection, 'scenario' | 'rating' | 'defaultRate' | 'setAside'>;

function projectionOf(
  poolDeal: PoolDeal,
  note: Note,
  heading: Heading,
  scenario: Scenario,
  ledger: Ledger,
): CashFlowProjection {
  const months = monthsOf(poolDeal, note, scenario, ledger);
  const [last, end] = [months.at(-1), ledger.entries.at(-1)?.classes[note.rank]];
  const repaid = !end || end.owed + end.arrears <= DUST;
  const onTime = ledger.entries.every(({ classes }) => classes[note.rank]!.timelyArrears <= DUST);
  const principal = sumOf(months, (row) => row.principal);
  return {
    trancheId: note.trancheId,
    ...heading,
    defaultTiming: scenario.timing,
    prepaymentRate: scenario.prepaymentRate,
    rateShift: scenario.rateShift,
    paidInFull: repaid && onTime,
    repaidOn: (repaid && last?.date) || null,
    unpaid: repaid || !last ? 0 : last.closing + last.interestArrears,
    averageLifeYears:
      principal > 0 ? settle(sumOf(months, (row) => row.principal * row.month) / principal / 12) : null,
    months,
  };
}

export interface Sized {
  readonly sizing: Sizing;
  stressAt(target: Notch): Stress;
  /** Set where the break-even comes from a formula, and not from the waterfall. */
  readonly byFormula?: boolean;
}

/** Of the scenarios of the rating that a tranche holds, the one that fails first as defaults rise. */
function atBreakEven(poolDeal: PoolDeal, rating: TrancheRating, sized: Sized, parameters: DealParameters) {
  const { deal, stack, pool } = poolDeal;
  const { rank } = rating.note;
  const target = targetHeld(rating, deal.adjustments.qualitativeNotches) ?? TARGETS.at(-1)!;
  const stress = { ...sized.stressAt(target), defaultRate: sized.sizing.breakEven(rank, target) };
  const usable = availableEnhancement(pool, stack, rank) - stress.setAside;
  const scenariosFor = stressScenarios(poolDeal, parameters);
  const beyond = scenariosFor(target, { ...stress, defaultRate: Math.min(stress.defaultRate + 1e-6, 1) });
  const binding = beyond.findIndex((one) => !survives([one], rank, usable));
  const found = scenariosFor(target, { ...stress, defaultRate: Math.max(stress.defaultRate - 1e-8, 0) }).at(
    binding,
  )!;
  const scenario = { ...found, structure: resized(found.structure, rank, usable) };
  const heading = {
    scenario: 'break-even',
    rating: symbolOf(target),
    defaultRate: stress.defaultRate,
    setAside: settle(stress.setAside * pool.balance),
  } as const;
  return projectionOf(poolDeal, rating.note, heading, scenario, ledgerOf(scenario));
}

function notesOn({ deal, stack }: PoolDeal, { byFormula }: Sized, call: Ledger | undefined): string[] {
  const { pool, cleanUpCall } = deal.terms;
  const callDate = call?.called && paymentDate(deal.asOf, call.entries.length);
  return [
    pool?.yield === undefined &&
      'The terms give no pool.yield, so interest is taken to pay the fees and coupons exactly, and the pool shows none.',
    byFormula &&
      "The break-even comes from the methodology's formula, so the waterfall may show something to spare or a shortfall at it.",
    stack.notes.some(({ originator }) => originator) &&
      "The originators' first-loss pieces are projected as one class, and share its losses.",
    cleanUpCall &&
      (callDate
        ? `In the base case the clean-up call, at ${percent(cleanUpCall.poolFactor)} of the original pool, can repay the rated notes on ${callDate}. No outcome counts on it.`
        : 'In the base case the clean-up call finds no rated notes that it can repay in full.'),
  ].filter((note) => typeof note === 'string');
}

/** Each outstanding tranche in the base case, and each rated one at its break-even default rate. */
export function projectCashFlows(
  poolDeal: PoolDeal,
  ratings: readonly TrancheRating[],
  sized: Sized,
  parameters: DealParameters,
): CashFlows {
  const { deal, stack, pool } = poolDeal;
  const structure = structureOf(poolDeal);
  // At the lowest target, any guarantee counts.
  const expected = { ...baseScenario(poolDeal), recoveryRate: sized.stressAt(TARGETS.at(-1)!).recoveryRate };
  const base: Scenario = {
    flows: flowsOf(expected, expected.delinquencyRate, structure.revolvingMonths > 0),
    structure,
    timing: 'base',
    prepaymentRate: expected.prepaymentRate,
    rateShift: 0,
  };
  const ledger = ledgerOf(base);
  const { cleanUpCall } = deal.terms;
  const call =
    cleanUpCall &&
    ledgerOf(base, {
      poolBelow: (cleanUpCall.poolFactor * originalBalance(deal)) / pool.balance,
      rank: ratings.at(-1)?.note.rank ?? stack.classes.length,
    });
  const heading = { rating: null, defaultRate: settle(expected.defaultRate), setAside: 0 };

  const projections = stack.notes
    .filter(({ repaid }) => !repaid)
    .flatMap((note) => {
      const rating = ratings.find((candidate) => candidate.note === note);
      return [
        projectionOf(poolDeal, note, { ...heading, scenario: 'base' }, base, ledger),
        ...(rating ? [atBreakEven(poolDeal, rating, sized, parameters)] : []),
        ...(call?.called
          ? [projectionOf(poolDeal, note, { ...heading, scenario: 'called' }, base, call)]
          : []),
      ];
    });
  return { asOf: deal.asOf, notes: notesOn(poolDeal, sized, call), projections };
}
