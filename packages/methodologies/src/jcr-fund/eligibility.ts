import { sumOf } from '../core/arithmetic.ts';
import { columns, type Section, type Warning } from '../core/assessment.ts';
import { percent } from '../core/format.ts';
import { shareOf } from '../funds/claims.ts';
import type { Fund } from '../funds/fund.ts';
import type { Portfolio } from './evaluation.ts';
import type { Parameters } from './parameters.ts';

const CONDITIONS = [
  ['monetaryClaims', 'The assets are claims to principal and interest'],
  ['capableManager', 'The manager is capable and its policy clear'],
  ['stableUnderPolicy', 'The rating should stay stable under the policy'],
  ['termMismatchCovered', "Any mismatch with the investors' term is provided for"],
] as const;

function monetaryClaims({ claims, whole }: Portfolio, parameters: Parameters) {
  const equities = sumOf(claims, ({ holding, amount }) => (holding.instrumentType === 'equity' ? amount : 0));
  const share = shareOf(equities, whole);
  return {
    met: share === 0 || share <= parameters.maxNonMonetaryShare,
    reason: `Equities are ${percent(share)} of the assets.`,
  };
}

/** Section 3(1). The holdings decide the first condition unless the analyst has; the others are the analyst's. */
export function eligibility(
  fund: Fund,
  portfolio: Portfolio,
  parameters: Parameters,
): { section: Section; warnings: Warning[] } {
  const findings = CONDITIONS.map(([key, condition]) => ({
    key,
    condition,
    finding:
      fund.profile.eligibility?.[key] ??
      (key === 'monetaryClaims' ? monetaryClaims(portfolio, parameters) : undefined),
  }));
  return {
    section: {
      id: 'eligibility',
      title: 'Conditions for a rating',
      reference: 'Section 3(1)',
      columns: columns(['condition', 'Condition'], ['finding', 'Finding'], ['reason', 'Reason']),
      rows: findings.map(({ condition, finding }) => ({
        condition,
        finding: finding ? (finding.met ? 'Met' : 'Not met') : 'Not recorded',
        reason: finding?.reason ?? null,
      })),
    },
    warnings: findings
      .filter(({ finding }) => finding?.met === false)
      .map(({ key, condition, finding }) => ({
        code: `ineligible-${key}`,
        message: `A condition for a rating is not met: "${condition}". ${finding?.reason ?? ''}`.trim(),
        concern: 'significant-change',
        monitor: 'developing',
      })),
  };
}
