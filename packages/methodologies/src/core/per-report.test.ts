import {
  leadsOf,
  mentionsOf,
  recordInMemory,
  type HoldingsReport,
  type RecordedEvent,
} from '@notchwatch/events';
import { describe, expect, it } from 'vitest';
import { assess } from '../assess.ts';
import { coverageOf } from '../credit/coverage.ts';
import { CreditBook } from '../credit/credit-book.ts';
import { namedNow } from '../credit/named-now.ts';
import { watchParties } from '../credit/party-falls.ts';
import { PrintHistory } from '../credit/prints.ts';
import { rosterWith } from '../credit/roster.ts';
import { MONTH_ENDS, randomFacts } from '../funds/random-facts.ts';
import { learnedFrom } from '../learning/pooled-prints.ts';
import { methodologyOf } from '../registry.ts';
import { groupBy } from './arithmetic.ts';
import { NO_EARLIER_REPORTS, withEarlier, type EarlierReports } from './earlier-reports.ts';
import {
  factsOf,
  factsWith,
  indexShared,
  mentionsIn,
  printedReports,
  selectInputs,
  type Inputs,
} from './facts.ts';
import { trackParameters } from './parameters.ts';
import { leadsFrom, mentionsInReport } from './per-report.ts';

const TODAY = '2026-09-15';
const seeds = (count: number) => Array.from({ length: count }, (_, seed) => seed);

/** Every fourth fund also learns from another's prints. */
function recorded(seed: number) {
  const { reports, news } = randomFacts(seed);
  const other = randomFacts(seed + 1000).reports.map((one) => ({
    ...one,
    data: { ...one.data, subjectId: 'F2' },
  }));
  const learned = seed % 4 === 3 ? learnedFrom(other as typeof reports) : [];
  const all = structuredClone(recordInMemory([...reports, ...learned, ...news]));
  return { reports: all.slice(0, reports.length), news: all.slice(reports.length) };
}

function inputsOf(
  methodology: string,
  events: RecordedEvent[],
  date = TODAY,
  earlier?: EarlierReports,
): Inputs {
  const own = events.filter(({ data }) => 'subjectId' in data);
  return selectInputs({ subjectId: 'F1', methodology, earlier }, own, indexShared(events), date);
}

function frozen<Value>(value: Value): Value {
  if (typeof value === 'object' && value !== null) Object.values(Object.freeze(value)).forEach(frozen);
  return value;
}

/** Asks about every row by itself. */
class RowByRow extends CreditBook {
  override roster(report: HoldingsReport) {
    return rosterWith(report, mentionsInReport(report));
  }
}

describe.each(['jcr-fund', 'moodys-mmf'])('%s', (methodology) => {
  it('assesses reports that it has seen before as it does fresh copies, whatever has come since', () => {
    for (const seed of seeds(8)) {
      const { reports, news } = recorded(seed);
      for (const { data } of reports) frozen(data);
      const [first, second, , , last] = reports as [RecordedEvent, ...RecordedEvent[]];
      const saved = () => structuredClone(withEarlier(NO_EARLIER_REPORTS, [first]));
      const steps: [RecordedEvent[], string?, EarlierReports?][] = [
        [reports.slice(0, 4)],
        [reports],
        [[...reports, ...news.slice(0, -3)]],
        [[...reports, ...news]],
        [[...reports, ...news], MONTH_ENDS[3]],
        // The oldest report's prints have been saved and read back.
        [[...reports.slice(1), ...news], TODAY, saved()],
        // Loads are undone: an old report, the one before last, and all the news.
        [[...reports.filter((one) => one !== second), ...news]],
        [reports.toSpliced(3, 1)],
        // The same rows, under a later date.
        [
          reports
            .map((one) => (one === last ? { ...one, effectiveDate: '2026-08-31' } : one))
            .toSpliced(3, 1),
        ],
        [[last as RecordedEvent]],
      ];
      // Only the data is shared between runs, as in a cache of parsed events.
      const seen = steps.map(([events, ...rest]) =>
        assess(
          inputsOf(
            methodology,
            events.map((one) => ({ ...one })),
            ...rest,
          ),
        ),
      );
      const fresh = steps.map((step) => assess(inputsOf(methodology, ...structuredClone(step))));
      expect(JSON.stringify(seen), `seed ${seed}`).toBe(JSON.stringify(fresh));
    }
  });

  it('gives rows that are alike the ratings that each has by itself', () => {
    const rules = methodologyOf(methodology);
    for (const seed of seeds(60)) {
      const { reports, news } = recorded(seed);
      const inputs = inputsOf(methodology, [...reports.slice(seed % 5), ...news]);
      const shocks = new Map(seed % 3 === 0 ? [['name:alder bank', 2]] : []);
      const prints = new PrintHistory(printedReports(inputs));
      const rowByRow = new RowByRow(mentionsIn(inputs.own), inputs.shared, shocks, prints, inputs.reached);
      const [together, apart] = [factsOf(inputs, shocks), factsWith(inputs, rowByRow)].map((facts) => {
        const result = rules.assess(facts, trackParameters(rules.parameters).values);
        const named = namedNow(inputs.own, facts.credit);
        const coverage = coverageOf(result.exposures, named.distinct, facts.credit);
        return JSON.stringify([result, watchParties(named, facts.credit), coverage]);
      });
      expect(together, `seed ${seed}`).toBe(apart);
    }
  });
});

it("gives an obligor's mentions as the catalogue does", () => {
  for (const report of seeds(20).flatMap((seed) => recordInMemory(randomFacts(seed).reports.slice(-1)))) {
    const { credit } = factsOf(inputsOf('jcr-fund', [report]));
    const named = namedNow([report], credit);
    for (const [obligor, mentions] of groupBy(mentionsOf(report), (mention) => credit.obligor(mention)))
      expect(named.all(obligor).map(({ mention }) => mention)).toEqual(mentions);
  }
});

it("finds a portfolio's keys as the catalogue does", () => {
  for (const report of seeds(20).flatMap((seed) => recordInMemory(randomFacts(seed).reports)))
    expect(leadsFrom(report)).toEqual(leadsOf(report));
});
