import type { AlertJson, SubjectJson } from '@notchwatch/api';
import { serveApi } from '@notchwatch/host';
import { outcomesOf } from '@notchwatch/methodologies';
import { Webhook } from 'standardwebhooks';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { notchwatch } from '../support/cli.ts';
import { rerated } from '../support/events.ts';
import { eventually } from '../support/eventually.ts';
import { openBook, type Book } from '../support/pipeline.ts';
import { clientOf } from '../workflow/desk.ts';
import { webhookReceiver } from '../workflow/receivers.ts';
import { recordOf, restore } from './recorded.ts';
import { pathsIn } from './surface.ts';

const RELEASE = '0.1.0-aed824d';
const CORRECTED = 'A corrected rule moved the outcome';
const { rows, contents, keys } = recordOf(RELEASE);
const oldAlerts: AlertJson[] = contents['/alerts'];
const subjectIds = (contents['/subjects'] as SubjectJson[]).map(({ subjectId }) => subjectId);
const isCorrected = (subjectId: string) => subjectId.startsWith('STALE') || subjectId === 'SME-1';
/** The deal's fall makes its drift and Monitor alerts worse, which reopens them. */
const isWorsened = ({ subjectId, kind }: AlertJson) =>
  subjectId === 'SME-1' && (kind === 'scorecard-drift' || kind === 'monitor-placement');
const oldAssessment = (subjectId: string) => contents[`/subjects/${subjectId}`].assessment;

// The cases share one book, and those that change it come last.
describe('a book of 0.1.0, opened with workers', () => {
  let book: Book;
  let server: Awaited<ReturnType<typeof serveApi>>;
  const as = (name: string) => clientOf(() => server.url, { authorization: `Bearer ${keys.tokens[name]}` });

  beforeAll(async () => {
    book = await openBook('2026-12-10', { databaseUrl: (await restore(RELEASE)).databaseUrl });
    await book.pipeline.ingestion.catchUp();
    server = await serveApi(book.pipeline, '127.0.0.1', [0]);
  });
  afterAll(async () => {
    await server.stop();
    await book.stop();
  });

  test('every subject is rescored, and keeps the names of its metrics', async () => {
    for (const subjectId of subjectIds) {
      const [was, { assessment }] = [oldAssessment(subjectId), await book.subject(subjectId)];
      expect(Number(assessment.methodologyVersion)).toBeGreaterThan(Number(was.methodologyVersion));
      expect(pathsIn(assessment.metrics, subjectId)).toEqual(
        expect.arrayContaining(pathsIn(was.metrics, subjectId)),
      );
    }
  });

  // A quarter at BBB and the rest at AA score (2.153 + 3 × 0.328) ÷ 4 = 0.784, which is A(fp).
  test.each(['STALE', 'STALE-UNRATED'])(
    '%s falls, and its alert blames the corrected rule',
    async (subjectId) => {
      expect(oldAssessment(subjectId).outcome).toBe('AA(fp)');
      expect((await book.subject(subjectId)).outcome).toBe('A(fp)');
      const told = (await book.alerts({ subjectId })).filter(({ summary }) => summary.includes(CORRECTED));
      expect(told).toMatchObject([
        {
          status: 'open',
          summary: expect.stringContaining(`${CORRECTED} from AA(fp) to A(fp)`),
          ...(subjectId === 'STALE' && { kind: 'scorecard-drift', recommendedRating: 'A(fp)' }),
        },
      ]);
    },
  );

  // Its defaults are 6.3% against a base case of 0.7%, and 0.1.0 re-based the rate by less than two.
  test('SME-1 falls at the pace of its defaults, and its acknowledged alerts reopen with their owner', async () => {
    expect(oldAssessment('SME-1').outcome).toBe('AAA');
    expect((await book.subject('SME-1')).outcome).not.toBe('AAA');
    for (const { id, kind } of oldAlerts.filter(isWorsened))
      expect(await book.api.get(`/alerts/${id}`)).toMatchObject({
        status: 'open',
        owner: 'Ann',
        ...(kind === 'scorecard-drift' && { summary: expect.stringContaining(CORRECTED) }),
      });
  });

  test('the command `why` blames it too', async () => {
    const answer = await notchwatch(['why', 'STALE', '--url', server.url], {
      env: { NOTCHWATCH_TOKEN: keys.tokens.Ann },
    });
    expect(answer.status).toBe(0);
    expect(answer.stdout.replace(/\s+/g, ' ')).toContain(CORRECTED);
  });

  test('no other outcome moves, and nothing says that one did', async () => {
    for (const subjectId of subjectIds.filter((id) => !isCorrected(id))) {
      const { assessment } = await book.subject(subjectId);
      expect(outcomesOf(assessment), subjectId).toEqual(outcomesOf(oldAssessment(subjectId)));
      expect(JSON.stringify(await book.alerts({ subjectId, status: 'all' }))).not.toMatch(/corrected rule/i);
      const why = await as('Ann').call('GET', `/subjects/${subjectId}/why`);
      expect(why.status, why.text).toBe(200);
      expect(why.text).not.toMatch(/corrected rule/i);
    }
  });

  test.each(['acknowledged', 'snoozed', 'resolved'])(
    'alerts that were %s stay so, and are not raised again',
    async (status) => {
      const handled = oldAlerts.filter((alert) => alert.status === status && !isWorsened(alert));
      expect(handled).not.toEqual([]);
      for (const { id, owner } of handled)
        expect(await book.api.get(`/alerts/${id}`)).toMatchObject({ id, status, ...(owner && { owner }) });
      const isNew = ({ id }: AlertJson) => !oldAlerts.some((old) => old.id === id);
      const again = (await book.alerts())
        .filter(isNew)
        .filter(
          ({ subjectId, kind, details }) =>
            !subjectId.startsWith('STALE') &&
            handled.some(
              (old) => old.subjectId === subjectId && old.kind === kind && old.details.code === details.code,
            ),
        );
      expect(again).toEqual([]);
    },
  );

  test('`verify` passes, and counts the old assessments as not recomputed', async () => {
    expect(await book.api.get('/verification')).toMatchObject({
      passed: true,
      failures: [],
      notRecomputedCount: rows.assessments,
    });
  });

  test('passwords and tokens still work, and a revoked token does not', async () => {
    const signIn = await clientOf(() => server.url).post('/session', {
      name: 'Ben',
      password: keys.password,
    });
    expect(signIn.status, signIn.text).toBe(200);
    expect((await as('Ben').call('GET', '/subjects')).status).toBe(200);
    expect((await as('Vic').call('GET', '/subjects')).status).toBe(401);
  });

  test('a feed goes on where it stopped, and signs with the same secret', async () => {
    const receiver = await webhookReceiver();
    onTestFinished(() => receiver.down());
    await book.api.send('PATCH', `/feeds/${keys.webhook.id}`, { url: receiver.url, paused: false });
    await book.send(rerated('2026-12-09', 'Kitahama Trust Bank', 'BB'));
    const heard = () => receiver.at('/').flatMap(({ body }) => JSON.parse(body).data.items as AlertJson[]);
    await eventually(heard).toEqual(
      expect.arrayContaining(
        ['STALE', 'F1'].map((subjectId) => expect.objectContaining({ subjectId, kind: 'scorecard-drift' })),
      ),
    );
    expect(heard().filter(({ id }) => oldAlerts.some((old) => old.id === id && !isWorsened(old)))).toEqual(
      [],
    );
    for (const { body, headers } of receiver.at('/'))
      new Webhook(keys.webhook.secret).verify(body, headers as Record<string, string>);
  });
});
