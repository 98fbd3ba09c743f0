import { afterAll, beforeAll, expect, it } from 'vitest';
import { event, registered, report, rerated } from '../support/events.ts';
import { openDesk, type Desk } from '../workflow/desk.ts';

let desk: Desk;
beforeAll(async () => void (desk = await openDesk('2026-12-10')));
afterAll(() => desk.stop());

const mend = (id: string, verb: string, body?: object, who = desk.ann) =>
  who.post(`/subjects/${encodeURIComponent(id)}/${verb}`, body);
const listed = async (query = '') =>
  (await desk.vic.get(`/subjects${query}`)).items.map(({ subjectId }: { subjectId: string }) => subjectId);
const kinds = async (subjectId: string) => (await desk.book.alerts({ subjectId })).map(({ kind }) => kind);
const outcomes = async (id: string) => (await desk.book.subject(id)).history.map(({ outcome }) => outcome);
const warnings = async (...events: unknown[]) => (await desk.book.send(...events)).files[0]?.problems;
/** All in one issuer, so the outcome is that issuer's category. */
const holding = (id: string, date: string, rating: string) =>
  report(id, date, [[`${rating} of ${id}`, rating, 100]]);

it('merges a typo into the right subject, sends later files there, and takes it back', async () => {
  await desk.book.send(registered('F1', 'AA(fp)'), holding('F1', '2026-10-31', 'AA'));
  expect(await warnings(holding('F l', '2026-11-30', 'A'))).toMatchObject([
    { code: 'near-subject', message: expect.stringContaining('notchwatch subjects merge "F l" --into F1') },
  ]);
  expect(await warnings(registered('F2'))).toEqual([]);

  expect((await mend('F l', 'merge', { into: 'F1' })).body).toMatchObject({
    subjectId: 'F1',
    closedAlerts: [{ subjectId: 'F l', resolution: 'merged' }],
    openedAlerts: expect.arrayContaining([
      expect.objectContaining({ subjectId: 'F1', recommendedRating: 'A(fp)' }),
    ]),
  });
  expect(await outcomes('F1')).toEqual(['AA(fp)', 'A(fp)']);
  expect(await listed()).not.toContain('F l');
  expect(await listed('?listed=merged')).toEqual(['F l']);
  expect(await desk.vic.get('/subjects/F1/holdings')).toMatchObject({ asOf: '2026-11-30' });
  expect((await desk.vic.get('/book?asOf=2026-12-10')).subjects).toContainEqual(
    expect.objectContaining({ subjectId: 'F1', outcome: 'A(fp)' }),
  );

  expect(await warnings(holding('F l', '2026-12-05', 'BBB'))).toMatchObject([{ code: 'merged-subject' }]);
  await desk.book.send(rerated('2026-12-08', 'BBB of F l', 'BB'));
  await desk.book.send(event('redemptions.restricted', '2026-12-09', { subjectId: 'F l', kind: 'gate' }));
  expect((await outcomes('F1')).slice(0, 3)).toEqual(['AA(fp)', 'A(fp)', 'BBB(fp)']);
  expect(await desk.book.subject('F1')).toMatchObject({ outcome: 'N(fp)' });
  expect(await kinds('F1')).toContain('redemption-gate');
  expect(await kinds('F l')).toEqual([]);

  await mend('F l', 'unmerge');
  expect(await outcomes('F1')).toEqual(['AA(fp)']);
  expect(await kinds('F1')).toEqual([]);
  expect(await listed()).toContain('F l');
  expect((await desk.book.send(holding('F l', '2026-12-06', 'A'))).subjects).toEqual(['F l']);
});

it("leaves the survivor's name and rating alone, and gives it the other's only if it has none", async () => {
  await desk.fund('M1');
  const later = { effectiveDate: '2026-06-01' };
  await desk.book.send({ ...registered('M2', 'AAA(fp)'), ...later }, holding('M3', '2026-11-30', 'AA'));
  expect((await mend('M2', 'merge', { into: 'M1' })).body.notes).toEqual([
    expect.stringContaining('set aside'),
  ]);
  expect(await desk.book.subject('M1')).toMatchObject({ name: 'Fund M1', assignedRating: 'AA(fp)' });
  expect(await desk.book.reviews({ subjectId: 'M2' })).toEqual([]);

  await mend('M1', 'merge', { into: 'M3' });
  expect(await desk.book.subject('M3')).toMatchObject({ assignedRating: 'AA(fp)', outcome: 'AA(fp)' });
  await desk.book.send(holding('M2', '2026-12-05', 'A'));
  expect(await desk.book.subject('M3')).toMatchObject({ outcome: 'A(fp)' });
  expect(await desk.book.subject('M2')).toMatchObject({ mergedInto: 'M3' });
});

it('misses no report that comes while its id is being merged', async () => {
  for (const n of [1, 2, 3, 4]) {
    await desk.book.send(registered(`R${n}`, 'AA(fp)'), holding(`Q${n}`, '2026-10-31', 'AA'));
    await Promise.all([
      mend(`Q${n}`, 'merge', { into: `R${n}` }),
      desk.book.send(holding(`Q${n}`, '2026-11-30', 'A')),
    ]);
    await desk.book.pipeline.ingestion.catchUp();
    expect(await outcomes(`R${n}`)).toEqual(['AA(fp)', 'A(fp)']);
  }
});

it('renames, keeps the name when the old one is loaded again, and renames back', async () => {
  await desk.fund('N1');
  await mend('N1', 'rename', { name: 'Quay Income' });
  await desk.book.send({ ...registered('N1', 'AA(fp)'), effectiveDate: '2026-12-01' });
  expect(await desk.book.subject('N1')).toMatchObject({ name: 'Quay Income' });
  await mend('N1', 'rename-back');
  expect(await desk.book.subject('N1')).toMatchObject({ name: 'Fund N1' });
});

it('changes an id with its rating, alerts and reviews, and changes it back', async () => {
  await desk.fund('I1');
  await desk.book.send(rerated('2026-12-01', 'Issuer I1', 'A'));
  const [alert, other] = await desk.book.alerts({ subjectId: 'I1' });
  await desk.ann.handle(alert.id, 'acknowledge');
  const reviews = (await desk.book.reviews({ subjectId: 'I1' })).map(({ id }) => ({ id }));

  async function isWhole(id: string, gone: string) {
    expect(await desk.book.subject(id)).toMatchObject({
      name: 'Fund I1',
      assignedRating: 'AA(fp)',
      outcome: 'A(fp)',
      mergedInto: null,
    });
    expect(await desk.book.alerts({ subjectId: id })).toMatchObject([
      { id: alert.id, status: 'acknowledged' },
      { id: other.id, status: 'open' },
    ]);
    expect(await desk.book.reviews({ subjectId: id })).toMatchObject(reviews);
    expect(await desk.book.subject(gone)).toMatchObject({ mergedInto: id, openAlerts: 0 });
  }
  expect((await mend('I1', 'rename', { newId: 'J/9' })).body).toMatchObject({
    closedAlerts: [],
    openedAlerts: [],
  });
  await isWhole('J/9', 'I1');
  expect((await mend('I1', 'unmerge')).body.code).toBe('wrong-state');
  await mend('J/9', 'rename-back');
  await isWhole('I1', 'J/9');
});

it('archives with a reason, names the alerts that it closes, keeps new facts, and restores', async () => {
  await desk.fund('A1');
  await desk.book.send(rerated('2026-12-01', 'Issuer A1', 'A'));
  expect((await mend('A1', 'archive', {})).status).toBe(400);
  const { closedAlerts, notes } = (await mend('A1', 'archive', { reason: 'Mandate ended' })).body;
  expect(closedAlerts).toMatchObject(
    ['party-deterioration', 'scorecard-drift'].map((kind) => ({
      kind,
      resolution: 'archived',
      handledBy: 'Ann',
    })),
  );
  expect(notes).toEqual([expect.stringContaining('not withdrawn')]);
  expect((await desk.vic.get('/audit?type=subject.archived')).items).toMatchObject([
    {
      actor: 'Ann',
      note: 'Mandate ended',
      data: { closedAlerts: expect.arrayContaining([closedAlerts[0].id, closedAlerts[1].id]) },
    },
  ]);
  expect(await listed()).not.toContain('A1');
  expect(await listed('?listed=archived')).toEqual(['A1']);
  expect(await desk.book.reviews({ subjectId: 'A1' })).toEqual([]);
  expect((await desk.vic.get('/obligors?search=Issuer A1')).items).toEqual([]);
  const inBookOn = async (date: string) =>
    JSON.stringify(await desk.vic.get(`/book?asOf=${date}`)).includes('"A1"');
  expect([await inBookOn('2026-12-09'), await inBookOn('2026-12-10')]).toEqual([true, false]);
  expect((await desk.ann.act('A1', { action: 'affirm', reason: 'x' })).body.code).toBe('wrong-state');

  expect(await warnings(holding('A1', '2026-12-05', 'BBB'))).toMatchObject([
    { code: 'archived-subject', message: expect.stringContaining('notchwatch subjects unarchive A1') },
  ]);
  expect(await kinds('A1')).toEqual([]);
  expect((await mend('A1', 'unarchive')).body.openedAlerts).toContainEqual(
    expect.objectContaining({ kind: 'scorecard-drift', recommendedRating: 'BBB(fp)' }),
  );
  expect(await desk.book.reviews({ subjectId: 'A1' })).toContainEqual(
    expect.objectContaining({ reason: 'annual' }),
  );
});

it('refuses what cannot be right, and whoever may not', async () => {
  await desk.fund('X1');
  await desk.book.send(registered('X2'), registered('X3', undefined, { methodology: 'ri-jreit' }));
  const codeOf = async (...request: Parameters<typeof mend>) => (await mend(...request)).body.code;
  for (const who of [desk.vic, desk.loader])
    expect(await codeOf('X1', 'archive', { reason: 'x' }, who)).toBe('role-not-allowed');
  expect(await codeOf('X1', 'merge', { into: 'X1' })).toBe('value-refused');
  expect(await codeOf('X1', 'merge', { into: 'X3' })).toBe('value-refused');
  expect(await codeOf('X1', 'merge', { into: 'X404' })).toBe('not-found');
  expect(await codeOf('X1', 'rename', { newId: 'X2' })).toBe('name-taken');
  expect(await codeOf('X1', 'rename')).toBe('value-refused');
  for (const verb of ['unmerge', 'unarchive', 'rename-back', 'reports/combine', 'reports/confirm'])
    expect(await codeOf('X1', verb)).toBe('wrong-state');
  const archived = event('subject.archived', '2026-12-10', { subjectId: 'X1', by: 'Ann', reason: 'x' });
  expect((await desk.loader.post('/events', archived)).status).toBe(422);

  await desk.ada.call('PATCH', '/settings', { requireApproval: true });
  expect(await codeOf('X1', 'archive', { reason: 'x' })).toBe('second-person-needed');
  expect(await codeOf('X1', 'merge', { into: 'X2' })).toBe('second-person-needed');
  await mend('X2', 'merge', { into: 'X1' });
  expect(await codeOf('X1', 'merge', { into: 'X2' })).toBe('wrong-state');
  await desk.ada.call('PATCH', '/settings', { requireApproval: false });
});

it("lets no data feed change the survivor's methodology under a merged id", async () => {
  await desk.book.send(registered('P1'), holding('P2', '2026-11-30', 'AA'));
  await mend('P2', 'merge', { into: 'P1' });
  const feed = await desk.member('feed', 'data', false);
  const { body } = await feed.post('/events', registered('P2', undefined, { methodology: 'moodys-mmf' }));
  expect(body.files[0].problems).toMatchObject([{ code: 'judgement-refused' }]);
});

it('knows the book as it was before a merge, and still verifies', async () => {
  await desk.book.send(
    registered('K1', 'AA(fp)'),
    holding('K1', '2026-10-31', 'AA'),
    holding('K2', '2026-11-30', 'A'),
  );
  desk.book.turnTo('2026-12-11');
  await mend('K2', 'merge', { into: 'K1' });
  const on = async (query: string) =>
    (await desk.vic.get(`/book?subjectId=K1&asOf=2026-12-10&${query}`)).subjects[0].outcome;
  expect([await on('view=known'), await on('view=corrected')]).toEqual(['AA(fp)', 'A(fp)']);
  expect(await desk.ada.get('/verification')).toMatchObject({ passed: true, failures: [] });
});
