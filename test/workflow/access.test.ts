import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { clientOf, openDesk, statusesOf, type Desk } from './desk.ts';

let desk: Desk;
beforeAll(async () => void (desk = await openDesk('2026-12-10')));
afterAll(() => desk.stop());

const PASSWORD = 'correct horse battery';

async function signIn(credentials: object) {
  const answer = await desk.nobody.post('/session', credentials);
  const cookie = answer.headers.get('set-cookie')?.split(';')[0] ?? '';
  return {
    ...answer,
    cookie,
    browser: clientOf(desk.url, { cookie, 'x-csrf-token': answer.body.csrfToken ?? '' }),
  };
}
const addUser = async (name: string, password?: string) =>
  (await desk.ada.post('/users', { name, role: 'analyst', password })).body.id;

describe('every route in the OpenAPI document', () => {
  const PUBLIC = [
    'GET /health',
    'GET /openapi.json',
    'POST /session',
    ...['GET', 'POST', 'PUT'].map((method) => `${method} /session/sso`),
  ];
  /** Changes that touch only the caller's own session or inbox, and questions that are too long for a query string. */
  const HARMLESS =
    /^(DELETE \/session|PUT \/session\/password|POST \/inbox\/visit|PUT \/inbox\/filters|POST .*\/(what-if|comparison))$/;
  const ADMINS_ONLY = / \/(users|tokens|feeds|deliveries)\b|^PATCH \/settings/;
  const INTAKE = /^POST \/(events|uploads)$/;

  test('turns away a caller with no token, and each role that it does not name', async () => {
    const { paths } = await desk.nobody.get('/openapi.json');
    const routes = Object.entries<Record<string, { 'x-roles'?: string[]; summary?: string }>>(paths).flatMap(
      ([path, methods]) =>
        Object.entries(methods).map(([method, operation]) => ({
          method: method.toUpperCase(),
          path: path.replace('/api/v1', ''),
          ...operation,
        })),
    );
    expect(routes.length).toBeGreaterThan(50);
    const callers = {
      viewer: desk.vic,
      analyst: desk.ann,
      admin: desk.ada,
      ingest: desk.loader,
      data: await desk.member('prices', 'data', false),
    };

    for (const { method, path, summary, 'x-roles': roles = [] } of routes) {
      const route = `${method} ${path}`;
      async function call(headers: Record<string, string>) {
        const response = await fetch(`${desk.url()}/api/v1${path.replace(/\{\w+\}/g, '999999')}`, {
          method,
          headers,
        });
        await response.body?.cancel();
        expect(response.headers.get('content-security-policy'), route).toContain("default-src 'none'");
        expect(response.status, route).toBeLessThan(500);
        return response.status;
      }
      expect(summary, route).toBeTruthy();
      if (PUBLIC.includes(route)) {
        expect([401, 403], route).not.toContain(await call({}));
        continue;
      }
      expect([await call({}), await call({ authorization: 'Bearer nw_unknown' })], route).toEqual([401, 401]);
      const admitted: string[] = [];
      for (const [role, { headers }] of Object.entries(callers))
        if (![401, 403].includes(await call(headers))) admitted.push(role);
      expect(admitted.sort(), route).toEqual(roles.toSorted());

      // What the roles mean, whatever a route says of itself.
      expect(admitted, route).toContain('admin');
      if (method !== 'GET' && !HARMLESS.test(route)) expect(admitted, route).not.toContain('viewer');
      if (!INTAKE.test(route)) expect(admitted, route).not.toContain('ingest');
      if (!INTAKE.test(route)) expect(admitted, route).not.toContain('data');
      if (ADMINS_ONLY.test(route)) expect(admitted, route).toEqual(['admin']);
    }
  });

  test('the policy allows nothing inline and nothing from elsewhere, outside the API too', async () => {
    for (const path of ['/', '/no/such/page']) {
      const policy = (await fetch(desk.url() + path)).headers.get('content-security-policy');
      expect(policy).toMatch(/script-src 'self';.*style-src 'self';.*frame-ancestors 'none'/);
      expect(policy).not.toMatch(/unsafe|https?:|\*/);
    }
  });
});

describe('tokens', () => {
  test('can be revoked, and never outrank or outlast their user', async () => {
    const cal = await desk.member('Cal', 'analyst');
    const { id } = (await desk.ada.get('/users')).items.find(({ name }: { name: string }) => name === 'Cal');
    const change = (body: object) => desk.ada.call('PATCH', `/users/${id}`, body);
    expect((await desk.ada.post('/tokens', { name: 'more', role: 'admin', user: 'Cal' })).status).toBe(422);
    await change({ role: 'viewer' });
    expect(await cal.get('/session')).toMatchObject({ name: 'Cal', role: 'viewer' });
    await change({ disabled: true });
    expect((await cal.call('GET', '/alerts')).status).toBe(401);
    await change({ disabled: false });
    expect((await cal.call('GET', '/alerts')).status).toBe(200);
    await desk.ada.call('DELETE', `/tokens/${cal.tokenId}`);
    expect((await cal.call('GET', '/alerts')).status).toBe(401);
  });

  test('cannot pass for a user, nor a user for another; the last admin stays', async () => {
    expect((await (await desk.member('Ann', 'analyst', false)).get('/session')).name).toBe('token:Ann');
    const statuses = [];
    for (const name of ['ANN', 'Ａｎｎ', 'token:Ann', 'notchwatch', 'An\u200bn'])
      statuses.push((await desk.ada.post('/users', { name, role: 'viewer' })).status);
    expect(statuses).toEqual([409, 409, 400, 400, 400]);
    expect((await desk.ada.call('PATCH', '/users/1', { role: 'viewer' })).status).toBe(409);
  });
});

describe('signing in', () => {
  test('gives a cookie that scripts cannot read, and a change also needs the CSRF token', async () => {
    await addUser('Dee', PASSWORD);
    const { headers, cookie, browser } = await signIn({ name: 'dee', password: PASSWORD });
    expect(headers.get('set-cookie')).toMatch(/HttpOnly; SameSite=Strict/);
    const other = await signIn({ name: 'Dee', password: PASSWORD });
    const forged = clientOf(desk.url, { cookie });
    expect((await forged.get('/session')).name).toBe('Dee');
    expect((await forged.call('DELETE', '/session')).status).toBe(403);
    expect(
      (await forged.call('DELETE', '/session', undefined, { 'x-csrf-token': other.body.csrfToken })).status,
    ).toBe(403);
    expect(
      (
        await desk.nobody.call(
          'POST',
          '/session',
          { name: 'Dee', password: PASSWORD },
          { 'sec-fetch-site': 'cross-site' },
        )
      ).status,
    ).toBe(403);
    expect((await browser.call('DELETE', '/session')).status).toBe(204);
    expect((await browser.call('GET', '/session')).status).toBe(401);
  });

  test('a link works once, and lets its user set a password, which ends their other sessions', async () => {
    const id = await addUser('Eve');
    const link = async () => ({ code: (await desk.ada.post(`/users/${id}/link`)).body.code });
    expect((await signIn({ name: 'Eve', password: '' })).status).toBe(401);
    const elsewhere = await signIn(await link());
    const code = await link();
    const both = await Promise.all([signIn(code), signIn(code)]);
    expect(statusesOf(both)).toEqual([200, 401]);
    const { browser } = both.find(({ status }) => status === 200) ?? both[0];
    const set = async (body: object) => (await browser.call('PUT', '/session/password', body)).status;
    expect([
      await set({ password: 'short' }),
      await set({ password: PASSWORD }),
      await set({ password: `${PASSWORD}!` }),
    ]).toEqual([400, 200, 422]);
    expect((await elsewhere.browser.call('GET', '/session')).status).toBe(401);
    expect((await signIn({ name: 'Eve', password: PASSWORD })).status).toBe(200);
  });

  test('no password, token, cookie or code is stored', async () => {
    const id = await addUser('Fay', PASSWORD);
    const { cookie } = await signIn({ name: 'Fay', password: PASSWORD });
    await signIn({ name: PASSWORD, password: 'Fay' });
    const { code } = (await desk.ada.post(`/users/${id}/link`)).body;
    const tables = ['users', 'sessions', 'sign_in_links', 'sign_in_attempts', 'api_tokens', 'audit_trail'];
    const stored = JSON.stringify(
      await desk.book.pipeline.database.query(
        tables.map((table) => `SELECT t::text FROM ${table} t`).join(' UNION ALL '),
      ),
    );
    expect(stored).toContain('scrypt$');
    for (const secret of [PASSWORD, desk.ann.token, cookie.split('=')[1], code])
      expect(stored).not.toContain(secret);
  });

  test('ten wrong passwords, even at once, shut a name out for a while; sessions and links expire', async () => {
    const id = await addUser('Gus', PASSWORD);
    const { browser } = await signIn({ name: 'Gus', password: PASSWORD });
    const { code } = (await desk.ada.post(`/users/${id}/link`)).body;
    const tries = await Promise.all(
      Array.from({ length: 12 }, () => signIn({ name: 'Gus', password: 'wrong' })),
    );
    expect(statusesOf(tries)).toEqual([...Array.from({ length: 10 }, () => 401), 429, 429]);
    const right = await signIn({ name: 'GUS', password: PASSWORD });
    expect([right.status, right.headers.get('retry-after')]).toEqual([429, '900']);

    await desk.restartOn('2026-12-12');
    expect([(await browser.call('GET', '/session')).status, (await signIn({ code })).status]).toEqual([
      401, 401,
    ]);
    expect((await signIn({ name: 'Gus', password: PASSWORD })).status).toBe(200);
  });
});
