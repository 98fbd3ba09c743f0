import type { DealProperty, IsoDate } from '@notchwatch/events';
import { groupBy, sumOf } from '../core/arithmetic.ts';
import { sharpFalls, type CashFlow, type CashFlowRecord } from '../core/cash-flow-fall.ts';
import { listOf } from '../core/format.ts';
import { monthsBetween, type Deal } from '../deals/deal.ts';
import type { Parameters } from './parameters.ts';

/** A column heading may write a name in another case, or with underscores. */
const plain = (name: string): string =>
  name
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[\s_]+/g, ' ');

const stabilisedOf = (properties: readonly DealProperty[]): number =>
  sumOf(properties, ({ netCashFlow }) => netCashFlow);

/** The properties' usual cash flow in a date's month, as a multiple of their average month's. */
function seasonOf(properties: readonly DealProperty[], date: IsoDate): number {
  const month = Number(date.slice(5, 7)) - 1;
  const usual = sumOf(properties, ({ netCashFlow, seasonality }) =>
    seasonality ? (netCashFlow * 12 * seasonality[month]!) / sumOf(seasonality, (one) => one) : netCashFlow,
  );
  return usual / stabilisedOf(properties);
}

/** What the reports show of each property and of them all, with the stated seasons taken out. */
function recordsOf(deal: Deal): { each: CashFlowRecord[]; whole: CashFlowRecord } {
  const { properties = [] } = deal.terms;
  const byName = groupBy(properties, ({ name }) => plain(name));
  const each = new Map(
    [...byName].map(([key, own]) => [
      key,
      { name: own[0]!.name, stabilised: stabilisedOf(own), flows: [] as CashFlow[], own },
    ]),
  );
  const flows: CashFlow[] = [];
  for (const { date, netCashFlow, properties: reported = [] } of deal.periods) {
    let isItemised = false;
    for (const [key, rows] of groupBy(reported, ({ name }) => plain(name))) {
      const record = each.get(key);
      record?.flows.push({
        date,
        amount: sumOf(rows, (row) => row.netCashFlow) / seasonOf(record.own, date),
      });
      isItemised ||= record !== undefined;
    }
    // With no total, a property that is left out keeps its last figure.
    if (netCashFlow !== undefined) flows.push({ date, amount: netCashFlow / seasonOf(properties, date) });
    else if (isItemised)
      flows.push({
        date,
        amount: sumOf(each.values(), (record) => record.flows.at(-1)?.amount ?? record.stabilised),
      });
  }

  const strangers = (deal.periods.findLast((period) => period.properties)?.properties ?? []).filter(
    ({ name }) => !each.has(plain(name)),
  );
  if (strangers.length > 0) {
    const message = `Cash flow is reported for ${listOf(strangers.map(({ name }) => name))}, which the terms do not list, so it is not used.`;
    deal.warn({ code: 'unknown-property', message, concern: 'data-quality' });
  }
  const name = each.size === 1 ? properties[0]!.name : 'the total';
  return { each: [...each.values()], whole: { name, flows, stabilised: stabilisedOf(properties) } };
}

/**
 * The mean of the last twelve months that were reported, and the latest figure. The mean is slow to show a fall, so a
 * sharp one raises a warning at once.
 */
export function reportedCashFlow(
  deal: Deal,
  parameters: Parameters,
): { mean: number; latest: number } | undefined {
  const { each, whole } = recordsOf(deal);
  const [ofProperties, ofWhole] = [each, [whole]].map(
    (records) => sharpFalls(records, parameters.cashFlowFall, 'cash-flow-fall')[0],
  );
  const fall = ofProperties && !(ofWhole?.monitor && !ofProperties.monitor) ? ofProperties : ofWhole;
  if (fall) deal.warn(fall);

  const last = whole.flows.at(-1);
  if (!last) return undefined;
  const recent = whole.flows.filter(({ date }) => monthsBetween(date, last.date) < 12);
  return { mean: sumOf(recent, ({ amount }) => amount) / recent.length, latest: last.amount };
}
