import { addMonths, type EventType, type IsoDate } from '@notchwatch/events';
import { sumOf } from '../core/arithmetic.ts';
import type { Warning } from '../core/assessment.ts';
import type { Facts } from '../core/facts.ts';
import { listOf } from '../core/format.ts';
import type { Reit } from './evaluation.ts';
import type { Parameters } from './parameters.ts';
import type { Asset } from './portfolio.ts';
import type { Reports } from './reconciliation.ts';

const OTHER_SUBJECTS: readonly EventType[] = [
  'deal.described',
  'deal.adjusted',
  'loans.reported',
  'performance.reported',
  'default-history.reported',
  'fund.described',
  'holdings.reported',
];

const naming = (what: string, names: readonly string[], why: string): string[] =>
  names.length > 0 ? [`${what} of ${listOf([...new Set(names)].sort(), 3)} (${why})`] : [];

function ofProperties(facts: Facts, { properties }: Reports, { position: { portfolio } }: Reit): string[] {
  const { owned, metrics } = portfolio;
  const where = (test: (asset: Asset) => unknown) => owned.filter(test).map(({ name }) => name);
  const measures = [
    ['use', metrics.liquidUseShare],
    ['location', metrics.majorMarketShare],
    ['builtYear', metrics.averageAgeYears],
    ['sharedTitle', metrics.sharedTitleShare],
    ['pml', metrics.pml],
    ['occupancy', metrics.occupancy],
  ] as const;
  const listed = new Set(owned.map(({ name }) => name));
  const income = facts.latest('property-income.reported');
  const strangers = income && income.effectiveDate >= properties.effectiveDate ? income.data.properties : [];
  return [
    ...measures.flatMap(([field, measure]) =>
      measure === null && owned.some((asset) => asset[field] !== undefined)
        ? [`${field} (too few properties have it)`]
        : [],
    ),
    ...naming(
      'location',
      where(({ location, place }) => location && !place),
      'no prefecture or city is recognised',
    ),
    ...naming(
      'renovatedYear',
      where(({ renovatedYear, builtYear }) => renovatedYear && !builtYear),
      'there is no builtYear',
    ),
    ...naming(
      'occupancy',
      where(({ status, occupancy }) => status === 'development' && occupancy),
      'it is not operating',
    ),
    ...naming(
      'noi',
      strangers.flatMap(({ name }) => (listed.has(name) ? [] : [name])),
      'the property list does not show it as owned',
    ),
  ];
}

function ofFunding({ financials }: Reports, { position: { funding }, resources: { lines } }: Reit): string[] {
  const measures = [
    ['rate', funding.metrics.averageRate],
    ['fixedRate', funding.metrics.fixedRateShare],
  ] as const;
  const { undrawnCommitments = 0, reservedCash = 0, tenantDeposits } = financials.data;
  const beyondList = undrawnCommitments > lines.unlisted + sumOf(lines.listed, ({ undrawn }) => undrawn);
  return [
    ...measures.flatMap(([field, measure]) =>
      measure === null && funding.borrowings.some((loan) => loan[field] !== undefined)
        ? [`${field} (too little of the debt has it)`]
        : [],
    ),
    ...lines.listed
      .flatMap(({ lender, fault }) => (fault ? [`the committed line of ${lender} (${fault})`] : []))
      .sort(),
    ...(beyondList ? ['undrawnCommitments beyond the lines that the debt schedule lists'] : []),
    ...(reservedCash > tenantDeposits ? ['reservedCash beyond tenantDeposits'] : []),
  ];
}

function ofPlan({ position: { plan, date } }: Reit, parameters: Parameters): string[] {
  const end = addMonths(date, 12 * parameters.projectionYears);
  const steps = (test: (day: IsoDate) => boolean) => plan.map((step) => step.date).filter(test);
  return [
    ...naming(
      "the plan's step",
      steps((day) => day <= date),
      'it is no later than the latest report',
    ),
    ...naming(
      "the plan's step",
      steps((day) => day > end),
      'it is beyond the projection',
    ),
  ];
}

/** Names what was given and has no part in the result. */
export function unusedInputs(facts: Facts, reports: Reports, reit: Reit, parameters: Parameters): Warning[] {
  const unused = [
    ...ofProperties(facts, reports, reit),
    ...ofFunding(reports, reit),
    ...ofPlan(reit, parameters),
    ...OTHER_SUBJECTS.flatMap((type) => (facts.latest(type) ? [`${type} (it is not a REIT's event)`] : [])),
  ];
  return unused.length > 0 ? [{ code: 'unused-inputs', message: `Not used: ${unused.join('; ')}.` }] : [];
}
