import { readdirSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { parseEvent } from '@notchwatch/events';
import { assessEvents, assessmentSchema } from '@notchwatch/methodologies';
import { readFile } from '@notchwatch/readers';
import Papa from 'papaparse';
import { expect, it } from 'vitest';
import { demoReit } from '../../services/demo/src/reit.ts';
import { describeWithSamples, samplePath } from '../support/samples.ts';

const today = '2026-12-01';

async function score(paths: readonly string[]) {
  const readings = (
    await Promise.all(paths.map((name) => readFile({ name, bytes: readFileSync(name) }, { today })))
  ).flat();
  expect(readings.flatMap(({ problems }) => problems).filter(({ severity }) => severity === 'error')).toEqual(
    [],
  );
  const { assessments } = assessEvents(
    readings.flatMap(({ events }) => events),
    today,
  );
  return assessments.map((assessment) => assessmentSchema.parse(assessment));
}

it('scores the J-REIT example at its assigned rating, with no warning', async () => {
  const folder = resolve(import.meta.dirname, '../../examples/j-reit');
  const substantiveLtv = expect.closeTo((78_000 + 8000 - 2400) / (178_000 + 7900 - 2400), 10);
  expect(await score(readdirSync(folder).map((name) => resolve(folder, name)))).toMatchObject([
    { subjectId: 'AOBANE', outcome: 'AA-', warnings: [], metrics: { substantiveLtv } },
  ]);
});

it.each(['2026-12-21', '2027-01-01', '2028-02-29', '2028-03-31', '2030-07-15'])(
  'holds the demo REIT at its rating until its last report, as of %s',
  (date) => {
    const events = demoReit(date).map((input) => {
      const parsed = parseEvent(input);
      if ('problems' in parsed) throw new Error(JSON.stringify(parsed.problems));
      return parsed.event;
    });
    const outcomes = events
      .filter(({ type }) => type === 'financials.reported')
      .map(({ effectiveDate }) => assessEvents(events, effectiveDate).assessments[0]?.outcome);
    expect(outcomes).toEqual(['AA-', 'AA-', 'AA-', 'A']);
    expect(assessEvents(events, date).assessments[0]?.watchScenarios).toMatchObject([
      { outcomes: { '': 'A-' } },
    ]);
  },
);

describeWithSamples('a public list of J-REIT properties', () => {
  it('gives 19 REITs with operating metrics, and names what is missing', async () => {
    const path = samplePath('deals', 'j-reit-properties.csv');
    const { data } = Papa.parse<Record<string, string>>(readFileSync(path, 'utf8'), {
      header: true,
      skipEmptyLines: true,
    });
    const assessments = await score([path]);
    expect(assessments).toHaveLength(19);

    for (const { subjectId, status, missing, metrics } of assessments) {
      const rows = data.filter((row) => row['証券コード'] === subjectId);
      const pricesOf = (chosen: typeof rows) => chosen.map((row) => Number(row['取得価格_億円']));
      const sum = (prices: number[]) => prices.reduce((total, price) => total + price, 0);
      const total = sum(pricesOf(rows));
      expect([status, missing?.length, metrics.propertyCount]).toEqual(['insufficient-data', 2, rows.length]);
      expect(Number(metrics.acquisitionPrice) / 1e8).toBeCloseTo(total, 6);
      expect(metrics.largestPropertyShare).toBeCloseTo(Math.max(...pricesOf(rows)) / total, 10);
      // The file's own classes of use are in a column that the reader does not take.
      const liquid = rows.filter((row) => ['オフィス', '住宅', '物流施設'].includes(row['属性'] ?? ''));
      expect(metrics.liquidUseShare).toBeCloseTo(sum(pricesOf(liquid)) / total, 10);
      // One hotel REIT gives brands in place of addresses.
      const inTokyo = rows.filter((row) => /東京都|神奈川県|埼玉県|千葉県/.test(row['所在地'] ?? ''));
      if (subjectId === '3287') expect(metrics.greaterTokyoShare).toBeNull();
      else expect(metrics.greaterTokyoShare).toBeCloseTo(sum(pricesOf(inTokyo)) / total, 10);
    }
  });
});
