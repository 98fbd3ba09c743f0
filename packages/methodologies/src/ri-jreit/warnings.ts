import { endOfMonth, type IsoDate, type RecordedEvent } from '@notchwatch/events';
import { groupBy, settle, sumOf } from '../core/arithmetic.ts';
import type { Warning } from '../core/assessment.ts';
import { sharpFalls } from '../core/cash-flow-fall.ts';
import type { Facts } from '../core/facts.ts';
import { listOf, percent } from '../core/format.ts';
import type { Evaluation } from './evaluation.ts';
import type { Funding } from './funding.ts';
import type { Parameters } from './parameters.ts';
import type { RatedParty } from './parties.ts';
import { measurePortfolio, type Portfolio } from './portfolio.ts';
import { gradeName, type Line, type Scorecard } from './scorecard.ts';

const performance = (code: string, message: string, extent: number): Warning[] => [
  { code, message, extent, concern: 'performance' },
];

export function occupancyFall(facts: Facts, { metrics }: Portfolio, parameters: Parameters): Warning[] {
  const earlier = facts.all('properties.reported').at(-2);
  if (!earlier || metrics.occupancy === null) return [];
  const { occupancy } = measurePortfolio(earlier.data.properties, earlier.effectiveDate, parameters).metrics;
  if (occupancy === null || settle(occupancy - metrics.occupancy) < parameters.occupancyFallAlert) return [];
  return performance(
    'occupancy-fall',
    `Occupancy is ${percent(metrics.occupancy)}, down from ${percent(occupancy)} on ${earlier.effectiveDate}.`,
    1 - metrics.occupancy,
  );
}

const monthlyNoi = ({ data }: RecordedEvent<'financials.reported'>): number => data.noi / data.months;

/** Against the same period a year before, so that seasons do not show; with less history, against the first. */
export function noiFall(facts: Facts, parameters: Parameters): Warning[] {
  const reports = facts.all('financials.reported');
  const latest = reports.at(-1);
  if (!latest) return [];
  const yearBefore = endOfMonth(latest.effectiveDate, -12);
  const earlier = reports.findLast(({ effectiveDate }) => effectiveDate <= yearBefore) ?? reports[0];
  if (!earlier || earlier === latest || monthlyNoi(earlier) <= 0) return [];
  const fall = 1 - monthlyNoi(latest) / monthlyNoi(earlier);
  if (settle(fall) < parameters.noiFallAlert) return [];
  return performance(
    'noi-fall',
    `NOI is ${percent(fall)} below that of the period to ${earlier.effectiveDate}.`,
    fall,
  );
}

const USUAL_PERIOD_MONTHS = 6;

/** A property that a report leaves out keeps its last figure, for as long as it is owned. */
export function propertyIncomeFalls(facts: Facts, { owned }: Portfolio, parameters: Parameters): Warning[] {
  const flows = facts.all('property-income.reported').flatMap(({ effectiveDate: date, data }) =>
    [...groupBy(data.properties, ({ name }) => name)].map(([name, rows]) => ({
      name,
      date,
      amount: sumOf(rows, ({ noi }) => noi) / (data.months ?? USUAL_PERIOD_MONTHS),
    })),
  );
  const held = new Set(owned.map(({ name }) => name));
  const records = [...groupBy(flows, ({ name }) => name)].flatMap(([name, own]) =>
    held.has(name) ? [{ name, flows: own }] : [],
  );
  return sharpFalls(records, parameters.cashFlowFall, 'property-cash-flow-fall');
}

export function missedPayments({ borrowings }: Funding): Warning[] {
  const lenders = borrowings.flatMap(({ lender, defaulted }) => (defaulted ? [lender] : []));
  if (lenders.length === 0) return [];
  const message = `The debt schedule shows a missed payment to ${listOf([...new Set(lenders)])}.`;
  return [{ code: 'debt-in-default', message, concern: 'covenant-breach', extent: lenders.length }];
}

export function earningsShortfall({ years }: Evaluation): Warning[] {
  const loss = years.find(({ earnings }) => earnings <= 0);
  if (!loss) return [];
  return performance(
    'no-distributable-earnings',
    `After depreciation, fees and interest nothing is left to distribute in the year to ${loss.date}.`,
    -loss.earnings,
  );
}

export function ltvAboveCeiling({ metrics }: Evaluation, ceiling: number | null | undefined): Warning[] {
  if (!ceiling || settle(metrics.substantiveLtv) <= ceiling) return [];
  return performance(
    'ltv-above-ceiling',
    `The substantive LTV of ${percent(metrics.substantiveLtv)} is above the REIT's own ceiling of ${percent(ceiling)}.`,
    metrics.substantiveLtv - ceiling,
  );
}

/** An analyst's grade stands until it is restated, so say when the figures have left it far behind. */
export function outrunGrades({ operating, financial }: Scorecard): Warning[] {
  return [...operating, ...financial].flatMap(({ factor, label, basis, score, proposed = score }) =>
    basis === 'analyst' && proposed - score > 2
      ? performance(
          `grade-outrun:${factor}`,
          `${label} measures ${gradeName(proposed)}, but the analyst's grade of ${gradeName(score)} stands.`,
          proposed - score,
        )
      : [],
  );
}

export function ungradedFactors(
  stability: string,
  lines: readonly Line[],
  parameters: Parameters,
): Warning[] {
  const ungraded = lines.filter(({ basis, weight }) => basis === 'ungraded' && weight > 0);
  if (ungraded.length === 0) return [];
  const weight = sumOf(ungraded, (line) => line.weight);
  const names = listOf(
    ungraded.map(({ factor }) => factor),
    ungraded.length,
  );
  return [
    {
      code: `ungraded-${stability}-factors`,
      gap: true,
      message: `${percent(weight, 0)} of ${stability} stability has neither data nor an analyst's grade, and counts as ${parameters.ungradedAs}: ${names}. Give their data, or grade them.`,
      concern: settle(weight) > parameters.ungradedAlert ? 'data-quality' : undefined,
    },
  ];
}

export function sponsorNotes([lead]: readonly RatedParty[], { metrics }: Portfolio): Warning[] {
  const notes: Warning[] = [];
  if (lead?.notch === undefined) {
    const cause = lead ? `The sponsor ${lead.exposure.name} has no rating` : 'No sponsor is named';
    notes.push({ code: 'sponsor-unrated', message: `${cause}, so no notch is taken for a weak sponsor.` });
  }
  if (metrics.sponsorValueGap !== null && settle(metrics.sponsorValueGap) < 0) {
    notes.push({
      code: 'sponsor-purchases-below-price',
      message: `Properties bought from the sponsor are valued ${percent(-metrics.sponsorValueGap)} below their price.`,
    });
  }
  return notes;
}

/** A step change is applied to the latest report, which may by now hold it. */
export function outlookOvertaken(facts: Facts, reportDate: IsoDate): Warning[] {
  const outlooks = facts.all('reit.outlook-revised');
  const overtaken = (['rentChange', 'valueChange', 'interestRateChange'] as const).filter((change) => {
    const stated = outlooks.findLast(({ data }) => data[change] !== undefined);
    return stated?.data[change] && stated.effectiveDate < reportDate;
  });
  if (overtaken.length === 0) return [];
  return [
    {
      code: 'outlook-overtaken',
      message: `The outlook's ${listOf(overtaken)} is older than the financials of ${reportDate} and is applied on top of them; restate it if they already show it.`,
      concern: 'data-quality',
    },
  ];
}
