import type { MendJson } from '@notchwatch/api';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { event, registered, report, rerated } from '../support/events.ts';
import { openBook, type Book } from '../support/pipeline.ts';

const DATE = '2026-11-30';
let book: Book;
beforeAll(async () => void (book = await openBook('2026-12-10')));
afterAll(() => book.stop());

const part = (id: string, issuer: string, rating: string, amount: number, envelope = {}) =>
  report(id, DATE, [[`${issuer} ${id}`, rating, amount]], envelope);
const codes = async (...events: unknown[]) =>
  (await book.send(...events)).files.flatMap(({ problems }) => problems.map(({ code }) => code));
const doubts = async (subjectId: string) =>
  (await book.alerts({ subjectId, kind: 'data-quality' })).filter(({ summary }) =>
    summary.startsWith('A second'),
  );
const drift = (subjectId: string) => book.alerts({ subjectId, kind: 'scorecard-drift' });
const settle = (id: string, verb: string, body = {}) =>
  book.api.send<MendJson>('POST', `/subjects/${id}/reports/${verb}`, body);
const held = (id: string) => book.api.get(`/subjects/${id}/holdings`);

it('warns, keeps the alerts of the first, and adds the parts together', async () => {
  await book.send(registered('F1', 'AA(fp)'), part('F1', 'Quay', 'A', 700));
  const [before] = await drift('F1');
  expect(await codes(part('F1', 'Pier', 'AAA', 300))).toEqual(['smaller-report']);
  expect(await doubts('F1')).toMatchObject([{ summary: expect.stringContaining('43% of the first') }]);
  expect(await drift('F1')).toMatchObject([{ id: before.id, status: 'open', recommendedRating: 'A(fp)' }]);
  expect(await codes(part('F1', 'Quay', 'A', 700), part('F1', 'Pier', 'AAA', 300))).toEqual([]);

  expect((await settle('F1', 'combine')).closedAlerts).toContainEqual(
    expect.objectContaining({ kind: 'data-quality' }),
  );
  expect(await held('F1')).toMatchObject({ total: 2, amount: 700 + 300 });
  await expect(settle('F1', 'combine')).rejects.toThrow('nothing more to add');

  expect(await codes(part('F1', 'Dock', 'AA', 50))).toEqual(['smaller-report']);
  await settle('F1', 'combine');
  expect(await held('F1')).toMatchObject({ total: 3, amount: 700 + 300 + 50 });
});

it.each([true, false])('sees two files of one load (dry run: %s)', async (dryRun) => {
  const files = [
    [registered('F2', 'AA(fp)'), part('F2', 'Quay', 'A', 700)],
    [part('F2', 'Pier', 'AA', 300)],
  ].map((events, at) => ({ name: `${at}.json`, read: async () => Buffer.from(JSON.stringify(events)) }));
  const receipt = await book.pipeline.ingestion.files(files, {}, { dryRun, wait: true });
  expect(receipt.files.map(({ problems }) => problems.map(({ code }) => code))).toEqual([
    [],
    ['smaller-report'],
  ]);
  if (dryRun) return;
  expect(await doubts('F2')).toMatchObject([
    { severity: 'critical', summary: expect.stringContaining('The first alone indicates A(fp)') },
  ]);
  await book.send(rerated('2026-12-05', 'Quay F2', 'BB'));
  expect((await doubts('F2'))[0].summary).toContain('The first alone indicates N(fp)');
});

it.each([
  ['of like size', 'C1', 750, {}],
  ['that is larger', 'C2', 5000, {}],
  ['with a higher revision', 'C3', 100, { revision: 1 }],
])('takes a correction %s without alarm', async (_, id, amount, envelope) => {
  await book.send(registered(id, 'AA(fp)'), part(id, 'Quay', 'A', 1000));
  expect(await codes(part(id, 'Quay', 'AA', amount, envelope))).toEqual([]);
  expect(await book.alerts({ subjectId: id })).toEqual([]);
});

it('points out a smaller part that comes first in one load, and adds it on request', async () => {
  expect(await codes(part('F6', 'Pier', 'AA', 300), part('F6', 'Quay', 'A', 700))).toEqual([
    'smaller-report',
  ]);
  await settle('F6', 'combine');
  expect(await held('F6')).toMatchObject({ amount: 300 + 700 });
});

it('lets a person confirm the smaller report, and will not add what looks like a correction', async () => {
  await book.send(registered('F3', 'AA(fp)'), part('F3', 'Quay', 'A', 1000));
  expect(await codes(part('F3', 'Quay', 'AA', 749))).toEqual(['smaller-report']);
  await expect(settle('F3', 'combine')).rejects.toThrow('would count them twice');
  await settle('F3', 'confirm');
  expect(await book.alerts({ subjectId: 'F3' })).toEqual([]);
});

it('keeps the alerts when the smaller report says that the fund has closed, and lets go at the next report', async () => {
  await book.send(registered('F4', 'AA(fp)'), part('F4', 'Quay', 'A', 1000));
  await book.send(event('holdings.reported', DATE, { subjectId: 'F4', final: true, holdings: [] }));
  expect([(await drift('F4')).length, (await doubts('F4')).length]).toEqual([1, 1]);
  await book.send(report('F4', '2026-12-05', [['Pier F4', 'AA', 1000]]));
  expect([await drift('F4'), await doubts('F4')]).toEqual([[], []]);
});

it.each([
  [
    'loans.reported',
    'D1',
    (name: string, balance: number) => ({ loans: [{ obligor: name, balance, pd: 0.02 }] }),
  ],
  [
    'properties.reported',
    'R1',
    (name: string, acquisitionPrice: number) => ({ properties: [{ name, acquisitionPrice }] }),
  ],
])('guards %s too', async (type, subjectId, rows) => {
  const parts = [rows('Mill', 600), rows('Forge', 400)].map((data) =>
    event(type, DATE, { subjectId, ...data }),
  );
  expect(await codes(...parts)).toEqual(['smaller-report']);
  expect(await doubts(subjectId)).toHaveLength(1);
  await settle(subjectId, 'combine');
  expect(await doubts(subjectId)).toEqual([]);
  expect(await held(subjectId)).toMatchObject({ total: 2, amount: 600 + 400 });
});

it('drops a sum when a part is taken away, and still verifies', async () => {
  await book.send(registered('F5'), part('F5', 'Quay', 'A', 700), part('G6', 'Pier', 'AA', 300));
  await book.api.send('POST', '/subjects/G6/merge', { into: 'F5' });
  expect(await doubts('F5')).toHaveLength(1);
  await settle('F5', 'combine');
  await book.api.send('POST', '/subjects/G6/unmerge');
  expect(await held('F5')).toMatchObject({ amount: 700 });
  expect(await book.subject('F5')).toMatchObject({ outcome: 'A(fp)' });
  expect(await book.api.get('/verification')).toMatchObject({ failures: [] });
});
