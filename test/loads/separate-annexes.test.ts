import type { FileSource } from '@notchwatch/workflow';
import { readSource, readTogether } from '@notchwatch/workflow/offline';
import { expect, it } from 'vitest';
import { workbook } from '../../packages/readers/src/testing.ts';
import { bookForTest } from '../support/pipeline.ts';

const TODAY = '2026-12-10';
const holdingsOf = (fund: string) =>
  `fund_id,as_of,issuer,instrument_type,rating,market_value,maturity_date\n${fund},2026-11-30,Harbor Funding,commercial-paper,P-1,5000,2026-12-20\n`;
const ANY_FUND = 'investor,amount\nAlder Pension,900\n';
const OF_F2 = 'fund_id,as_of,investor,amount\nF2,2026-11-30,Alder Pension,900\n';

const sourcesOf = (...files: (string | Buffer)[]): FileSource[] =>
  files.map((content, at) => {
    const read = async () => Buffer.from(content);
    return { name: `${at}.csv`, read, peek: read };
  });

async function outcomeOf(sources: FileSource[], mayLoadInPart = false) {
  const found: unknown[] = [];
  for await (const { events, problems } of readTogether(
    sources,
    { today: TODAY },
    readSource,
    mayLoadInPart,
  )) {
    for (const { type, data } of events)
      if (type === 'holdings.reported') found.push([data.subjectId, data.investors?.[0]?.amount]);
    found.push(...problems.map(({ code, file }) => `${file} ${code}`));
  }
  return found;
}

it('joins investors to the report in another file, in either order', async () => {
  const sheet = workbook({
    Investors: [
      ['Investor', 'Amount'],
      ['Alder Pension', 900],
    ],
  });
  expect(await outcomeOf(sourcesOf(holdingsOf('F1'), ANY_FUND))).toEqual([['F1', 900]]);
  expect(await outcomeOf(sourcesOf(sheet, holdingsOf('F1')))).toEqual([['F1', 900]]);
  expect(await outcomeOf(sourcesOf(holdingsOf('F1'), OF_F2, holdingsOf('F2')))).toEqual([
    ['F1', undefined],
    ['F2', 900],
  ]);
});

it('refuses investors that find no report, or several', async () => {
  expect(await outcomeOf(sourcesOf(holdingsOf('F1'), OF_F2))).toEqual([['F1', undefined], '1.csv no-report']);
  expect(await outcomeOf(sourcesOf(holdingsOf('F1'), holdingsOf('F2'), ANY_FUND))).toContain(
    '2.csv ambiguous',
  );
  expect(await outcomeOf(sourcesOf(holdingsOf('F1'), ANY_FUND), true)).toEqual([
    ['F1', undefined],
    '1.csv no-report',
  ]);
});

it('stores the same report as one file with both tables would', async () => {
  const { ingestion } = (await bookForTest(TODAY)).pipeline;
  const apart = await ingestion.files(sourcesOf(OF_F2, holdingsOf('F2')), {}, { wait: true });
  const together = await ingestion.files(sourcesOf(`${holdingsOf('F2')}\n${OF_F2}`), {}, { wait: true });
  expect([apart, together]).toMatchObject([
    { accepted: true, stored: 1 },
    { accepted: true, stored: 0, repeated: 1 },
  ]);
});
