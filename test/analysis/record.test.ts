import type { BookJson, ComparisonJson, VerificationJson, WhyJson } from '@notchwatch/api';
import { serveApi } from '@notchwatch/host';
import { fingerprintOf } from '@notchwatch/analysis';
import { newToken, registerToken } from '@notchwatch/store';
import { expect, onTestFinished, test } from 'vitest';
import { storeWhole } from '../support/assessments.ts';
import { event, registered, report, rerated } from '../support/events.ts';
import { bookForTest } from '../support/pipeline.ts';
import { assessedOn, deal, NOVEMBER, OCTOBER, TODAY } from './books.ts';

test('the book on a date is what was known then, or what later corrections show', async () => {
  const book = await bookForTest('2026-11-05');
  const first = [registered('F1', 'AA(fp)'), report('F1', OCTOBER, [['Alder Bank', 'AA', 1]])];
  await book.send(first, registered('F2', 'AA(fp)'), report('F2', OCTOBER, [['Birch Bank', 'AA', 1]]));
  await book.restartOn('2026-11-06');
  await book.send(
    report('F1', OCTOBER, [['Alder Bank', 'A', 1]], { revision: 1 }),
    rerated('2026-11-02', 'Birch Bank', 'BBB'),
    event('rating.assigned', '2026-11-06', { subjectId: 'F1', rating: 'A(fp)' }),
    registered('F3'),
  );
  const on = async (asOf: string, view: string) =>
    (await book.api.get<BookJson>('/book', { asOf, view })).subjects.map(
      ({ subjectId, ratings: [{ rating, outcome }] }) => `${subjectId} ${rating} ${outcome}`,
    );

  expect(await on('2026-11-05', 'known')).toEqual(['F1 AA(fp) AA(fp)', 'F2 AA(fp) AA(fp)']);
  expect(await on('2026-11-05', 'corrected')).toEqual([
    'F1 AA(fp) A(fp)',
    'F2 AA(fp) BBB(fp)',
    'F3 undefined null',
  ]);
  expect(await on('2026-11-01', 'corrected')).toContain('F2 AA(fp) AA(fp)');
  expect(await on('2026-11-06', 'known')).toContain('F1 A(fp) A(fp)');
  expect(await on('2026-11-04', 'known')).toEqual([]);
  await expect(on('2026-11-07', 'known')).rejects.toThrow('has not come yet');

  // Were that assessment an older version's, it would still be what was known then, and could not be recomputed.
  const [{ assessmentId }] = (await book.api.get<BookJson>('/book', { asOf: '2026-11-05', view: 'known' }))
    .subjects;
  await storeWhole(book.pipeline.database, 'F1');
  await book.pipeline.database.query(
    `UPDATE assessments SET fingerprint = $2, body = jsonb_set(body::jsonb, '{methodologyVersion}', '"0"')::json WHERE id = $1`,
    [assessmentId, fingerprintOf(assessedOn(TODAY, first).inputs, '0')],
  );
  expect(
    (await book.api.get<BookJson>('/book', { asOf: '2026-11-05', view: 'known' })).subjects[0],
  ).toMatchObject({ assessmentId, methodologyVersion: '0' });
  expect(await book.api.get<VerificationJson>('/verification')).toMatchObject({
    passed: true,
    notRecomputed: [{ methodology: 'jcr-fund', version: '0', assessmentIds: [assessmentId] }],
  });
});

test('candidate parameters are compared, adopted by an admin, and reviewed within six months', async () => {
  const book = await bookForTest(TODAY);
  // Scores of 0.524, 0.524, 0.328 and 1.
  const funds = { F1: 'AA-', F2: 'AA-', F3: 'AA', F4: 'A' };
  await book.send(
    Object.entries(funds).flatMap(([id, rating]) => [
      registered(id, id === 'F4' ? 'A(fp)' : 'AA(fp)'),
      report(id, NOVEMBER, [[`Bank ${id}`, rating, 1]]),
    ]),
    deal('D'),
  );
  const old = await book.subject('F1');
  const overrides = { thresholds: [0.078, 0.5, 1.47, 6.367] };
  const path = '/methodologies/jcr-fund';

  expect(await book.api.send<ComparisonJson>('POST', `${path}/comparison`, { overrides })).toMatchObject({
    differences: [{ name: 'thresholds', live: [0.078, 0.575, 1.47, 6.367], candidate: overrides.thresholds }],
    migration: [
      { from: 'AA(fp)', to: 'AA(fp)', count: 1 },
      { from: 'AA(fp)', to: 'A(fp)', count: 2 },
      { from: 'A(fp)', to: 'A(fp)', count: 1 },
    ],
    subjects: [{ subjectId: 'F1' }, { subjectId: 'F2' }],
  });
  await expect(book.api.send('POST', `${path}/comparison`, { overrides: { threshold: 1 } })).rejects.toThrow(
    'threshold',
  );

  const adoption = { version: 'tighter', overrides, reason: 'A stricter reading' };
  const [server, token] = [await serveApi(book.pipeline, '127.0.0.1', [0]), newToken()];
  onTestFinished(() => server.stop());
  await registerToken(book.pipeline.database, token, 'analyst', 'analyst');
  const headers = { authorization: `Bearer ${token}`, 'content-type': 'application/json' };
  expect(
    (
      await fetch(`${server.url}/api/v1${path}/parameters`, {
        method: 'POST',
        headers,
        body: JSON.stringify(adoption),
      })
    ).status,
  ).toBe(403);
  expect(await book.subject('F1')).toEqual(old);

  expect(await book.api.send('POST', `${path}/parameters`, adoption, { wait: true })).toMatchObject({
    rescoring: 4,
  });
  await expect(book.api.send('POST', `${path}/parameters`, adoption)).rejects.toThrow(
    'already has a version "tighter"',
  );
  expect(await book.subject('F1')).toMatchObject({
    outcome: 'A(fp)',
    assessment: { parameterVersion: 'tighter' },
  });
  expect(await book.api.get(`/assessments/${old.assessmentId}`)).toMatchObject({
    outcome: 'AA(fp)',
    parameterVersion: 'default',
  });
  expect((await book.api.get<WhyJson>('/subjects/F1/why')).outcomes).toMatchObject([
    { causes: ['parameters'] },
  ]);
  expect((await book.alerts({ kind: 'scorecard-drift' }))[0].summary).toContain(
    'The outcome moved through new parameters.',
  );

  const owed = async () =>
    (await book.reviews())
      .filter(({ reason }) => reason === 'new-parameters')
      .map(({ subjectId, dueDate }) => `${subjectId} ${dueDate}`)
      .sort();
  expect(await owed()).toEqual(['F1 2027-06-10', 'F2 2027-06-10']);
  // A decision ends one review. A report that hides the difference does not end the other.
  await book.send(event('rating.assigned', TODAY, { subjectId: 'F1', rating: 'A(fp)' }));
  await book.restartOn('2027-01-05');
  await book.send(report('F2', '2026-12-31', [['Bank F2', 'AAA', 1]]));
  expect(await owed()).toEqual(['F2 2027-06-10']);
  expect(await book.api.get('/verification')).toMatchObject({ passed: true });
});
