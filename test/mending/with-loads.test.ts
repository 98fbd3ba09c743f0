import type { EventJson, Receipt } from '@notchwatch/api';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { registered, report } from '../support/events.ts';
import { openBook, type Book } from '../support/pipeline.ts';

let book: Book;
beforeAll(async () => void (book = await openBook('2026-12-10')));
afterAll(() => book.stop());

const WAIT = [{ reason: 'A mistake' }, { wait: true }] as const;
const mend = (id: string, verb: string, body = {}) => book.api.send('POST', `/subjects/${id}/${verb}`, body);
const undo = ({ loadId }: Receipt) => book.api.send('POST', `/loads/${loadId}/undo`, ...WAIT);
async function retractLast(type: string) {
  const [{ sequence }] = await book.api.list<EventJson>('/events', { type });
  await book.api.send('POST', `/events/${sequence}/retract`, ...WAIT);
}
const holding = (id: string, date: string, rating: string, amount = 100) =>
  report(id, date, [[`${rating} of ${id}`, rating, amount]]);
const ids = async () => (await book.subjects()).map(({ subjectId }) => subjectId);
const outcome = async (id: string) => (await book.subject(id)).outcome;

it('previews and undoes a load under a merged id, and follows the retraction of the merge', async () => {
  await book.send(
    registered('F1', 'AA(fp)'),
    holding('F1', '2026-10-31', 'AA'),
    holding('G1', '2026-11-30', 'A'),
  );
  await mend('G1', 'merge', { into: 'F1' });
  const late = holding('G1', '2026-12-05', 'BBB');
  expect(
    (await book.pipeline.ingestion.events([late], 'test', { dryRun: true })).preview?.subjects,
  ).toMatchObject([
    { subjectId: 'F1', after: { outcome: 'BBB(fp)' }, reports: [{ previous: { date: '2026-11-30' } }] },
  ]);
  await undo(await book.send(late));
  expect(await outcome('F1')).toBe('A(fp)');
  await retractLast('subject.merged');
  expect([await outcome('F1'), await ids()]).toEqual(['AA(fp)', ['F1', 'G1']]);
});

it('keeps a changed id in the book through an undo, and follows the retraction of a rename or an archiving', async () => {
  await book.send(registered('F2', 'AA(fp)'), holding('F2', '2026-10-31', 'A'));
  await mend('F2', 'rename', { newId: 'G2', name: 'Quay Income' });
  await undo(await book.send(holding('F2', '2026-11-30', 'BBB')));
  expect(await ids()).toContain('G2');
  await retractLast('subject.renamed');
  expect(await ids()).not.toContain('G2');
  await mend('F2', 'archive', { reason: 'Gone' });
  await retractLast('subject.archived');
  expect(await book.subject('F2')).toMatchObject({
    name: 'Fund F2',
    archivedOn: null,
    mergedInto: null,
    openAlerts: 1,
  });
});

it('previews the alert on a smaller report, and drops a sum when the load of a part is undone', async () => {
  await book.send(registered('F3', 'AA(fp)'), holding('F3', '2026-11-30', 'A', 700));
  const part = holding('F3', '2026-11-30', 'AA', 300);
  const { files, preview } = await book.pipeline.ingestion.events([part], 'test', { dryRun: true });
  expect(files[0].problems).toMatchObject([{ code: 'smaller-report' }]);
  expect(preview?.subjects).toMatchObject([{ alerts: [{ would: 'open', kind: 'data-quality' }] }]);
  const load = await book.send(part);
  await mend('F3', 'reports/combine');
  await undo(load);
  expect(await book.api.get('/subjects/F3/holdings')).toMatchObject({ amount: 700 });
  expect(await book.api.get('/verification')).toMatchObject({ failures: [] });
});

it('resolves the alerts of a wrong merge as raised in error, and leaves out a subject with no fact', async () => {
  await book.send(registered('F4', 'AA(fp)'), holding('F4', '2026-10-31', 'AA'));
  const typo = await book.send(holding('G4', '2026-11-30', 'B'));
  await mend('G4', 'merge', { into: 'F4' });
  const [{ id }] = await book.alerts({ subjectId: 'F4', kind: 'scorecard-drift' });
  await mend('G4', 'unmerge');
  expect(await book.api.get(`/alerts/${id}`)).toMatchObject({ resolution: 'raised-in-error' });
  expect((await book.reviews({ subjectId: 'F4' })).map(({ reason }) => reason)).toEqual(['annual']);

  await mend('G4', 'merge', { into: 'F4' });
  await undo(typo);
  await mend('G4', 'unmerge');
  expect(await ids()).not.toContain('G4');
  expect(await book.alerts({ subjectId: 'G4' })).toEqual([]);
});
