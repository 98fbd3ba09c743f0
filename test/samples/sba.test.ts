import { readFileSync } from 'node:fs';
import { isEvent } from '@notchwatch/events';
import { assessEvents, sumOf } from '@notchwatch/methodologies';
import { readFile } from '@notchwatch/readers';
import Papa from 'papaparse';
import { expect, it } from 'vitest';
import { describeWithSamples, samplePath } from '../support/samples.ts';

const TODAY = '2026-12-01';
const LOANS = 'sba-7a-loans-2002.csv';

async function read(name: string, asOf?: string) {
  const [reading] = await readFile(
    { name, bytes: readFileSync(samplePath('deals', name)) },
    { today: TODAY, subject: 'SBA', asOf },
  );
  expect(reading?.problems.filter(({ severity }) => severity === 'error')).toEqual([]);
  return reading?.events ?? [];
}
const rowsOf = (name: string) =>
  Papa.parse<Record<string, string>>(readFileSync(samplePath('deals', name), 'utf8'), {
    header: true,
    skipEmptyLines: true,
  }).data;
const added = (rows: Record<string, string>[], column: string) => sumOf(rows, (row) => Number(row[column]));

describeWithSamples('the SBA 7(a) files, with no mapping', () => {
  it.each([undefined, '2006-12-31', '2012-06-30'])(
    'give the loans outstanding on %s, and their sum',
    async (asOf) => {
      const live = rowsOf(LOANS).filter((row) =>
        [row.paidinfulldate, row.chargeoffdate].every((end) => !end || end > (asOf ?? '')),
      );
      const { loans = [] } = (await read(LOANS, asOf)).find(isEvent('loans.reported'))?.data ?? {};
      expect([loans.length, sumOf(loans, ({ balance }) => balance)]).toEqual([
        live.length,
        added(live, 'grossapproval'),
      ]);
    },
  );

  it('give every charge-off once all the loans have ended, whatever its status', async () => {
    const rows = rowsOf(LOANS);
    const [vintage] =
      (await read(LOANS, TODAY)).find(isEvent('default-history.reported'))?.data.vintages ?? [];
    expect(vintage).toMatchObject({ vintage: '2002', originalBalance: added(rows, 'grossapproval') });
    expect(vintage?.curve.at(-1)?.cumulativeDefaultRate).toBeCloseTo(
      added(rows, 'grosschargeoffamount') / added(rows, 'grossapproval'),
      12,
    );
  });

  it('are scored together', async () => {
    const events = [...(await read(LOANS)), ...(await read('sba-7a-static-pools.csv'))];
    expect(events.find(isEvent('default-history.reported'))?.data.vintages).toHaveLength(
      rowsOf('sba-7a-static-pools.csv').length,
    );
    expect(assessEvents(events, TODAY, 'ri-sme-cdo').assessments[0]).toMatchObject({
      status: 'scored',
      metrics: { obligorCount: 500, poolBalance: added(rowsOf(LOANS), 'grossapproval') },
    });
  });
});
