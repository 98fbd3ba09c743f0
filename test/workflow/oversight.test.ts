import { afterAll, beforeAll, expect, test } from 'vitest';
import { recordsIn } from '../support/csv.ts';
import { event, moneyReport, registered, report, rerated } from '../support/events.ts';
import { openDesk, type Desk } from './desk.ts';

let desk: Desk;
const get = (path: string) => desk.vic.get(path);
const idsIn = async (path: string) =>
  (await get(path)).items.map(({ subjectId }: { subjectId: string }) => subjectId);
const alertOn = async (subjectId: string, kind = 'scorecard-drift') =>
  (await desk.book.alerts({ subjectId, kind }))[0].id;

// Five funds rated AA(fp) drift at noon on 1 December. Everything that people do is at noon too, whole days later.
beforeAll(async () => {
  desk = await openDesk('2026-12-01');
  const { book, ann } = desk;
  const fund = (id: string, rating: string, more = {}, date = '2026-11-30') => [
    registered(id, 'AA(fp)', { owner: 'Ann', ...more }),
    report(id, date, [[`Issuer ${id}`, rating, 100]]),
  ];
  await book.send(
    ...['CUT', 'KEPT', 'SHUT', 'BACK'].map((id) => fund(id, 'A')),
    fund('IDLE', 'BBB', { owner: undefined, lastReviewDate: '2025-12-05' }),
    fund('LATE', 'AA', { owner: 'ann', lastReviewDate: '2025-12-11' }, '2026-08-31'),
    fund('GONE', 'AA'),
    registered('SILENT', 'AA(fp)', { owner: 'Ben' }),
    registered('GATED', 'Aaa-mf', { methodology: 'moodys-mmf', owner: 'Ben' }),
    moneyReport('GATED', '2026-11-30'),
    event('redemptions.restricted', '2026-12-01', {
      subjectId: 'GATED',
      kind: 'gate',
      expectedRecovery: 0.97,
    }),
  );
  book.turnTo('2026-12-02');
  await ann.handle(await alertOn('CUT'), 'acknowledge');
  book.turnTo('2026-12-03');
  await ann.handle(await alertOn('SHUT'), 'resolve');
  await ann.handle(await alertOn('LATE', 'late-report'), 'resolve');
  await book.send(rerated('2026-12-03', 'Issuer BACK', 'AA'));
  book.turnTo('2026-12-04');
  await ann.act('CUT', { action: 'downgrade', rating: 'A(fp)' });
  await ann.act('GONE', { action: 'withdraw', reason: 'At its request.' });
  book.turnTo('2026-12-08');
  await ann.act('KEPT', { action: 'affirm', reason: 'It is being sold.' });
  book.turnTo('2026-12-11');
});
afterAll(() => desk.stop());

test('a gate, a missing outcome and an alert resolved by hand make no rating look in line', async () => {
  expect((await get('/oversight')).ratings).toMatchObject([
    {
      methodology: 'jcr-fund',
      ratings: 7,
      gaps: { 'far-below': 1, below: 2, 'in-line': 3, above: 0, 'no-outcome': 1 },
    },
    { methodology: 'moodys-mmf', ratings: 1, gaps: { 'far-below': 1, 'in-line': 0 } },
  ]);
  expect(await idsIn('/oversight/ratings?gap=far-below')).toEqual(['GATED', 'IDLE']);
  expect(await idsIn('/oversight/ratings?gap=below&methodology=jcr-fund')).toEqual(['KEPT', 'SHUT']);
});

test('reviews are counted by owner, and one due today is not overdue', async () => {
  const { reviews } = await get('/oversight');
  // IDLE's annual review was due on the 5th, and the one for its two steps of drift on the 8th.
  expect(reviews[0]).toEqual({ owner: null, overdue: 2, within30Days: 0, within90Days: 0, open: 2 });
  expect(await idsIn('/reviews?unassigned=true&overdue=true')).toEqual(['IDLE', 'IDLE']);
  // LATE is due today, SHUT and BACK on 15 January, and CUT and KEPT in a year.
  expect(reviews.filter(({ owner }: { owner?: string }) => owner?.toLowerCase() === 'ann')).toMatchObject([
    { overdue: 0, within30Days: 1, within90Days: 3, open: 5 },
  ]);
});

test('a report is late until it comes, a first one too', async () => {
  expect((await get('/oversight')).lateReports).toMatchObject([
    { period: '2026-09-30', subjects: 1 },
    { period: 'first', subjects: 1 },
  ]);
  expect(await idsIn('/oversight/alerts?late=2026-09-30')).toEqual(['LATE']);
  expect(await idsIn('/oversight/alerts?late=first')).toEqual(['SILENT']);
});

test('alerts have their results and times, and getting worse forgets neither', async () => {
  await desk.book.send(rerated('2026-12-11', 'Issuer KEPT', 'BBB'));
  const { alertResults, responseTimes } = await get('/oversight?from=2026-12-01&to=2026-12-01');
  expect(alertResults).toContainEqual({
    kind: 'scorecard-drift',
    raised: 5,
    results: { changed: 1, affirmed: 1, manual: 1, cleared: 1, other: 0, unresolved: 1 },
  });
  expect((await get('/oversight/alerts?kind=scorecard-drift&step=acknowledged')).items).toMatchObject([
    { subjectId: 'KEPT', hoursToAcknowledge: 7 * 24, hoursToAct: 7 * 24, result: 'affirmed' },
    { subjectId: 'SHUT', hoursToAcknowledge: 2 * 24, hoursToAct: null, result: 'manual' },
    { subjectId: 'CUT', hoursToAcknowledge: 24, hoursToAct: 3 * 24, result: 'changed' },
  ]);
  // With LATE's report, the warnings were acknowledged after 1, 2, 2 and 7 days. The 90th percentile is 2.7 places along.
  expect(responseTimes[1]).toMatchObject({
    severity: 'warning',
    toAcknowledge: { alerts: 4, medianHours: 48, p90Hours: expect.closeTo((2 + 0.7 * 5) * 24) },
    toAct: { alerts: 2, medianHours: 5 * 24 },
  });
  expect((await get('/oversight?from=2026-11-01&to=2026-11-30')).alertResults).toEqual([]);
});

test('an acknowledgement that was undone does not count, and all that is open is still waiting', async () => {
  const id = await alertOn('IDLE');
  const at = (step: string) => idsIn(`/oversight/alerts?kind=scorecard-drift&step=${step}`);
  await desk.ann.handle(id, 'acknowledge');
  expect(await at('acknowledged')).toContain('IDLE');
  await desk.ann.handle(id, 'reopen');
  expect(await at('acknowledged')).not.toContain('IDLE');
  // KEPT's has opened again by getting worse.
  expect(new Set(await at('waiting'))).toEqual(new Set(['IDLE', 'KEPT']));
});

test.each([
  ['2026-12-03', 0],
  ['2026-12-04', 1],
  ['2026-12-08', 1],
  ['2026-12-09', 2],
  ['2026-12-31', 2],
  ['2027-01-01', 3],
])('on %s the alerts of 1 December are in band %i', async (today, band) => {
  desk.book.turnTo(today);
  const { owners } = (await get('/oversight')).alertAges;
  const { total } = await get('/alerts?subjectId=IDLE');
  expect(total).toBeGreaterThan(0);
  expect(owners.find(({ owner }: { owner: unknown }) => owner === null).counts[band]).toBe(total);
  const behind = '/oversight/alerts?status=unresolved&unassigned=true&from=2026-12-01&to=2026-12-01';
  expect((await get(behind)).total).toBe(total);
  desk.book.turnTo('2026-12-11');
});

test('the transition matrix counts a withdrawn and archived subject, and a renamed one once', async () => {
  await desk.book.api.send('POST', '/subjects/GONE/archive', { reason: 'Withdrawn.' });
  await desk.book.api.send('POST', '/subjects/CUT/rename', { newId: 'CUT-2', reason: 'A new id.' });
  await desk.book.pipeline.ingestion.catchUp();
  const { matrices, to } = await get('/oversight/transitions?from=2026-02-01&to=2030-01-01');
  expect([to, matrices[0]]).toEqual([
    '2026-12-11',
    {
      scale: 'jcr-fund',
      ends: ['AA(fp)', 'A(fp)', 'withdrawn'],
      rows: [{ start: 'AA(fp)', ratings: 8, counts: [6, 1, 1] }],
    },
  ]);
  const file = await desk.vic.call(
    'GET',
    '/oversight/transitions?from=2026-02-01&scale=jcr-fund&format=plain-csv',
  );
  expect(recordsIn(file.text)).toMatchObject([
    {
      Scale: 'jcr-fund',
      From: 'AA(fp)',
      Ratings: '8',
      'To: AA(fp)': '6',
      'To: Withdrawn': '1',
      'Share to: A(fp)': String(1 / 8),
    },
  ]);
  expect(await idsIn('/oversight/cohort?from=2026-02-01&end=A(fp)')).toEqual(['CUT-2']);
  expect(await get('/oversight/transitions?from=2026-03-01&to=2026-02-01')).toMatchObject({
    code: 'value-refused',
  });
});
