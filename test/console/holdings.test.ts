import type { HoldingsJson } from '@notchwatch/api';
import { expect, it } from 'vitest';
import { event, registered, report } from '../support/events.ts';
import { bookForTest } from '../support/pipeline.ts';

it('pages, searches and sorts the report in force', async () => {
  const book = await bookForTest('2026-12-10');
  await book.send(
    registered('F1'),
    registered('F2'),
    report(
      'F1',
      '2026-11-30',
      [
        ['Quay Bank', 'AA', 20],
        ['Pier 10', undefined, 50],
        ['Pier 9', 'A', 30],
      ],
      { revision: 1 },
    ),
    report('F1', '2026-11-30', [['Since corrected', 'AA', 1]]),
    report('F1', '2026-10-31', [['Since sold', 'AA', 1]]),
    report('F1', '2026-12-31', [['Not yet', 'AA', 1]]),
    event('loans.reported', '2026-11-30', {
      subjectId: 'D1',
      loans: [{ obligor: 'Mill', balance: 5, pd: 0.02 }],
    }),
  );
  const holdings = (query: string, id = 'F1') =>
    book.api.get<HoldingsJson>(`/subjects/${id}/holdings`, Object.fromEntries(new URLSearchParams(query)));
  const issuers = async (query: string) => (await holdings(query)).items.map(({ obligor }) => obligor);

  expect(await holdings('limit=1&offset=1')).toMatchObject({
    asOf: '2026-11-30',
    total: 3,
    amount: 100,
    items: [{ obligor: 'Pier 9', share: 0.3 }],
  });
  expect(await holdings('search=PIER')).toMatchObject({
    total: 2,
    amount: 80,
    items: [{ share: 0.5 }, { share: 0.3 }],
  });
  expect(await issuers('search=%25')).toEqual([]);
  expect(await issuers('sort=obligor&order=asc')).toEqual(['Pier 9', 'Pier 10', 'Quay Bank']);
  for (const order of ['asc', 'desc'])
    expect((await issuers(`sort=rating&order=${order}`)).at(-1)).toBe('Pier 10');

  expect((await holdings('', 'D1')).columns.map(({ key }) => key)).toEqual([
    'obligor',
    'pd',
    'amount',
    'share',
  ]);
  expect(await holdings('', 'F2')).toMatchObject({ asOf: null, total: 0 });
  await expect(holdings('sort=constructor')).rejects.toThrow('sort: must be one of obligor');
  await expect(holdings('', 'F3')).rejects.toThrow('There is no subject F3.');
});
