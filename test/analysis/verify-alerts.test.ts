import type { AlertJson, VerificationJson } from '@notchwatch/api';
import { readOnly, type Sql } from '@notchwatch/store';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { verification } from '../../packages/workflow/src/verification/verify.ts';
import { event, registered, report, rerated } from '../support/events.ts';
import { openBook, type Book } from '../support/pipeline.ts';

const TODAY = '2026-12-10';
let book: Book;

// Each fund is rated AA(fp) and holds one bank. F1 to F3 see it fall to BBB, and CALM does not.
beforeAll(async () => {
  book = await openBook(TODAY);
  await book.send(
    ['F1', 'F2', 'F3', 'CALM'].flatMap((id) => [
      registered(id, 'AA(fp)'),
      report(id, '2026-11-30', [[id === 'CALM' ? 'Birch Bank' : 'Alder Bank', 'AA', 1]]),
    ]),
    rerated('2026-12-01', 'Alder Bank', 'BBB'),
  );
});
afterAll(() => book.stop());

/** What `verify` says after a change behind the product's back, which is then rolled back. */
async function after(change: string, today = TODAY): Promise<VerificationJson> {
  return book.pipeline.database.transaction(async (sql: Sql) => {
    await sql.query('SAVEPOINT unchanged');
    await sql.query(change);
    const answer = await verification({ sql, today }, {});
    await sql.query('ROLLBACK TO SAVEPOINT unchanged');
    return answer;
  });
}
const linesOf = ({ failures }: VerificationJson) =>
  failures.map(({ record, subjectId, problem }) => `${subjectId}: ${record} ${problem}`).join('\n');

const DRIFT = "subject_id = 'F1' AND kind = 'scorecard-drift'";
const ANNUAL = "subject_id = 'F1' AND reason = 'annual'";
const copy = (table: string, where: string, changes: object) =>
  `INSERT INTO ${table} SELECT (jsonb_populate_record(own, '${JSON.stringify({ id: 999, ...changes })}')).* FROM ${table} own WHERE ${where}`;

test.each([
  [
    'a deleted alert',
    `DELETE FROM alerts WHERE ${DRIFT}`,
    /F1: alert \d+ is on the audit trail, but is no longer stored/,
  ],
  [
    'an alert cleared while its cause stands',
    `UPDATE alerts SET holding = NULL, status = 'resolved' WHERE ${DRIFT}`,
    /F1: subject F1 has no alert for a critical scorecard-drift/,
  ],
  [
    'an alert resolved by nobody',
    `UPDATE alerts SET status = 'resolved' WHERE ${DRIFT}`,
    /^F1: alert \d+ is resolved, where the audit trail leaves it open$/,
  ],
  [
    'an alert with no cause',
    copy('alerts', DRIFT, { subject_id: 'CALM' }),
    /CALM: alert 999 \(scorecard-drift\) has not cleared, though its cause is gone/,
  ],
  ['a doubled alert', copy('alerts', DRIFT, { holding: null }), /F1: alert 999 doubles alert \d+/],
  [
    'a milder alert',
    `UPDATE alerts SET recommended_rating = 'A(fp)' WHERE ${DRIFT}`,
    /^F1: alert \d+ \(scorecard-drift\) has the recommendedRating "A\(fp\)", where the facts give "BBB\(fp\)"$/,
  ],
  [
    'a missing annual review',
    `DELETE FROM reviews WHERE ${ANNUAL}`,
    /^F1: subject F1 has no review \(annual\)/,
  ],
  [
    'a missing review of serious alerts',
    "DELETE FROM reviews WHERE subject_id = 'F1' AND reason = 'alert'",
    /^F1: subject F1 has no review \(alert\)/,
  ],
  [
    'a review put off',
    `UPDATE reviews SET due_date = '2028-01-15' WHERE ${ANNUAL}`,
    /^F1: review \d+ is due on 2028-01-15, where the policy gives 2027-01-15$/,
  ],
  [
    'a hidden review',
    `UPDATE reviews SET status = 'closed' WHERE ${ANNUAL}`,
    /^F1: review \d+ shows as closed/,
  ],
  ['a doubled review', copy('reviews', ANNUAL, { pending: null }), /^F1: review 999 doubles review \d+$/],
  [
    'a review with no cause',
    copy('reviews', ANNUAL, { occasion: 'launch:2026-01-31', pending: 'launch:2026-01-31' }),
    /^F1: review 999 is open, though nothing calls for it$/,
  ],
])('verify names %s', async (_, change, finding) => {
  const answer = await after(change);
  expect(answer.passed).toBe(false);
  expect(linesOf(answer)).toMatch(finding);
});

test.each([
  ['its rescore', 'stale_version = stale_version + 1'],
  ['its alerts', 'state_version = state_version + 1'],
  ['a deadline that has come', `recheck_on = '${TODAY}'`],
  ['a fact that takes effect today', `wake_on = '${TODAY}'`],
])('a subject that waits for %s is named, and is no failure', async (_, change) => {
  expect(
    await after(`DELETE FROM reviews WHERE ${ANNUAL}; UPDATE subjects SET ${change} WHERE id = 'F1'`),
  ).toMatchObject({ failures: [], waitingCount: 1, waiting: ['F1'] });
});

test('what people do to a healthy book is no finding', async () => {
  async function expectSound(): Promise<void> {
    await book.pipeline.ingestion.catchUp();
    const answer = await readOnly(book.pipeline.database, (sql) => verification({ sql, today: TODAY }, {}));
    expect(answer).toMatchObject({ failures: [], waiting: [] });
  }
  async function handle(subjectId: string, operation: string, more = {}): Promise<void> {
    const [{ id, version }] = await book.alerts({ subjectId, kind: 'scorecard-drift', status: 'all' });
    await book.api.send<AlertJson>('POST', `/alerts/${id}/${operation}`, { version, ...more });
  }

  await handle('F1', 'acknowledge');
  await handle('F2', 'snooze', { until: '2026-12-20', reason: 'The manager is selling' });
  await handle('F3', 'resolve');
  await expectSound();

  await book.send(
    rerated('2026-12-02', 'Alder Bank', 'D'),
    event('redemptions.restricted', '2026-12-03', { subjectId: 'F2', kind: 'gate' }),
  );
  await expectSound();
  const [{ id: load }] = await book.api.list<{ id: string }>('/loads');
  await book.api.send('POST', `/loads/${load}/undo`, { reason: 'A mistyped file' }, { wait: true });
  await expectSound();

  await book.api.send('POST', '/policy', {
    basedOn: 0,
    thresholds: { annualReviewMonths: 6 },
    reason: 'A trial',
  });
  await expectSound();

  const { assessmentId, ratingVersion } = await book.subject('F1');
  await book.api.send('POST', '/subjects/F1/actions', {
    assessmentId,
    ratingVersion,
    action: 'downgrade',
    rating: 'A(fp)',
    reason: 'One step for now',
  });
  await expectSound();

  // An action on one tranche can leave an alert so: answered, with no review held. Reopened, it calls for one.
  await book.pipeline.database.query(
    `UPDATE alerts SET resolution = 'rating-action' WHERE subject_id = 'F3' AND holding IS NOT NULL;
     DELETE FROM reviews WHERE subject_id = 'F3' AND reason = 'alert'`,
  );
  await expectSound();
  await handle('F3', 'reopen');
  await book.restartOn(TODAY);
  await expectSound();
  expect(await book.reviews({ subjectId: 'F3' })).toContainEqual(
    expect.objectContaining({ reason: 'alert' }),
  );

  expect(await book.api.get<VerificationJson>('/verification')).toMatchObject({
    passed: true,
    checked: { reviews: (await book.reviews()).length },
  });
});
