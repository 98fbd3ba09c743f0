import type { Agency } from '@notchwatch/ratings';
import { unscored, type MethodologyResult, type Warning } from '../core/assessment.ts';
import { restated, type Facts } from '../core/facts.ts';
import { scoreWithCeilings } from './ceilings.ts';
import { tried, Unscorable, type Deal, type Period } from './deal.ts';
import { warnOfDelinquency } from './delinquency.ts';
import type { DealParameters } from './parameters.ts';
import { checkedPeriods } from './periods.ts';
import type { DealResult } from './pool-result.ts';
import { warnOfFaults, warnOfReported } from './reported-troubles.ts';
import { standingTerms } from './standing-terms.ts';
import { testTriggers } from './triggers.ts';
import { trackInputs } from './unused-inputs.ts';

/** What the latest report shows without a pool or a base case. Of one in another unit, only its own ratios hold. */
function warnWithoutScoring(deal: Deal, latest: Period | undefined, parameters: DealParameters): void {
  const triggers = deal.terms.triggers?.filter(({ metric }) => metric === 'delinquency-rate');
  const shown = latest?.outOfScale
    ? { ...deal, periods: [...deal.periods, latest], terms: { ...deal.terms, triggers } }
    : deal;
  testTriggers(shown);
  tried(() => warnOfDelinquency(shown, parameters));
}

/** Gathers a deal's facts and scores them, or says why that cannot be done. */
export function assessDeal(
  facts: Facts,
  agency: Agency,
  parameters: DealParameters,
  score: (deal: Deal) => DealResult,
): MethodologyResult {
  const described = facts.all('deal.described');
  const { terms, warnings: ofTerms } = standingTerms(described);
  const adjustments = restated(facts.all('deal.adjusted'));
  const [tape, earlierTape] = facts.all('loans.reported').toReversed();
  const reports = facts.all('performance.reported');
  const reportDates = [tape, reports.at(-1)].flatMap((report) => report?.effectiveDate ?? []);
  const asOf = reportDates.sort().at(-1) ?? described.at(-1)?.effectiveDate;
  const noFacts = 'The deal has neither terms (deal.described) nor a loan tape.';
  if (!asOf) return unscored('insufficient-data', null, [noFacts]);

  const closingDate = terms.closingDate ?? described[0]?.effectiveDate ?? reports[0]?.effectiveDate ?? asOf;
  const periods = checkedPeriods(reports, terms, {
    closingDate,
    tape,
    accepted: facts.all('deal.adjusted').flatMap(({ data }) => data.acceptedReports ?? []),
    tolerance: reports.length > 0 ? parameters.reportTolerance : undefined,
  });
  const latest = periods.at(-1);
  const inputs = trackInputs(terms, adjustments);
  const warnings = new Map<string, Warning>(ofTerms.map((warning) => [warning.code, warning]));
  const deal: Deal = {
    terms: inputs.terms,
    termsDate: described.at(-1)?.effectiveDate ?? asOf,
    closingDate,
    asOf,
    matured: (facts.reached ?? asOf) > (terms.legalMaturity ?? '9999'),
    tape,
    earlierTape,
    periods: periods.filter(({ outOfScale }) => !outOfScale),
    history: facts.latest('default-history.reported')?.data,
    adjustments: inputs.adjustments,
    credit: facts.credit,
    agency,
    warn(warning) {
      if (!warnings.has(warning.code)) warnings.set(warning.code, warning);
    },
  };
  if (latest) warnOfReported(deal, latest);
  try {
    if (described.length === 0 && !tape) throw new Unscorable('insufficient-data', noFacts);
    if (latest?.outOfScale) throw new Unscorable('refused', latest.outOfScale);
    warnOfFaults(deal);
    const result = scoreWithCeilings(deal, score, parameters);
    if (result.status === 'scored') inputs.warnOfUnused(deal, result);
    return { ...result, asOf, preliminary: terms.preliminary, warnings: [...warnings.values()] };
  } catch (error) {
    if (!(error instanceof Unscorable)) throw error;
    warnWithoutScoring(deal, latest, parameters);
    const troubles = [...warnings.values()].filter(({ concern }) => concern && concern !== 'data-quality');
    return { ...unscored(error.status, asOf, [error.message]), warnings: troubles };
  }
}
