import { readFileSync } from 'node:fs';
import { parseDailyIndex, readFile } from '@notchwatch/readers';
import { expect, test } from 'vitest';
import { samplePath } from '../support/samples-folder.ts';
import { describeWithSamples } from '../support/samples.ts';

describeWithSamples("EDGAR's own files", () => {
  test.each(['form.20200318.idx', 'company.20221003.idx'])('every row of %s is read', (name) => {
    const text = readFileSync(samplePath(`reference/${name}`), 'utf8');
    const accessions = [...text.matchAll(/([\d-]{20})\.txt/g)].map(([, accession]) => accession);
    expect(accessions.length).toBeGreaterThan(0);
    expect(parseDailyIndex(text).map(({ accession }) => accession)).toEqual(accessions);
  });

  test("the SEC's sample N-CR has all five parts", async () => {
    const bytes = readFileSync(samplePath('n-cr/sec-sample-n-cr.xml'));
    const matters = ['default', 'support', 'nav-deviation', 'liquidity', 'other'].map((kind) => ({ kind }));
    expect(await readFile({ name: 'n-cr.xml', bytes }, { today: '2026-12-10' })).toMatchObject([
      {
        format: 'n-cr',
        problems: [],
        events: [{ effectiveDate: '2023-06-21', data: { subjectId: 'S000193484', matters } }],
      },
    ]);
  });
});
