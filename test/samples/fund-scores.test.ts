import { readFileSync } from 'node:fs';
import { assessEvents, type Assessment } from '@notchwatch/methodologies';
import { readFile } from '@notchwatch/readers';
import { expect, it } from 'vitest';
import { describeWithSamples, samplePath } from '../support/samples.ts';

const TODAY = '2026-12-01';

async function score(name: string, methodology?: string): Promise<Assessment> {
  const readings = await readFile({ name, bytes: readFileSync(samplePath(name)) }, { today: TODAY });
  const { assessments } = assessEvents(
    readings.flatMap(({ events }) => events),
    TODAY,
    methodology,
  );
  expect(assessments).toHaveLength(1);
  return assessments[0] as Assessment;
}

// The expected figures come from a calculation that shares no code with ours.
describeWithSamples('real funds', () => {
  it("scores Franklin's government fund from its N-MFP3, and finds nothing to warn of", async () => {
    const { methodology, outcome, metrics, warnings } = await score(
      'n-mfp/franklin-government-2026-06-30.xml',
    );
    expect([methodology, outcome]).toEqual(['moodys-mmf', 'Aaa-mf']);
    expect(metrics.wamDays).toBeCloseTo(52.94, 2);
    expect(metrics.walDays).toBeCloseTo(111.66, 2);
    expect(metrics.overnightLiquidityShare).toBeCloseTo(0.679, 3);
    expect(metrics.adjustedNav).toBeCloseTo(0.9989, 4);
    expect(metrics.stabilityScore).toBe(1);
    expect(warnings).toEqual([]);
  });

  it("sees no gate risk on any day of Franklin's month, in which weekly liquidity fell by 8 points", async () => {
    const name = 'n-mfp/franklin-government-2026-06-30.xml';
    const readings = await readFile({ name, bytes: readFileSync(samplePath(name)) }, { today: TODAY });
    const filing = readings
      .flatMap(({ events }) => events)
      .find((event) => event.type === 'holdings.reported');
    const warned = filing?.data.liquidity?.map(({ date }) =>
      assessEvents([{ ...filing, effectiveDate: date }], TODAY).assessments.map(({ warnings }) =>
        warnings.some(({ code }) => code === 'gate-risk'),
      ),
    );
    expect(warned?.flat()).toEqual(Array.from({ length: 21 }, () => false));
  });

  it.each([
    ['pvi', 0.324, 'AA(fp)', 0],
    ['gsy', 2.466, 'BBB(fp)', 0.104],
  ])("scores Invesco's %s at %d, %s", async (ticker, expected, grade, unrated) => {
    const { outcome, metrics } = await score(`holdings/invesco-${ticker}-2020-10-09.csv`, 'jcr-fund');
    expect(outcome).toBe(grade);
    expect(metrics.score).toBeCloseTo(expected, 3);
    expect(metrics.unratedShare).toBeCloseTo(unrated, 3);
  });
});
