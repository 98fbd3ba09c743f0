import type { IsoDate, RecordedEvent } from '@notchwatch/events';
import { DEFAULT_NOTCH, type Notch } from '@notchwatch/ratings';
import { sumOf } from '../core/arithmetic.ts';
import { outcomesOf, type Warning } from '../core/assessment.ts';
import { monthsBetween, quietly, tried, type Ceiling, type Deal } from './deal.ts';
import { delinquencyTrends } from './delinquency.ts';
import { notchOfOutcome } from './grades.ts';
import type { DealParameters } from './parameters.ts';
import type { DealResult } from './pool-result.ts';

type Tape = RecordedEvent<'loans.reported'>;

/** Only two tapes are at hand. For an earlier date the older stands in, with its loans as much longer and larger. */
function tapeOn({ tape, earlierTape, periods }: Deal, date: IsoDate): Tape | undefined {
  const inForce = [tape, earlierTape].find((one) => one && one.effectiveDate <= date);
  if (inForce || !earlierTape) return inForce;
  const months = monthsBetween(date, earlierTape.effectiveDate);
  const performing = earlierTape.data.loans.filter(({ defaulted }) => !defaulted);
  const pool = periods.findLast(
    (period) => period.date <= date && period.poolBalance !== undefined,
  )?.poolBalance;
  const growth = (pool ?? 0) / sumOf(performing, ({ balance }) => balance) || 1;
  const loans = performing.map((loan) => ({
    ...loan,
    balance: loan.balance * growth,
    termMonths: loan.termMonths === undefined ? undefined : loan.termMonths + months,
    daysPastDue: undefined,
  }));
  return { ...earlierTape, effectiveDate: date, data: { ...earlierTape.data, loans } };
}

/** The deal with only its first so many reports, under today's terms, judgements and ratings. */
function afterReports(deal: Deal, count: number): Deal {
  const periods = deal.periods.slice(0, count);
  const next = deal.periods[count]?.date ?? deal.asOf;
  const first = [deal.earlierTape, deal.tape].find((one) => one && one.effectiveDate < next);
  const asOf = periods.at(-1)?.date ?? first?.effectiveDate ?? deal.closingDate;
  const tape = tapeOn(deal, asOf);
  return { ...deal, periods, asOf, tape, earlierTape: tape === deal.tape ? deal.earlierTape : undefined };
}

/** Scoring a tape is slow, so of a long spell only its start, its peak and its latest reports are scored again. */
const LATEST_OF_TAPE = 3;

/** The numbers of reports after which the outcomes bind today's: each in the unbroken spell of doubt, and the one before. */
function countsThatBind(deal: Deal, parameters: DealParameters): number[] {
  const { periods } = deal;
  const trends = delinquencyTrends(deal, parameters);
  const fails = (index: number) => (periods[index]?.faults.length ?? 0) > 0;
  const start =
    periods.findLastIndex(
      (_, index) => !fails(index) && !trends[index]?.high && trends[index]?.climbedFrom === undefined,
    ) + 1;
  const counts = Array.from({ length: periods.length - start }, (_, index) => start + index).filter(
    // A sound report puts right what a faulty one did.
    (count) => fails(periods.length - 1) || !fails(count - 1),
  );
  if (!deal.tape) return counts;
  const rateAfter = (count: number) => trends[count - 1]?.rate ?? 0;
  const peak = counts.toSorted((a, b) => rateAfter(b) - rateAfter(a))[0];
  const believed = counts.findLast((count) => !fails(count - 1));
  return counts.filter(
    (count, index) =>
      index < 2 || index >= counts.length - LATEST_OF_TAPE || count === peak || count === believed,
  );
}

function ceilingsFrom(results: readonly (DealResult | undefined)[], name: string, worst: Notch) {
  const ceilings = new Map<string, Ceiling>();
  for (const [trancheId, outcome] of results.flatMap((result) =>
    Object.entries(result ? outcomesOf(result) : {}),
  )) {
    const notch = Math.min(notchOfOutcome(outcome) ?? 1, worst);
    if (notch > (ceilings.get(trancheId)?.notch ?? 1)) ceilings.set(trancheId, { name, notch });
  }
  return ceilings;
}

const outstanding = (result: DealResult | undefined) =>
  result?.tranches?.filter(({ repaid }) => !repaid).length ?? 0;

/** Passes on the bad news of a side run, which the reported one may not show. */
function heeding(deal: Deal, other: Deal, score: (deal: Deal) => DealResult, heard: Warning[]) {
  const warn = (warning: Warning) => {
    if (warning.concern === 'covenant-breach' || warning.concern === 'performance') heard.push(warning);
  };
  return tried(() => score({ ...quietly(other), matured: other === deal && deal.matured, warn }));
}

/** Scores the deal so that no tranche rises on a report that fails its checks, nor while delinquency is high or climbing. */
export function scoreWithCeilings(
  deal: Deal,
  score: (deal: Deal) => DealResult,
  parameters: DealParameters,
): DealResult {
  const counts = countsThatBind(deal, parameters);
  if (counts.length === 0) return score(deal);
  const scoreAfter = (count: number) =>
    tried(() => score({ ...quietly(afterReports(deal, count)), matured: false }));
  const latest = deal.periods.at(-1);
  if (!latest?.faults.length) {
    const name = 'No rise while delinquency is high or climbing';
    return score({ ...deal, ceilings: ceilingsFrom(counts.map(scoreAfter), name, DEFAULT_NOTCH - 1) });
  }

  const sound = deal.periods.findLastIndex(({ faults }) => faults.length === 0) + 1;
  const [believed, heard]: [Deal, Warning[]] = [afterReports(deal, sound), []];
  const [asReported, before] = [heeding(deal, deal, score, heard), heeding(deal, believed, score, heard)];
  const results = [asReported, before, ...counts.filter((count) => count !== sound).map(scoreAfter)];
  const ceilings = ceilingsFrom(
    results,
    `The report of ${latest.date}, which fails its checks`,
    DEFAULT_NOTCH,
  );
  // Nor is a faulty report believed when it says that a tranche has been repaid.
  const repays = asReported !== undefined && outstanding(asReported) < outstanding(before);
  const result = score({ ...(repays ? believed : deal), ceilings });
  for (const warning of heard) deal.warn(warning);
  return result;
}
