import { amountAtRisk, byEffect, type DomainEvent, type EventOf } from '@notchwatch/events';
import { formatCell, groupBy, percent, sumOf, type EventHeading } from '@notchwatch/methodologies';
import { z } from 'zod';

/** Assumed: a second report whose total is under this share of the first's may be only a part of the whole. */
export const SMALLER_BELOW = 0.75;

/** The reports that list what a subject holds, and the words for them. */
export const LISTS = {
  'holdings.reported': 'holdings report',
  'loans.reported': 'loan tape',
  'properties.reported': 'property list',
} as const;
export type ListType = keyof typeof LISTS;
export type ListReport = EventOf<ListType>;

export const isList = <Event extends Pick<DomainEvent, 'type'>>(
  event: Event,
): event is Event & { type: ListType } => Object.hasOwn(LISTS, event.type);

const size = z.object({ rows: z.number(), total: z.number() });
export type ReportSize = z.infer<typeof size> & { readonly model?: boolean };

export function sizeOf({ type, data }: ListReport): ReportSize {
  if (type === 'holdings.reported')
    return { rows: data.holdings.length, total: sumOf(data.holdings, amountAtRisk), model: data.model };
  if (type === 'loans.reported')
    return { rows: data.loans.length, total: sumOf(data.loans, ({ balance }) => balance) };
  // At cost, which every list states and no revaluation moves.
  return { rows: data.properties.length, total: sumOf(data.properties, (held) => held.acquisitionPrice) };
}

/** A model portfolio's size is arbitrary. */
export const isMuchSmaller = (second: ReportSize, first: ReportSize): boolean =>
  !second.model && !first.model && second.total < SMALLER_BELOW * first.total;

/**
 * Of reports of one date and revision, in order of arrival: the last that is taken to be whole, and the much smaller
 * ones since. A single report means that nothing is in doubt.
 */
export function partsAmong<Report extends ReportSize & { readonly confirmed?: boolean }>(
  reports: readonly Report[],
): Report[] {
  let parts: Report[] = [];
  for (const report of reports) {
    const [first] = parts;
    parts = first && !report.confirmed && isMuchSmaller(report, first) ? [...parts, report] : [report];
  }
  return parts;
}

/** For each list and date, the reports of the highest revision in order of arrival. The last is in force. */
export function rivalReports<Heading extends EventHeading>(
  headings: readonly Heading[],
): (Heading & { type: ListType })[][] {
  const lists = headings.filter(isList).sort(byEffect);
  return [...groupBy(lists, ({ type, effectiveDate }) => type + effectiveDate).values()].map((ofDate) =>
    ofDate.filter(({ revision = 0 }) => revision === (ofDate.at(-1)?.revision ?? 0)),
  );
}

export const smallerReportSchema = z.object({
  type: z.enum(['holdings.reported', 'loans.reported', 'properties.reported']),
  asOf: z.string(),
  /** It is the subject's latest of this type, so the outcome rests on it. */
  latest: z.boolean(),
  parts: z
    .array(size.extend({ sequence: z.number() }))
    .describe('the first report, and the much smaller ones since; the last is in force'),
  outcomesOnFirst: z
    .record(z.string(), z.string().nullable())
    .optional()
    .describe('what the first report alone indicates, by tranche; the subject\'s own is under ""'),
});
export type SmallerReport = z.infer<typeof smallerReportSchema>;

export const sizeText = ({ rows, total }: ReportSize): string =>
  `${formatCell(total, 'amount')} in ${rows} ${rows === 1 ? 'row' : 'rows'}`;

export function describeSmaller(type: ListType, asOf: string, first: ReportSize, second: ReportSize): string {
  const share = percent(second.total / first.total, 0);
  return `A second ${LISTS[type]} for ${asOf} has ${sizeText(second)}, which is ${share} of the first's ${sizeText(first)}. It replaces the first, and may be only a part of the whole.`;
}
