import {
  modelOf,
  type DealAdjustments,
  type DealTerms,
  type Loan,
  type ServicerReport,
} from '@notchwatch/events';
import { listOf } from '../core/format.ts';
import type { Deal } from './deal.ts';
import type { DealResult } from './pool-result.ts';

/** These name or date things, or name parties, which are watched under every methodology. */
const ALWAYS_HEEDED = new Set(
  (
    'subjectId name methodology product preliminary publiclyOffered closingDate legalMaturity originators sponsor ' +
    'servicing.servicer servicing.backupServicer swap.counterparty reason by acceptedReports rebase'
  ).split(' '),
);

const isGroup = (value: unknown): value is object =>
  typeof value === 'object' && value !== null && !Array.isArray(value) && !('name' in value);

/** A copy that notes which of its fields are read, and those of the groups in it. */
function tracked<Data extends object>(data: Data, unread: Map<string, unknown>, prefix = ''): Data {
  const copy = {};
  for (const [name, value] of Object.entries(data) as [string, unknown][]) {
    const path = prefix + name;
    const group = !prefix && isGroup(value) ? tracked(value, unread, `${path}.`) : undefined;
    if (!group && value !== undefined && value !== null && !ALWAYS_HEEDED.has(path)) unread.set(path, value);
    const get = () => {
      unread.delete(path);
      return group ?? value;
    };
    Object.defineProperty(copy, name, { enumerable: true, get });
  }
  return copy as Data;
}

/** Bad news that the outcome does not show is worth an alert. */
const isAdverse = (path: string, value: unknown): boolean =>
  path.startsWith('legal.')
    ? value === false
    : ['marketRiskCap', 'countryCeiling', 'valueHaircut'].includes(path);

const hasColumn = ({ tape }: Deal, name: keyof Loan) =>
  tape?.data.loans.some((loan) => loan[name] !== undefined);

/** The tape's columns that the approach has no use for. PDs are left to the base case, which knows its source. */
function unusedColumns(deal: Deal, { metrics: { approach } }: DealResult): string[] {
  const unused: (keyof Loan)[] = [];
  if (approach === 'large-numbers' && !deal.earlierTape) unused.push('industry');
  if (approach === 'small-pool' || deal.agency === 'jcr')
    unused.push(...(deal.earlierTape ? [] : ['region' as const]), 'refinanceRisk');
  return unused.filter((name) => hasColumn(deal, name)).map((name) => `the tape's ${name}`);
}

// prettier-ignore
const OF_POOLS = [
  'poolBalance', 'obligorCount', 'remainingTermMonths', 'recoveries', 'defaultedBalance', 'delinquentBalance', 'prepayments',
  'prepaymentRate', 'interestCollected', 'excessSpread',
] as const satisfies (keyof ServicerReport)[];

function unusedFacts(deal: Deal, result: DealResult, terms: Partial<DealTerms>): string[] {
  const latest = deal.periods.at(-1);
  const isPool = modelOf(terms.product) === 'pool';
  const fields = (isPool ? ['netCashFlow' as const] : OF_POOLS).filter(
    (name) => latest?.[name] !== undefined,
  );
  const ofReport = fields.map((name) => `the report's ${name}`);
  if (isPool) return [...unusedColumns(deal, result), ...ofReport];
  return [
    ...(deal.tape ? ['the loan tape'] : []),
    ...(deal.history ? ['the default history'] : []),
    ...ofReport,
  ];
}

/** Terms that are read for the parties in them, whether or not the outcome rests on them. */
function onlyWatched(
  { agency }: Deal,
  { product, creditLinks, properties, country, servicing }: Partial<DealTerms>,
): string[] {
  return [
    ...(creditLinks && modelOf(product) !== 'single-credit' ? ['creditLinks'] : []),
    ...(properties && modelOf(product) !== 'real-estate' ? ['properties'] : []),
    ...(country && agency !== 'jcr' && !servicing?.insuredBank ? ['country'] : []),
  ];
}

/** Gives a methodology the terms and adjustments, and afterwards names those that it never looked at. */
export function trackInputs(terms: Partial<DealTerms>, adjustments: Partial<DealAdjustments>) {
  const unread = new Map<string, unknown>();
  return {
    terms: tracked(terms, unread),
    adjustments: tracked(adjustments, unread),
    warnOfUnused(deal: Deal, result: DealResult): void {
      const adverse = [...unread].filter(([path, value]) => isAdverse(path, value));
      if (adverse.length > 0) {
        const named = adverse.map(([path, value]) => `${path} (${String(value)})`);
        deal.warn({
          code: 'adverse-input-unused',
          message: `This methodology has no rule for ${listOf(named, Infinity)}, so the outcome does not show it. Reflect it with qualitativeNotches.`,
          concern: adjustments.qualitativeNotches ? undefined : 'data-quality',
        });
      }
      const others = [...unread].flatMap(([path, value]) => (isAdverse(path, value) ? [] : [path]));
      const named = [
        ...new Set([...others, ...onlyWatched(deal, terms), ...unusedFacts(deal, result, terms)]),
      ];
      if (named.length > 0)
        deal.warn({ code: 'inputs-unused', message: `This result does not use ${listOf(named, Infinity)}.` });
    },
  };
}
