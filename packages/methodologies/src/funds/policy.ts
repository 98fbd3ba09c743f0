import { addDays, canonicalJson, nameKey, type Holding } from '@notchwatch/events';
import { parseRating } from '@notchwatch/ratings';
import { sumOf } from '../core/arithmetic.ts';
import type { Warning } from '../core/assessment.ts';
import type { Facts } from '../core/facts.ts';
import { formatCell, listOf, percent } from '../core/format.ts';
import { hasDefaulted, namesBySize, type Claim } from './claims.ts';
import { labelOf, type Fund } from './fund.ts';

/** What a methodology measured, for the limits of the fund's own investment policy. */
export interface PolicyMeasures {
  readonly whole: number;
  readonly unratedShare: number;
  readonly wamDays: number | undefined;
  readonly walDays: number | undefined;
  /** The corporate families that a concentration limit applies to, largest first. */
  readonly families: () => readonly { readonly name: string; readonly share: number }[];
}

const breach = (code: string, message: string, extent: number): Warning => ({
  code,
  message,
  extent,
  concern: 'policy-breach',
});

const identityOf = (holding: Holding): string =>
  holding.securityId ?? holding.isin ?? `${nameKey(labelOf(holding))}|${holding.maturityDate ?? ''}`;

/** Claims bought since the last report, and not downgraded by an announcement after they were bought. */
function boughtAtThisRating(claims: readonly Claim[], { asOf, previous }: Fund): Claim[] {
  const since = previous?.asOf ?? addDays(asOf, -31);
  const heldBefore = new Set(previous?.report.holdings.map(identityOf));
  return claims.filter(({ holding, grading: { opinion } }) => {
    const isNew = holding.purchaseDate ? holding.purchaseDate > since : !heldBefore.has(identityOf(holding));
    return isNew && !(opinion?.origin === 'change' && opinion.fellOn > (holding.purchaseDate ?? since));
  });
}

function ratingBreaches(fund: Fund, claims: readonly Claim[], whole: number): Warning[] {
  const { purchaseFloor, removalTrigger } = fund.profile.policy ?? {};
  const check = (
    code: string,
    term: string,
    symbol: string | undefined,
    among = (below: Claim[]) => below,
  ) => {
    if (symbol === undefined) return [];
    const limit = parseRating(symbol);
    if (limit.status !== 'rated') {
      const message = `The policy's ${term}, "${symbol}", is not a rating, so it was not checked.`;
      return [{ code: `${code}-unreadable`, message, concern: 'data-quality' } as const];
    }
    const below = among(
      claims.filter(({ grading }) => hasDefaulted(grading) || (grading.opinion?.notch ?? 0) > limit.notch),
    );
    const message = `Rated below the policy's ${term} of ${symbol}: ${namesBySize(below, whole)}.`;
    return below.length > 0 ? [breach(code, message, sumOf(below, ({ amount }) => amount) / whole)] : [];
  };
  return [
    ...check('purchase-floor', 'purchase floor', purchaseFloor, (below) => boughtAtThisRating(below, fund)),
    ...check('removal-trigger', 'removal trigger', removalTrigger),
  ];
}

export function policyWarnings(fund: Fund, claims: readonly Claim[], measures: PolicyMeasures): Warning[] {
  const { policy } = fund.profile;
  if (!policy) return [];
  const warnings = ratingBreaches(fund, claims, measures.whole);
  const limits = [
    ['max-wam', 'Weighted average maturity', measures.wamDays, policy.maxWamDays, 'days'],
    ['max-wal', 'Weighted average life', measures.walDays, policy.maxWalDays, 'days'],
    ['max-unrated', 'The unrated share', measures.unratedShare, policy.maxUnratedShare, 'share'],
  ] as const;
  for (const [code, label, value, limit, unit] of limits) {
    if (value === undefined || limit === undefined || value <= limit) continue;
    const message = `${label} is ${formatCell(value, unit)}, above the policy's limit of ${formatCell(limit, unit)}.`;
    warnings.push(breach(code, message, value - limit));
  }

  const { maxObligorShare: most } = policy;
  const over = most === undefined ? [] : measures.families().filter(({ share }) => share > most);
  if (most !== undefined && over.length > 0) {
    const names = listOf(over.map(({ name, share }) => `${name} (${percent(share)})`));
    warnings.push(
      breach(
        'max-obligor',
        `Above the policy's limit of ${percent(most)} for one obligor: ${names}.`,
        sumOf(over, ({ share }) => share - most),
      ),
    );
  }
  return warnings;
}

/** A change of investment policy is flagged for the period in which it came, so that its order of arrival is no matter. */
export function policyChange(facts: Facts, fund: Fund): Warning[] {
  const policies = facts.all('fund.described').filter(({ data }) => data.policy);
  const latest = canonicalJson(policies.at(-1)?.data.policy);
  const lastOther = policies.findLastIndex(({ data }) => canonicalJson(data.policy) !== latest);
  const [before, change] = [policies[lastOther], policies[lastOther + 1]];
  if (
    !before ||
    !change ||
    change.effectiveDate === before.effectiveDate ||
    change.effectiveDate <= (fund.previous?.asOf ?? addDays(fund.asOf, -31))
  )
    return [];
  return [
    {
      code: 'policy-change',
      message: `The investment policy changed on ${change.effectiveDate}.`,
      concern: 'significant-change',
    },
  ];
}
