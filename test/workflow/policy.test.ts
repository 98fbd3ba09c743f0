import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { DEFAULT_THRESHOLDS } from '@notchwatch/surveillance';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { fileWith, notchwatch, ROOT } from '../support/cli.ts';
import { registered, report, rerated } from '../support/events.ts';
import { eventually } from '../support/eventually.ts';
import { openDesk, statusesOf, type Desk } from './desk.ts';

// On 2026-12-10, with all last reviewed on 2026-01-15. AA scores 0.328 and AA- 0.524, against a threshold of 0.575.
let desk: Desk;
beforeAll(async () => {
  desk = await openDesk();
  const fund = (id: string, rating: string, held: string) => [
    registered(id, rating),
    report(id, '2026-11-30', [[`Issuer ${id}`, held, 100]]),
  ];
  await desk.book.send(
    fund('ROOMY', 'AA(fp)', 'AA'),
    fund('THIN', 'AA(fp)', 'AA-'),
    fund('constructor', 'AA(fp)', 'A'),
    fund('FALLEN', 'AAA(fp)', 'A'),
  );
});
afterAll(() => desk.stop());

const adopt = (policy: object) => desk.ada.post('/policy?wait=true', { reason: 'A test', ...policy });
const lines = (rows: Record<string, string>[], ...names: string[]) =>
  rows.map((row) => names.map((name) => row[name]).join(' ')).sort();
const dueDates = async (subjectId: string) =>
  lines(
    await desk.ada.get(`/reviews?subjectId=${subjectId}`).then(({ items }) => items),
    'reason',
    'dueDate',
  );

test('the defaults are version 0, and are those of the manual', async () => {
  expect(await desk.vic.get('/policy')).toEqual({
    version: 0,
    basedOn: 0,
    thresholds: DEFAULT_THRESHOLDS,
    methodologies: {},
    subjects: {},
  });
  const page = readFileSync(join(ROOT, 'docs/policy.md'), 'utf8');
  for (const [name, value] of Object.entries(DEFAULT_THRESHOLDS))
    expect(page).toContain(`| \`${name}\` | ${value} |`);
});

test.each([
  [{ thresholds: { thinMargin: 15 } }, /thinMargin.*fraction/],
  [{ thresholds: { partyShare: 0 } }, /partyShare/],
  [{ thresholds: { monitorSteps: 1.5 } }, /monitorSteps.*whole number/],
  [{ thresholds: { thinMargn: 0.2 } }, /thinMargn/],
  [{ thresholds: { feedDays: 13 } }, /feedDays.*more than feedPaceDays/],
  [{ thinMargin: 0.2 }, /thinMargin/],
  [{ methodologies: { 'jcr-funds': {} } }, /jcr-funds.*not a methodology/],
  [{ subjects: { THIN: { feedDays: 3 } } }, /feedDays.*whole book/],
  [{ subjects: { THINN: { thinMargin: 0.2 } } }, /no subject THINN/],
])('%j is refused', async (policy, cause) => {
  for (const { status, body } of [await desk.ada.post('/policy/trial', policy), await adopt(policy)]) {
    expect([400, 422]).toContain(status);
    expect(body.error).toMatch(cause);
  }
});

test('a trial stores nothing, and adoption does what it said, with no rescore', async () => {
  const policy = {
    basedOn: 0,
    thresholds: { thinMargin: 0.9, urgentReviewDays: 2 },
    methodologies: {
      'jcr-fund': { thinMargin: 0.5, lastingReports: 1 },
      'jcr-sf': { annualReviewMonths: 1 },
    },
    subjects: { THIN: { thinMargin: 0.05, annualReviewMonths: 18 } },
  };
  const state = async () => [
    await desk.book.alerts({ status: 'all' }),
    await desk.book.reviews(),
    (await desk.ada.get('/audit')).total,
  ];
  desk.book.turnTo('2026-12-11');
  const [before, subjects] = [await state(), await desk.book.subjects()];

  const { body: trial } = await desk.ada.post('/policy/trial', policy);
  // ROOMY has 43% of the way left, and THIN 8.9%.
  expect(lines(trial.alerts, 'subjectId', 'kind', 'change')).toEqual([
    'ROOMY thin-headroom open',
    'THIN thin-headroom clear',
    'constructor scorecard-drift worsen',
  ]);
  expect(lines(trial.reviews, 'subjectId', 'reason', 'change', 'dueBefore', 'dueAfter')).toEqual([
    'FALLEN alert move 2026-12-17 2026-12-12',
    'THIN annual move 2027-01-15 2027-07-15',
    'constructor alert open  2026-12-13',
  ]);
  expect(await state()).toEqual(before);

  expect((await adopt(policy)).body).toMatchObject({ adopted: true, version: 1, subjects: 4 });
  expect(
    lines((await desk.ada.get('/alerts')).items, 'subjectId', 'kind', 'severity', 'policyVersion'),
  ).toEqual([
    'FALLEN monitor-placement critical 0',
    'FALLEN scorecard-drift critical 0',
    'ROOMY thin-headroom warning 1',
    'constructor scorecard-drift critical 0',
  ]);
  expect(await dueDates('FALLEN')).toEqual(['alert 2026-12-12', 'annual 2027-01-15']);
  expect(await dueDates('THIN')).toEqual(['annual 2027-07-15']);
  expect(await dueDates('constructor')).toEqual(['alert 2026-12-13', 'annual 2027-01-15']);
  expect(await desk.book.subjects()).toMatchObject(subjects.map(({ assessmentId }) => ({ assessmentId })));
  expect((await desk.vic.call('GET', '/alerts?format=csv&subjectId=ROOMY')).text).toMatch(
    /,policyVersion\r\n.*,1\r\n$/,
  );
  expect((await desk.vic.get('/audit?type=policy')).items).toMatchObject([
    { actor: 'Ada', note: 'A test', data: { version: 1, subjects: policy.subjects } },
  ]);
  expect((await desk.vic.get('/audit?type=review.moved')).total).toBe(2);
  expect(await desk.ada.get('/verification')).toMatchObject({ failures: [] });

  expect((await adopt(policy)).body).toMatchObject({ adopted: false, version: 1 });
  expect((await adopt({ basedOn: 0 })).body).toMatchObject({ code: 'changed-since-read' });
});

test('of two adoptions from one version, one is refused', async () => {
  const { basedOn } = await desk.ada.get('/policy');
  const both = [10, 11].map((adHocReviewDays) => adopt({ basedOn, thresholds: { adHocReviewDays } }));
  expect(statusesOf(await Promise.all(both))).toEqual([200, 409]);
});

test('the notice before an annual review follows the policy', async () => {
  // 2027-01-15 is 35 days after 2026-12-11.
  await adopt({ subjects: { ROOMY: { annualReviewNoticeDays: 35 }, THIN: { annualReviewNoticeDays: 34 } } });
  await desk.restartOn('2026-12-11');
  await eventually(async () =>
    lines((await desk.ada.get('/audit?type=review.due')).items, 'subjectId'),
  ).toEqual(['ROOMY']);
});

test('so does what counts as a stopped feed', async () => {
  await desk.book.send(['01', '02', '03'].map((day) => rerated(`2026-11-${day}`, 'Not Held', 'A')));
  const policy = { thresholds: { feedDays: 3 } };
  const isStopped = ({ summary }: { summary: string }) => summary.includes('from JCR has stopped');
  expect((await desk.ada.post('/policy/trial', policy)).body.alerts.filter(isStopped)).toHaveLength(4);
  await adopt(policy);
  expect((await desk.book.alerts()).filter(isStopped)).toHaveLength(4);
});

test('what the command prints can be edited and given back, and an old version restored', async () => {
  await desk.book.send(registered('007'));
  await adopt({ subjects: { '007': { monitorSteps: 1 } } });
  const policy = (...args: string[]) =>
    notchwatch(['policy', ...args, '--url', desk.url(), '--token', desk.ada.token]);
  const { stdout: printed } = await policy('show');
  expect((await policy('try', fileWith('same.yaml', printed))).stdout).toContain(
    'This is the policy in force',
  );
  const edited = fileWith('edited.yaml', printed.replace('thinMargin: 0.1', 'thinMargin: 0.5'));
  expect((await policy('try', edited)).stdout).toMatch(
    /thinMargin 0.1 to 0.5[^]*1 alert would open, 1 would worsen/,
  );
  expect(await policy('try', fileWith('empty.yaml', ''))).toMatchObject({ status: 1 });

  const defaults = fileWith('defaults.json', (await policy('show', '0', '--json')).stdout);
  expect((await policy('adopt', defaults, '--reason', 'Back')).stdout).toContain(
    '007: monitorSteps no longer 1',
  );
});
