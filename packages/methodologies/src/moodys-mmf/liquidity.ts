import { addMonths, compareText, type HoldingsReport } from '@notchwatch/events';
import { DEFAULT_NOTCH, moodysNotch } from '@notchwatch/ratings';
import { sumOf } from '../core/arithmetic.ts';
import { partyBacking, SUPPORT_CLASSES } from '../funds/backing.ts';
import { dayOf, daysToBusinessDay } from '../funds/calendar.ts';
import { totalsBy } from '../funds/claims.ts';
import type { Fund } from '../funds/fund.ts';
import type { Parameters } from './parameters.ts';
import type { Position } from './positions.ts';
import { AA2, referencePoint } from './reference-points.ts';

const GOVERNMENT_MONTHS = 18;

export interface OvernightLiquidity {
  readonly amount: number;
  readonly byKind: ReadonlyMap<string, number>;
  readonly positions: readonly Position[];
}

/** Undrawn committed lines count only from a P-1 provider, or one whose long-term rating lies in P-1's band. */
function primeLines(fund: Fund, parameters: Parameters): number {
  return sumOf(fund.report.liquidityLines ?? [], ({ provider, undrawn }) => {
    const { opinion } = referencePoint(fund, partyBacking(fund, provider, SUPPORT_CLASSES), parameters);
    return opinion && opinion.notch <= moodysNotch('A2') ? undrawn : 0;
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
    if (undated || value === 0 || grading.notch >= DEFAULT_NOTCH || type === 'derivative') return undefined;
    if (type === 'cash') return 'Cash';
    const isState = role === 'issuer' && grading.backing.obligor?.key.startsWith('sovereign:');
    if ((type === 'government' || isState) && grading.notch <= AA2 && lifeDays <= governmentDays) {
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

export interface Investor {
  readonly name: string;
  readonly amount: number;
  readonly affiliated: boolean;
}

/** The three largest investors, a channel counting as one. Undefined when the report says nothing of them. */
export function largestInvestors({ investors, investorThreshold }: HoldingsReport): Investor[] | undefined {
  const listed = (investors ?? []).filter(({ amount }) => amount > 0);
  if (listed.length === 0) {
    if (!investors || !investorThreshold) return undefined;
    const unlisted = {
      name: 'Unlisted investor, at the reporting threshold',
      amount: investorThreshold,
      affiliated: false,
    };
    return [unlisted, unlisted, unlisted];
  }
  const acting = totalsBy(
    listed,
    (investor) => (investor.channel && !investor.independent ? investor.channel : investor),
    ({ amount }) => amount,
  );
  return Array.from(acting, ([who, { value: amount }]) =>
    typeof who === 'string'
      ? { name: who, amount, affiliated: false }
      : { name: who.name ?? 'Unnamed investor', amount, affiliated: who.affiliated === true },
  )
    .sort((a, b) => b.amount - a.amount || compareText(a.name, b.name))
    .slice(0, 3);
}
