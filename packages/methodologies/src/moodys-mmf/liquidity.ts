import { addMonths } from '@notchwatch/events';
import { moodysNotch } from '@notchwatch/ratings';
import { sumOf } from '../core/arithmetic.ts';
import type { Opinion } from '../credit/opinion.ts';
import { SUPPORT_CLASSES } from '../credit/rating-classes.ts';
import { partyBacking } from '../funds/backing.ts';
import { dayOf, daysToBusinessDay } from '../funds/calendar.ts';
import { hasDefaulted, totalsBy } from '../funds/claims.ts';
import type { Fund } from '../funds/fund.ts';
import type { Parameters } from './parameters.ts';
import type { Position } from './positions.ts';
import { isAa2OrBetter, usableOpinion } from './reference-points.ts';

const GOVERNMENT_MONTHS = 18;

export interface OvernightLiquidity {
  readonly amount: number;
  readonly byKind: ReadonlyMap<string, number>;
  readonly positions: readonly Position[];
}

/** P-1 goes with long-term ratings down to A3. Where no short-term grade is known, A2 or better implies it. */
function isPrime({ term, notch, shortTerm, source, withdrawnOn }: Opinion): boolean {
  if (withdrawnOn || source === 'estimate') return false;
  const lowest = moodysNotch('A2');
  return term === 'long' && shortTerm ? shortTerm.notch <= lowest && notch <= lowest + 1 : notch <= lowest;
}

/** Undrawn committed lines count only from a P-1 provider. */
function primeLines(fund: Fund, parameters: Parameters): number {
  return sumOf(fund.report.liquidityLines ?? [], ({ provider, undrawn }) => {
    const opinion = usableOpinion(partyBacking(fund, provider, SUPPORT_CLASSES).opinions, parameters);
    return opinion && isPrime(opinion) ? undrawn : 0;
  });
}

/** The publication's list, widened by footnote 11 for a fund that settles at T+n. */
export function overnightLiquidity(
  fund: Fund,
  all: readonly Position[],
  parameters: Parameters,
): OvernightLiquidity {
  const { settlementDays = 0, holidays } = fund.profile;
  const horizon = daysToBusinessDay(fund.asOf, Math.max(settlementDays, 1), holidays);
  const governmentDays = dayOf(addMonths(fund.asOf, GOVERNMENT_MONTHS)) - dayOf(fund.asOf);

  const kindOf = ({
    holding: { instrumentType: type },
    role,
    grading,
    lifeDays,
    undated,
    value,
  }: Position) => {
    if (undated || value === 0 || hasDefaulted(grading) || type === 'derivative') return undefined;
    if (type === 'cash' && lifeDays <= horizon) return 'Cash';
    const isState = role === 'issuer' && grading.backing.obligor?.key.startsWith('sovereign:');
    if ((type === 'government' || isState) && isAa2OrBetter(grading) && lifeDays <= governmentDays) {
      return 'Government paper, Aa2 or better, within 18 months';
    }
    if (lifeDays > horizon) return undefined;
    if (type === 'repo') return 'Overnight repurchase agreements';
    if (type === 'vrdn') return 'Daily variable-rate demand notes';
    if (type === 'call-account') return 'Call accounts';
    if (settlementDays > 0) return `Other securities maturing by T+${settlementDays}`;
    return type === 'deposit' && parameters.overnightDeposits ? 'Overnight deposits' : undefined;
  };

  const positions = all.filter(kindOf);
  const byKind = new Map<string, number>();
  for (const [kind = '', { value }] of totalsBy(positions, kindOf, ({ value }) => value))
    byKind.set(kind, value);
  const lines = primeLines(fund, parameters);
  if (lines > 0) byKind.set('Committed lines from P-1 counterparties', lines);
  return { amount: sumOf(byKind.values(), Number), byKind, positions };
}
