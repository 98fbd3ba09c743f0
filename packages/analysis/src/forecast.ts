import { byEffect, daysBetween, endOfMonth, type Holding, type IsoDate } from '@notchwatch/events';
import { z } from 'zod';
import {
  assessmentSchema,
  factsOf,
  fundOf,
  isInDefault,
  printedReports,
  PrintHistory,
} from '@notchwatch/methodologies';
import { restatedLiquidity } from './fund-changes.ts';
import { dated, latestReport, valueOf } from './portfolio.ts';
import { runRedated } from './run-facts.ts';
import { inputsOn, type SubjectRecord } from './subject-record.ts';

export const forecastSchema = z.object({
  date: z.string(),
  ...assessmentSchema.pick({ status: true, outcome: true, metrics: true }).shape,
  summary: z.string(),
  /** The share of the fund that will have matured into cash. */
  maturedShare: z.number(),
});
export type Forecast = z.infer<typeof forecastSchema>;

/**
 * A fund at the coming month-ends if it trades nothing: holdings shorten, and what matures is repaid into cash.
 * Facts that are on record with a future date take effect on the way. A deal or a REIT has no such projection.
 */
export function monthEnds(record: SubjectRecord, today: IsoDate, months: number): Forecast[] {
  const now = inputsOn(record, today);
  const report = now && latestReport(now);
  if (!report?.data.holdings.length) return [];
  const first = endOfMonth(today) > today ? 0 : 1;
  const events = record.events.filter(
    ({ type, effectiveDate }) => type !== report.type || effectiveDate <= today,
  );

  return Array.from({ length: months }, (_, month) => endOfMonth(today, first + month)).flatMap((date) => {
    const inputs = inputsOn({ ...record, events }, date);
    const fund = inputs && fundOf(factsOf(inputs));
    if (!inputs || !fund) return [];
    // Paper in default is not repaid, and a demand date is an option that nobody has used.
    const hasMatured = (holding: Holding) =>
      holding.maturityDate !== undefined && holding.maturityDate <= date && !isInDefault(fund, holding);
    // The fund is taken to keep its rights of demand, and its floaters to go on resetting.
    const renewed = (holding: Holding): Holding => {
      const { resetDate, demandDate } = dated(holding, holding, daysBetween(report.effectiveDate, date));
      const next = (was?: IsoDate, later?: IsoDate) => (was && was < date ? later : was);
      return {
        ...holding,
        resetDate: next(holding.resetDate, resetDate),
        demandDate: next(holding.demandDate, demandDate),
      };
    };
    const matured = valueOf(fund.report.holdings.filter(hasMatured));
    const holdings = fund.report.holdings.filter((holding) => !hasMatured(holding)).map(renewed);
    if (matured !== 0) holdings.push({ instrumentType: 'cash', marketValue: matured });
    const aged = { ...fund.report, holdings, stated: undefined };
    const data = { ...aged, liquidity: restatedLiquidity(fund, { ...fund, asOf: date, report: aged }) };
    const own = inputs.own.map((event) =>
      event === report ? { ...report, effectiveDate: date, data } : event,
    );

    const { status, outcome, metrics, explanation } = runRedated(
      { ...inputs, own: own.sort(byEffect) },
      {
        printedOn: (_mention, stated) => (stated === date ? report.effectiveDate : stated),
        prints: new PrintHistory(printedReports(inputs)),
      },
    );
    return {
      date,
      status,
      outcome,
      metrics,
      summary: explanation.summary,
      maturedShare: matured / valueOf(fund.report.holdings) || 0,
    };
  });
}
