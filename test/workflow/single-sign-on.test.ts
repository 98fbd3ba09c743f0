import { serveApi } from '@notchwatch/host';
import { loadConfig, type Config } from '@notchwatch/runtime';
import { countAttempt, SYSTEM } from '@notchwatch/store';
import { signInProvided } from '@notchwatch/workflow';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { clientOf, openDesk, type Desk } from './desk.ts';
import { webhookReceiver } from './receivers.ts';

let desk: Desk;
beforeAll(async () => void (desk = await openDesk('2026-12-10')));
afterAll(() => desk.stop());

const ISSUER = 'https://login.example.test';
const GROUPS = { viewer: ['staff'], analyst: ['risk'], admin: ['platform'] };

/** Carries on from where the provider has vouched for someone. The browser's test covers the way there. */
async function signOn(subject: string, name: string, groups?: string[], issuer = ISSUER) {
  const person = { issuer, subject, names: [name], groups };
  const { secret, session } = await signInProvided(desk.book.pipeline, person, GROUPS, '192.0.2.1');
  const headers = { cookie: `notchwatch_session=${secret}`, 'x-csrf-token': session.csrfToken ?? '' };
  return { ...session, ...clientOf(desk.url, headers) };
}
const userNamed = async (wanted: string) =>
  (await desk.ada.get('/users')).items.find(({ name }: { name: string }) => name === wanted);
const statusOf = async ({ call }: Pick<Desk['ada'], 'call'>) => (await call('GET', '/session')).status;

async function served(access: Partial<Config>) {
  const server = await serveApi({ ...desk.book.pipeline, access }, '127.0.0.1', [0]);
  onTestFinished(() => server.stop());
  return clientOf(() => server.url);
}

describe('users of single sign-on', () => {
  test('are known by issuer and subject, and never take over a user of the same name', async () => {
    const twice = await Promise.all([signOn('a', 'ADA', ['staff']), signOn('a', 'ADA', ['staff'])]);
    expect(twice).toMatchObject([{ name: 'ADA (SSO)', role: 'viewer' }, { name: 'ADA (SSO)' }]);
    expect((await signOn('a', 'Renamed', ['staff'])).name).toBe('ADA (SSO)');
    expect((await signOn('a', 'Ada', ['staff'], 'https://other.example.test')).name).toBe('Ada (SSO 2)');
    expect(await userNamed('Ada')).toMatchObject({ role: 'admin', issuer: null });
    for (const name of [SYSTEM, 'token:loader', 'A\u202eda'])
      expect((await signOn(name, name, ['staff'])).name).toMatch(/^user-\w{8}$/);
  });

  test('in no mapped group get no user, or lose their sessions and tokens until they are in one again', async () => {
    for (const groups of [undefined, [], ['Risk']])
      await expect(signOn('k', 'Kim', groups)).rejects.toMatchObject({ code: 'sign-in-refused' });
    expect(await userNamed('Kim')).toBeUndefined();

    const kim = await signOn('k', 'Kim', ['staff', 'platform']);
    const { token } = (await kim.post('/tokens', { name: 'laptop', role: 'admin', user: 'Kim' })).body;
    const laptop = clientOf(desk.url, { authorization: `Bearer ${token}` });
    await expect(signOn('k', 'Kim', [])).rejects.toThrow('no group');
    expect([await statusOf(kim), await statusOf(laptop)]).toEqual([401, 401]);
    await signOn('k', 'Kim', ['staff']);
    expect([await statusOf(kim), (await laptop.get('/session')).role]).toEqual([401, 'viewer']);
  });

  test('have no way in that avoids the provider, and stay out when disabled', async () => {
    const lee = await signOn('l', 'Lee', ['platform']);
    const path = `/users/${(await userNamed('Lee')).id}`;
    const password = 'a long enough password';
    for (const answer of [
      await lee.call('PUT', '/session/password', { password }),
      await lee.call('PATCH', path, { password }),
      await lee.call('PATCH', path, { role: 'viewer' }),
      await lee.post(`${path}/link`),
    ])
      expect(answer.body.code).toBe('value-refused');
    const lastLocal = await lee.call('PATCH', `/users/${(await userNamed('Ada')).id}`, { disabled: true });
    expect(lastLocal.body.code).toBe('last-admin');

    await desk.ada.call('PATCH', path, { disabled: true });
    await expect(signOn('l', 'Lee', ['platform'])).rejects.toThrow('disabled');
    expect(await statusOf(lee)).toBe(401);
  });

  test('cannot approve their own action under a new name, or as their local namesake', async () => {
    await desk.ada.call('PATCH', '/settings', { requireApproval: true });
    await desk.fund('S1');
    const ann = await signOn('n', 'Ann', ['risk']);
    const proposed = await ann.act('S1', { action: 'downgrade', rating: 'A(fp)', reason: 'Weak controls.' });
    const approve = `/approvals/${proposed.body.approval.id}/approve`;
    for (const same of [await signOn('n', 'Annabel', ['risk']), desk.ann])
      expect((await same.post(approve)).body.code).toBe('second-person-needed');
    expect((await (await signOn('m', 'Max', ['risk'])).post(approve)).status).toBe(200);
  });
});

test('a wrong issuer stops the start, and a provider that is down does not', async () => {
  const web = await webhookReceiver();
  onTestFinished(() => web.down());
  const config = loadConfig(
    {},
    {
      NOTCHWATCH_PUBLIC_URL: desk.url(),
      NOTCHWATCH_OIDC_ISSUER: web.url,
      NOTCHWATCH_OIDC_CLIENT_ID: 'notchwatch',
      NOTCHWATCH_OIDC_VIEWER_GROUPS: 'staff',
    },
  );
  const answer = (how: Parameters<typeof web.answers.set>[1]) =>
    web.answers.set('/.well-known/openid-configuration', how);
  const describeAs = (issuer: string) =>
    answer((response) =>
      response
        .setHeader('content-type', 'application/json')
        .end(JSON.stringify({ issuer, authorization_endpoint: `${web.url}/auth` })),
    );
  answer(404);
  await expect(served(config)).rejects.toThrow(/^NOTCHWATCH_OIDC_ISSUER: .*404/);
  describeAs(`${web.url}/other`);
  await expect(served(config)).rejects.toThrow(/^NOTCHWATCH_OIDC_ISSUER: .*does not match/);

  answer(503);
  const api = await served(config);
  expect((await api.post('/session/sso')).body).toMatchObject({
    code: 'source-unavailable',
    error: expect.stringContaining('503'),
  });
  describeAs(web.url);
  expect((await api.post('/session/sso')).body.url).toContain(`${web.url}/auth?`);
});

test("one address's wrong passwords shut out no other behind a trusted proxy, and no other proxy is believed", async () => {
  const password = 'a long enough password';
  await desk.ada.post('/users', { name: 'Pat', role: 'viewer', password });
  const { database, clock } = desk.book.pipeline;
  // Hashing a hundred passwords would take half a minute, so all but the last are only counted.
  for (let tries = 0; tries < 99; tries++) await countAttempt(database, 'address:192.0.2.66', clock());
  const behind = await served({ trustedProxies: ['127.0.0.0/8', '10.0.0.1'] });
  const from = async (api: typeof behind, forwarded: string, name = 'Pat') =>
    (await api.call('POST', '/session', { name, password }, { 'x-forwarded-for': forwarded })).status;

  expect(await from(behind, '192.0.2.66', 'Nobody')).toBe(401);
  for (const same of ['192.0.2.66', '192.0.2.1, 192.0.2.66', '192.0.2.66:5123, 10.0.0.1:80'])
    expect(await from(behind, same), same).toBe(429);
  expect(await from(behind, '192.0.2.67')).toBe(200);
  expect(await from(behind, 'unknown')).toBe(200);
  expect(await from(desk.nobody, '192.0.2.66')).toBe(200);
  const { items } = await desk.ada.get('/audit?type=session.opened&actor=Pat');
  expect(items.map(({ data }: { data: { address: string } }) => data.address).sort()).toEqual([
    '127.0.0.1',
    '127.0.0.1',
    '192.0.2.67',
  ]);
});
