import type { PeersJson } from '@notchwatch/api';
import { gatherPack } from '@notchwatch/workflow';
import { expect, test } from 'vitest';
import { recordsIn } from '../support/csv.ts';
import { servicerReport, terms } from '../support/peer-deals.ts';
import { bookForTest } from '../support/pipeline.ts';

test('peers follow the book as it is mended', async () => {
  const book = await bookForTest();
  const compared = async (id = 'NEW') => {
    const { basis, peers, measures } = await book.api.get<PeersJson>(`/subjects/${id}/peers`);
    return [
      basis,
      peers.map(({ subjectId, status }) => `${subjectId} ${status}`),
      measures[0]?.latest?.median,
    ];
  };
  const reason = 'A test';
  await book.send(
    terms('NEW', '2025-12-31', 'Alder Credit'),
    servicerReport('NEW', '2026-03-31', { cumulativeDefaults: 30 }),
    // With no stated pool, its tape gives the size at closing.
    terms('OLD', '2024-12-31', 'Quayside Motor Finance', { pool: {} }),
    {
      type: 'loans.reported',
      effectiveDate: '2024-12-31',
      data: { subjectId: 'OLD', loans: [{ obligor: 'Aoba Tools', balance: 1000 }] },
    },
    servicerReport('OLD', '2025-03-31', { cumulativeDefaults: 10 }),
  );
  expect(await compared()).toEqual(['product', ['OLD live'], 0.01]);
  const exported = async (list: string) =>
    recordsIn(await book.api.text('GET', '/subjects/NEW/peers', { list, format: 'plain-csv' }));
  expect((await exported('measures'))[0]).toMatchObject({ 'This deal': '0.03', Median: '0.01', Peers: '1' });
  expect(await exported('peers')).toMatchObject([{ 'Subject ID': 'OLD', 'Closing date': '2024-12-31' }]);

  await book.send({
    type: 'obligor.registered',
    effectiveDate: '2026-01-01',
    data: { name: 'Alder Credit', aliases: ['Quayside Motor Finance'] },
  });
  const { loadId } = await book.send(servicerReport('OLD', '2025-03-31', { cumulativeDefaults: 80 }));
  expect(await compared()).toEqual(['originator', ['OLD live'], 0.08]);

  await book.api.send('POST', `/loads/${loadId}/undo`, { reason });
  await book.api.send('POST', '/subjects/OLD/rename', { newId: 'FIRST', reason });
  await book.api.send('POST', '/subjects/FIRST/archive', { reason });
  expect(await compared()).toEqual(['originator', ['FIRST archived'], 0.01]);
  expect(await compared('OLD')).toEqual(['originator', ['NEW live'], 0.03]);

  const { peers } = await gatherPack(book.pipeline, 'NEW', 'test');
  expect(peers?.summary).toContain('It is the worst on cumulative defaults');
  await expect(compared('NONE')).rejects.toThrow(/no subject NONE/i);
});
