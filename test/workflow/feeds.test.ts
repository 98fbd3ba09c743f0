import { createHmac } from 'node:crypto';
import { startPipeline } from '@notchwatch/host';
import { afterAll, afterEach, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { notchwatchJson } from '../support/cli.ts';
import { event, moneyReport, registered, report, rerated } from '../support/events.ts';
import { eventually } from '../support/eventually.ts';
import { openDesk, type Desk } from './desk.ts';
import { mailReceiver, webhookReceiver } from './receivers.ts';

let desk: Desk;
let web: Awaited<ReturnType<typeof webhookReceiver>>;
let smtp: Awaited<ReturnType<typeof mailReceiver>>;
beforeAll(async () => {
  [web, smtp] = [await webhookReceiver(), await mailReceiver()];
  desk = await openDesk('2026-12-10', {
    smtpUrl: smtp.url,
    smtpFrom: 'watch@example.test',
    publicUrl: 'https://watch.example.test',
  });
});
afterEach(async () => {
  for (const { id } of (await desk.ada.get('/feeds')).items) await desk.ada.call('DELETE', `/feeds/${id}`);
});
afterAll(async () => {
  await desk.stop();
  await Promise.all([web.down(), smtp.down()]);
});

const addFeed = (feed: object) => desk.book.api.send<{ id: string; secret: string }>('POST', '/feeds', feed);
const hook = (name: string, more = {}) =>
  addFeed({ name, channel: 'webhook', url: `${web.url}/${name}`, ...more });
const mailing = (name: string, more = {}) =>
  addFeed({ name, channel: 'mail', to: [`${name}@example.test`], ...more });
const deliveries = async (feedId: string) => (await desk.ada.get(`/deliveries?feedId=${feedId}`)).items;
const itemsAt = (name: string) => web.at(`/${name}`).flatMap(({ body }) => JSON.parse(body).data.items);
const downgrade = (id: string, rating = 'A', date = '2026-12-02') =>
  desk.book.send(rerated(date, `Issuer ${id}`, rating));

/** Until every feed has read the whole trail and sent all that it will, so that silence means something. */
const settled = () =>
  eventually(() =>
    desk.book.pipeline.database.query(
      `SELECT 1 FROM feeds f WHERE position < (SELECT max(position) FROM audit_trail)
         OR EXISTS (SELECT FROM notices WHERE feed_id = f.id AND cardinality(digest_at) = 0)
         OR EXISTS (SELECT FROM deliveries WHERE feed_id = f.id AND status = 'pending' AND NOT paused)`,
    ),
  ).toEqual([]);

describe('webhooks', () => {
  test('are signed as Standard Webhooks says', async () => {
    await desk.fund('W1');
    const { secret } = await hook('signed');
    await downgrade('W1');
    await settled();
    const [{ headers, body }, ...others] = web.at('/signed');
    const signed = `${String(headers['webhook-id'])}.${String(headers['webhook-timestamp'])}.${body}`;
    const key = Buffer.from(secret.replace('whsec_', ''), 'base64');
    expect(headers['webhook-signature']).toBe(
      `v1,${createHmac('sha256', key).update(signed).digest('base64')}`,
    );
    expect([JSON.parse(body), others]).toMatchObject([
      {
        type: 'notification',
        data: {
          items: [
            { type: 'alert.opened', subjectId: 'W1', kind: 'scorecard-drift', recommendedRating: 'A(fp)' },
          ],
        },
      },
      [],
    ]);
    for (const path of ['/feeds', '/audit'])
      expect((await desk.ada.call('GET', path)).text).not.toMatch(/whsec_|\/signed/);
  });

  test('are routed by severity, kind, owner and topic; muted alerts and repeats go nowhere', async () => {
    await desk.fund('R1', { owner: 'Ann' });
    await desk.fund('R2', { owner: 'Ben' });
    await hook('all');
    await hook('critical', { route: { minSeverity: 'critical' } });
    await hook('gates', { route: { kinds: ['redemption-gate'] } });
    await hook('anns', { route: { owners: ['ann'] } });
    await hook('actions', { route: { topics: ['actions'], owners: ['Ben'] } });
    await downgrade('R1');
    await settled();
    await downgrade('R1', 'A+', '2026-12-03');
    await downgrade('R2');
    await desk.book.send(
      registered('R3', 'A-mf', { methodology: 'moodys-mmf' }),
      moneyReport('R3', '2026-11-30'),
      event('redemptions.restricted', '2026-12-01', { subjectId: 'R3', kind: 'gate' }),
    );
    expect(await desk.book.alerts({ subjectId: 'R3', muted: true })).toHaveLength(1);
    await settled();
    await desk.ben.handle((await desk.book.alerts({ subjectId: 'R2' }))[0].id, 'assign', { owner: 'Ann' });
    await desk.ben.act('R2', { action: 'downgrade', rating: 'A(fp)' });
    await settled();
    const told = (name: string) =>
      itemsAt(name)
        .map(({ subjectId, type, kind = '' }) => `${subjectId} ${type} ${kind}`.trim())
        .sort();
    const [first, second, gate] = [
      'R1 alert.opened scorecard-drift',
      'R2 alert.opened scorecard-drift',
      'R3 alert.opened redemption-gate',
    ];
    expect(told('all').filter((line) => !line.includes('data-quality'))).toEqual([first, second, gate]);
    expect([told('critical'), told('gates'), told('actions')]).toEqual([
      [gate],
      [gate],
      ['R2 rating.assigned'],
    ]);
    expect(told('anns')).toEqual([first, 'R2 alert.assigned scorecard-drift']);
  });

  test('one downgrade that hits 200 funds is one group and one notification, with two replicas at work', async () => {
    const ids = Array.from({ length: 200 }, (_, index) => `N${index}`);
    await desk.book.send(
      ids.flatMap((id) => [registered(id, 'AA(fp)'), report(id, '2026-11-30', [['Nettle Bank', 'AA', 100]])]),
    );
    const replica = await startPipeline(desk.book.config, desk.book.pipeline.clock);
    onTestFinished(() => replica.stop());
    await hook('wide');
    await mailing('wide-mail');
    await addFeed({ name: 'wide-slack', channel: 'slack', url: `${web.url}/wide-slack` });
    await desk.book.send(rerated('2026-12-02', 'Nettle Bank', 'A'));
    await settled();
    expect((await desk.vic.get('/alert-groups?search=Nettle')).items).toMatchObject([
      { name: 'Nettle Bank', subjects: 200 },
    ]);
    expect(web.at('/wide')).toHaveLength(1);
    expect(
      itemsAt('wide')
        .map(({ subjectId }): string => subjectId)
        .sort(),
    ).toEqual(ids.toSorted());
    expect(smtp.to('wide-mail@example.test')).toMatchObject([
      { subject: '[notchwatch] Nettle Bank: 200 alerts on 200 subjects' },
    ]);
    expect(web.at('/wide-slack')).toMatchObject([{ body: expect.stringContaining('and 185 more') }]);
  });

  test('a redirect is not followed; the last retry fails in plain sight, and can be sent again', async () => {
    const { id } = await hook('moved');
    web.answers.set('/moved', 307);
    await desk.ada.post(`/feeds/${id}/test`);
    await eventually(() => deliveries(id)).toMatchObject([
      { status: 'pending', attempts: 2, error: expect.stringContaining('307') },
    ]);
    // The pauses add up to hours, so the test goes straight to the last attempt.
    await eventually(() =>
      desk.book.pipeline.database.query(
        `UPDATE deliveries SET attempts = 10, next_attempt_at = now() WHERE next_attempt_at < now() + interval '10 seconds' RETURNING id`,
      ),
    ).toHaveLength(1);
    await desk.ada.call('PATCH', `/feeds/${id}`, { paused: false });
    await eventually(() => deliveries(id)).toMatchObject([
      { status: 'failed', attempts: 11, nextAttemptAt: null },
    ]);
    expect((await desk.ada.get('/feeds')).items).toMatchObject([{ failed: 1 }]);
    expect((await desk.ada.get('/audit?type=delivery.failed')).total).toBe(1);

    web.answers.delete('/moved');
    await desk.ada.post(`/deliveries/${(await deliveries(id))[0].id}/resend`);
    await eventually(() => deliveries(id)).toMatchObject([{ status: 'delivered', error: null }]);
    expect(new Set(web.at('/moved').map(({ headers }) => headers['webhook-id'])).size).toBe(1);
    expect(web.at('/elsewhere')).toEqual([]);
  });

  test("Retry-After holds all of a feed's deliveries, until an admin sends one again", async () => {
    const { id } = await hook('busy');
    web.answers.set('/busy', (response) =>
      response.writeHead(429, { 'retry-after': '600' }).write('private'),
    );
    await desk.ada.post(`/feeds/${id}/test`);
    await eventually(() => deliveries(id)).toMatchObject([
      { status: 'pending', error: 'The receiver answered 429, and asked for a wait of 600 s.' },
    ]);
    const [first] = await deliveries(id);
    expect(Date.parse(first.nextAttemptAt) - Date.parse(first.createdAt)).toBeGreaterThanOrEqual(600_000);

    web.answers.delete('/busy');
    const other = await hook('idle');
    for (const feed of [id, other.id]) await desk.ada.post(`/feeds/${feed}/test`);
    await eventually(() => deliveries(other.id)).toMatchObject([{ status: 'delivered' }]);
    expect(await deliveries(id)).toMatchObject([{ attempts: 0 }, { attempts: 1 }]);
    await desk.ada.post(`/deliveries/${first.id}/resend`);
    await settled();
    expect(web.at('/busy')).toHaveLength(3);
  });

  test('a card that Teams drops behind a 200 is sent again, and an endless answer is not read', async () => {
    const { id } = await notchwatchJson(
      ['feeds', 'add', 'teams', '--teams', `${web.url}/teams`, '--url', desk.url()],
      { env: { NOTCHWATCH_TOKEN: desk.ada.token } },
    );
    web.answers.set('/teams', (response) => {
      if (web.at('/teams').length === 1) response.end('Microsoft Teams endpoint returned HTTP error 429');
      else response.write('1'.repeat(100_000));
    });
    await desk.ada.post(`/feeds/${id}/test`);
    await eventually(() => deliveries(id)).toMatchObject([{ status: 'delivered', attempts: 2 }]);
    expect(JSON.parse(web.at('/teams')[1].body).attachments[0].content.type).toBe('AdaptiveCard');
  });

  test('a feed that cannot work is refused', async () => {
    for (const feed of [
      { channel: 'webhook', url: 'not a url' },
      { channel: 'webhook', url: web.url.replace('//', '//name:word@') },
      { channel: 'webhook', to: ['a@example.test'] },
      { channel: 'mail', to: ['a@example.test\r\nBcc: b@example.test'] },
      { channel: 'mail', to: ['a@example.test'], digestAt: ['25:00'] },
    ]) {
      expect((await desk.ada.post('/feeds', { name: 'bad', ...feed })).status).toBe(400);
    }
  });
});

test('receivers that are down get everything, once, when they come back, although notchwatch restarted', async () => {
  await desk.fund('D1');
  const feeds = [await hook('outage'), await mailing('outage-mail')];
  await Promise.all([web.down(), smtp.down()]);
  await downgrade('D1');
  for (const { id } of feeds)
    await eventually(() => deliveries(id)).toMatchObject([
      { status: 'pending', error: expect.stringContaining('ECONNREFUSED') },
    ]);
  await desk.restartOn('2026-12-10');
  await Promise.all([web.up(), smtp.up()]);
  await settled();
  expect(itemsAt('outage')).toMatchObject([{ subjectId: 'D1' }]);
  expect(smtp.to('outage-mail@example.test')).toMatchObject([
    { text: expect.stringContaining('Indicated A(fp) is below the assigned AA(fp)') },
  ]);
});

test('mail is tried again after a 4xx, only for those who lack it, and never after a 5xx', async () => {
  const at = (name: string) => `${name}@Example.test`;
  const lists = [['ready', 'greylisted', 'gone'], ['full', 'left'], ['unknown']];
  for (const [name, code] of Object.entries({
    greylisted: 451,
    gone: 550,
    full: 452,
    left: 550,
    unknown: 550,
  }))
    smtp.replies.set(at(name).toLowerCase(), [code]);
  const outcomes: object[] = [];
  async function send(names: string[]) {
    const { id } = await mailing(names[0], { to: names.map(at) });
    await desk.ada.post(`/feeds/${id}/test`);
    return id;
  }
  const ids = await Promise.all(lists.map(send));
  await settled();
  smtp.replies.set('DATA', [451, 554]);
  ids.push(await send(['spurned']));
  await settled();
  for (const id of ids) outcomes.push(...(await deliveries(id)));
  expect(outcomes).toMatchObject([
    { status: 'delivered', attempts: 2, error: `The mail server refused ${at('gone')}.` },
    { status: 'delivered', attempts: 2, error: `The mail server refused ${at('left')}.` },
    { status: 'failed', attempts: 1, error: expect.stringContaining('550') },
    { status: 'failed', attempts: 2, error: expect.stringContaining('554') },
  ]);
  expect(lists.flat().map((name) => smtp.to(at(name).toLowerCase()).length)).toEqual([1, 1, 0, 1, 0, 0]);
});

test('names stay text in mail and in Slack', async () => {
  await desk.fund('T1', { name: '=1+1 <script>alert(1)</script> <!channel>\r\nBcc: spy@example.test' });
  await mailing('text');
  await addFeed({ name: 'slack', channel: 'slack', url: `${web.url}/slack` });
  await downgrade('T1');
  await settled();
  const [mail] = smtp.to('text@example.test');
  expect(mail.subject).toContain('=1+1 <script>alert(1)</script> <!channel> Bcc: spy@example.test');
  expect([mail.from?.text, smtp.to('spy@example.test'), mail.headers.has('bcc')]).toEqual([
    'watch@example.test',
    [],
    false,
  ]);
  expect(mail.html).toContain('&#60;script&#62;');
  expect(mail.html).not.toContain('<script');
  expect(mail.html).toContain('href="https://watch.example.test/subjects/T1"');
  const { text } = JSON.parse(web.at('/slack')[0].body);
  expect(text).toContain('&lt;script&gt;alert(1)&lt;/script&gt; &lt;!channel&gt;');
  expect(text).not.toContain('<!channel>');
});

test('a digest gathers until its time, which may pass while notchwatch is down; a paused feed holds', async () => {
  for (const id of ['G1', 'G2']) await desk.fund(id);
  await mailing('digest', { digestAt: ['08:00'] });
  const paused = await hook('paused', { paused: true });
  await downgrade('G1');
  await downgrade('G2');
  await settled();
  expect([smtp.to('digest@example.test'), web.at('/paused')]).toEqual([[], []]);
  await desk.restartOn('2026-12-12');
  await eventually(() => smtp.to('digest@example.test')).toMatchObject([
    { subject: '[notchwatch] Digest: 2 alerts on 2 subjects' },
  ]);
  await desk.ada.call('PATCH', `/feeds/${paused.id}`, { paused: false });
  await settled();
  expect(itemsAt('paused')).toMatchObject([{ subjectId: 'G1' }, { subjectId: 'G2' }]);
  expect(smtp.to('digest@example.test')).toHaveLength(1);
});
