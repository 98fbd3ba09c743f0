import { issuerOf, type Holding } from '@notchwatch/events';
import { groupBy, sumOf } from '../core/arithmetic.ts';
import type { Obligor } from '../credit/obligor-register.ts';
import { SENIOR_CLASSES, SUPPORT_CLASSES } from '../credit/rating-classes.ts';
import { followedCountry, governmentBacking, partyBacking, readingIssuers } from '../funds/backing.ts';
import { dayOf } from '../funds/calendar.ts';
import { hasDefaulted, type Claim } from '../funds/claims.ts';
import { owedOn, resetDays, statedLifeDays, type Fund } from '../funds/fund.ts';
import { collateralOf, partsOf, type Part, type Security } from './look-through.ts';
import type { Parameters } from './parameters.ts';
import { isAa2OrBetter, referencePoint } from './reference-points.ts';

/** A claim as it enters the scorecard. For a credit derivative `amount` is the notional, and `value` is 0. */
export interface Position extends Claim {
  readonly value: number;
  readonly par: number;
  readonly lifeDays: number;
  readonly resetDays: number;
  readonly undated: boolean;
  /** Whom it counts against among the top three obligors; absent if it is one of the low-risk assets left out. */
  readonly concentration: Obligor | undefined;
}

export interface Portfolio {
  readonly positions: readonly Position[];
  /** Repo counterparties, where the claim itself was looked through to the collateral. */
  readonly counterparties: readonly Claim[];
  /** Negative values, which enter neither the credit matrix nor the adjusted NAV. */
  readonly leftOut: number;
  readonly value: number;
}

const SHORT_REPO_DAYS = 7;

/** Par that is under half the value is in other units, and would hide the holding from the credit matrix. */
const parOf = ({ parValue = 0, marketValue }: Holding): number =>
  parValue > 0 && parValue >= marketValue / 2 ? parValue : marketValue;

/** Footnote 24: bought protection puts the seller in the issuer's place, for the part that it covers. */
function protectionBySecurity(fund: Fund, parameters: Parameters): Map<string | undefined, Part[]> {
  const { holdings } = fund.report;
  const bought = holdings.filter(
    ({ derivative, maturityDate = fund.asOf }) =>
      derivative?.type === 'protection-bought' && derivative.hedgedSecurityId && maturityDate >= fund.asOf,
  );
  const protection = new Map<string | undefined, Part[]>();
  if (bought.length === 0) return protection;
  const hedgeable = holdings.filter(
    ({ instrumentType, marketValue }) => instrumentType !== 'derivative' && marketValue > 0,
  );
  const bySecurity = groupBy(hedgeable, ({ securityId, isin }) => securityId ?? isin);
  for (const [securityId, swaps] of groupBy(bought, ({ derivative }) => derivative?.hedgedSecurityId)) {
    const held = sumOf(bySecurity.get(securityId) ?? [], parOf);
    const notionalOf = ({ derivative }: Holding) => derivative?.notional ?? 0;
    const whole = Math.max(held, sumOf(swaps, notionalOf));
    const parts = swaps.flatMap((swap) => {
      const seller = issuerOf(swap);
      if (!seller || notionalOf(swap) === 0) return [];
      const grading = referencePoint(fund, partyBacking(fund, seller, SUPPORT_CLASSES), parameters);
      return [{ share: notionalOf(swap) / whole, role: 'protection seller', grading }];
    });
    protection.set(securityId, parts);
  }
  return protection;
}

function hedged(parts: readonly Part[], protection: readonly Part[]): Part[] {
  const open = 1 - sumOf(protection, ({ share }) => share);
  return [
    ...protection,
    ...(open > 1e-12 ? parts.map((part) => ({ ...part, share: part.share * open })) : []),
  ];
}

function isLowRisk(
  holding: Holding,
  { grading, role }: Part,
  collateral: Security | undefined,
  lifeDays: number,
): boolean {
  const type = holding.instrumentType;
  if (type === 'repo') {
    if (
      !collateral?.allPublic ||
      lifeDays > SHORT_REPO_DAYS ||
      hasDefaulted(grading) ||
      (role === 'counterparty' && collateral.covered < 1)
    )
      return false;
    return collateral.parts.every((part) => isAa2OrBetter(part.grading));
  }
  const isPublic = type === 'government' || type === 'agency' || type === 'supranational';
  return (isPublic || grading.backing.sovereign !== undefined) && isAa2OrBetter(grading);
}

/** Sold protection and forward purchases are exposure to the reference credit, for the notional amount. */
function referenceExposure(fund: Fund, holding: Holding, parameters: Parameters): Position | undefined {
  const { type, notional, reference } = holding.derivative ?? {};
  if ((type !== 'protection-sold' && type !== 'forward-purchase') || !notional) return undefined;
  const party = reference ?? {
    name: `Reference credit of ${holding.description ?? holding.securityId ?? 'a derivative'}`,
  };
  const country = followedCountry(fund, party, 'other');
  const backing = country
    ? governmentBacking(fund, party, country)
    : partyBacking(fund, party, SENIOR_CLASSES);
  const grading = referencePoint(fund, backing, parameters);
  // The reference credit is at risk until the contract ends, whenever it next settles.
  const today = dayOf(fund.asOf);
  const stated = holding.maturityDate
    ? Math.max(dayOf(holding.maturityDate) - today, 0)
    : statedLifeDays(holding, today);
  return {
    holding,
    role: 'reference credit',
    amount: notional,
    grading,
    value: 0,
    par: notional,
    lifeDays: stated ?? parameters.undatedDays,
    resetDays: 0,
    undated: stated === undefined,
    concentration: country && isAa2OrBetter(grading) ? undefined : backing.obligor,
  };
}

/** Appendix C: turns each holding into the positions that the credit matrix and the NAV stress take. */
export function portfolioOf(fund: Fund, parameters: Parameters): Portfolio {
  const today = dayOf(fund.asOf);
  const protection = protectionBySecurity(fund, parameters);
  const positions: Position[] = [];
  const counterparties: Claim[] = [];

  const gradeIssuer = readingIssuers(fund, (backing) => referencePoint(fund, backing, parameters));
  let at = -1;
  for (const holding of fund.report.holdings) {
    at++;
    const isDerivative = holding.instrumentType === 'derivative';
    const reference = holding.derivative && referenceExposure(fund, holding, parameters);
    if (reference) positions.push(reference);
    const value = holding.marketValue - (holding.derivative?.postedCollateral ?? 0);
    // Paper written down to nothing still counts at par in the credit matrix.
    const par = isDerivative ? value : parOf(holding);
    if (value < 0 || (isDerivative && value === 0)) continue;

    const stated = statedLifeDays(holding, today);
    const lifeDays = stated ?? parameters.undatedDays;
    const own = gradeIssuer(holding, at);
    if (par <= 0 && !own.backing.reportedDefault && !hasDefaulted(own)) continue;
    const collateral =
      holding.instrumentType === 'repo' ? collateralOf(fund, holding, parameters) : undefined;
    let parts = partsOf(fund, holding, own, collateral, parameters);
    if (parts[0]?.role === 'collateral')
      counterparties.push({ holding, role: 'repo counterparty', amount: value, grading: own });
    const bought = protection.size > 0 && !isDerivative && protection.get(holding.securityId ?? holding.isin);
    if (bought) parts = hedged(parts, bought);

    for (const part of parts) {
      const { share, role, grading } = part;
      const obligor = role === 'collateral' ? own.backing.obligor : grading.backing.obligor;
      positions.push({
        holding,
        role,
        amount: value * share,
        grading,
        value: value * share,
        par: (par || owedOn(fund, holding)) * share,
        lifeDays,
        resetDays: resetDays(holding, lifeDays, today),
        undated: stated === undefined,
        concentration: isLowRisk(holding, part, collateral, lifeDays) ? undefined : obligor,
      });
    }
  }
  return {
    positions,
    counterparties,
    leftOut: sumOf(fund.report.holdings, ({ marketValue }) => Math.min(marketValue, 0)),
    value: sumOf(positions, ({ value }) => value),
  };
}
