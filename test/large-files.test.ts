import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { readFile } from '@notchwatch/readers';
import { expect, it } from 'vitest';
import { asset, exhibit } from '../packages/readers/src/abs-ee/testing.ts';
import { fileWith, newFolder, notchwatchJson } from './support/cli.ts';
import { describeWithSamples, samplePath } from './support/samples.ts';

const ofDeal = (type: string, effectiveDate: string, data: object) => ({
  type,
  effectiveDate,
  data: { subjectId: 'AUTO', ...data },
});

it('streams an exhibit from disk beside the servicer’s report, whose unpaid interest still counts', async () => {
  const assets = Array.from({ length: 1000 }, (_, loan) =>
    asset(`loan ${loan}`, { unread: 'x'.repeat(17_000) }),
  );
  const loans = fileWith('ex102.xml', exhibit(assets));
  const facts = fileWith('deal.jsonl', [
    ofDeal('deal.described', '2026-10-31', {
      methodology: 'jcr-sf',
      product: 'auto-loans',
      pool: { originalBalance: 1e7 },
      tranches: [{ trancheId: 'A', balance: 8e6 }],
    }),
    ofDeal('default-history.reported', '2026-10-31', {
      vintages: [{ vintage: '2021', curve: [{ month: 48, cumulativeDefaultRate: 0.02 }] }],
    }),
    ofDeal('performance.reported', '2026-11-30', {
      tranches: [{ trancheId: 'A', balance: 7.8e6, interestShortfall: 900 }],
    }),
  ]);
  const book = ['--data-dir', newFolder()];
  const receipt = await notchwatchJson(['ingest', facts, loans, '--subject', 'AUTO', ...book]);
  expect(receipt).toMatchObject({ stored: 5, notInForce: 0, unscored: [] });
  expect(JSON.stringify(await notchwatchJson(['subjects', 'AUTO', ...book]))).toContain('interest is unpaid');
  const [load] = await notchwatchJson(['loads', ...book]);
  expect(load.files[1].sha256).toBe(createHash('sha256').update(readFileSync(loans)).digest('hex'));
});

describeWithSamples('real asset data', () => {
  it('rolls forward within each month, and from each month to the next', async () => {
    const bytes = readFileSync(samplePath('abs-ee/auto-loan-rows-2017.csv'));
    const [reading] = await readFile({ name: 'rows', bytes }, { today: '2026-12-21' });
    expect(reading?.rows).toEqual({ read: 418 - 24, skipped: 24, refused: 0 });
    const reports =
      reading?.events.flatMap(({ type, data }) => (type === 'performance.reported' ? [data] : [])) ?? [];
    expect(new Set(reports.map(({ subjectId }) => subjectId)).size).toBe(8);
    reports.forEach((report, index) => {
      const {
        openingBalance = 0,
        purchases = 0,
        principalCollected = 0,
        defaults = 0,
        removals = 0,
      } = report;
      expect(openingBalance + purchases - principalCollected - defaults - removals).toBeCloseTo(
        report.poolBalance ?? NaN,
        1,
      );
      const before = reports[index - 1];
      if (before?.subjectId === report.subjectId)
        expect(openingBalance).toBeCloseTo(before.poolBalance ?? NaN, 1);
    });
  });
});
