import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { request as forward } from 'node:http';
import { createServer } from 'node:https';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { pipeline } from 'node:stream';
import { expect, onTestFinished, test } from 'vitest';
import { launch, newFolder } from '../support/cli.ts';
import { forwardProxy } from '../support/forward-proxy.ts';
import { CLIENT, openIdProvider } from '../support/identity-provider.ts';
import { newDatabase } from '../support/pipeline.ts';
import { clientOf } from '../workflow/desk.ts';
import { answer, fill, newContext, press, rows, textOf, useBrowser } from './browser.ts';

useBrowser();

const TOKEN = 'a-token-for-the-sign-on-test';

/** Two API replicas behind a proxy that ends TLS, and a provider on another site that they reach through an outgoing proxy. */
async function openCompany(people: Record<string, object>) {
  const cwd = newFolder();
  const making =
    'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -subj /CN=localhost -addext subjectAltName=DNS:localhost,IP:127.0.0.1 -keyout key.pem -out cert.pem';
  execFileSync('openssl', making.split(' '), { cwd, stdio: 'pipe' });
  async function listen(host: string) {
    const [key, cert] = ['key.pem', 'cert.pem'].map((file) => readFileSync(join(cwd, file)));
    const server = createServer({ key, cert }).listen(0, '127.0.0.1');
    await once(server, 'listening');
    onTestFinished(() => server.close().closeAllConnections());
    return { server, url: `https://${host}:${(server.address() as AddressInfo).port}` };
  }
  const [front, provider, outgoing] = [
    await listen('127.0.0.1'),
    await listen('localhost'),
    await forwardProxy(),
  ];
  onTestFinished(() => outgoing.stop());
  provider.server.on('request', openIdProvider(provider.url, `${front.url}/signed-in`, people));

  const env = {
    DATABASE_URL: await newDatabase(),
    NOTCHWATCH_TOKEN: TOKEN,
    NOTCHWATCH_PUBLIC_URL: front.url,
    NOTCHWATCH_TRUSTED_PROXIES: '127.0.0.1',
    NOTCHWATCH_OIDC_ISSUER: provider.url,
    NOTCHWATCH_OIDC_CLIENT_ID: CLIENT.client_id,
    NOTCHWATCH_OIDC_CLIENT_SECRET: CLIENT.client_secret,
    NOTCHWATCH_OIDC_ANALYST_GROUPS: 'Credit Risk',
    NOTCHWATCH_OIDC_ADMIN_GROUPS: 'Platform',
    NODE_EXTRA_CA_CERTS: join(cwd, 'cert.pem'),
    HTTPS_PROXY: outgoing.url,
  };
  const replica = async () =>
    (
      await launch(['serve', 'api', '--port', '0', '--metrics-port', '0'], { cwd, env }).printed(
        /listening on (\S+)/,
      )
    )[1];
  const replicas = await Promise.all([replica(), replica()]);
  front.server.on('request', (request, response) => {
    const { method, url } = request;
    const headers = { ...request.headers, 'x-forwarded-for': '192.0.2.7', 'x-forwarded-proto': 'https' };
    // A sign-in is begun by POST and finished by PUT, so no replica sees both.
    const onward = forward(replicas[method === 'PUT' ? 1 : 0] + url, { method, headers }, (reply) =>
      pipeline(reply, response.writeHead(reply.statusCode ?? 502, reply.headers), () => {}),
    );
    request.pipe(onward.on('error', () => response.destroy()));
  });
  const admin = clientOf(() => replicas[0], { authorization: `Bearer ${TOKEN}` });
  return { url: front.url, issuer: provider.url, outgoing, admin };
}

test("people sign in at the company's provider, and their groups decide what they may do", async () => {
  const ann = { preferred_username: 'Ann', groups: ['Staff', 'Credit Risk'] };
  const { url, issuer, outgoing, admin } = await openCompany({ 'id-1': ann });
  const context = await newContext({ baseURL: url, ignoreHTTPSErrors: true });
  const page = await context.newPage();
  const shows = (text: string | RegExp) => textOf(page.locator('body')).toMatch(text);
  const signOn = () => press(page, 'Use single sign-on');
  const signOut = () => Promise.all([page.waitForEvent('load'), press(page, 'Sign out')]);
  async function beAtProvider(subject: string) {
    await fill(page, { Subject: subject });
    await press(page, 'Continue');
  }
  /** Begins a sign-in, and goes to the provider with one parameter changed. */
  async function signOnWith(name: string, value: string) {
    const address = new URL((await (await context.request.post('/api/v1/session/sso')).json()).url);
    address.searchParams.set(name, value);
    await page.goto(address.href);
  }

  await page.goto('/account');
  await signOn();
  await beAtProvider('');
  await shows('Single sign-on did not succeed (access_denied)');
  await signOn();
  await beAtProvider('id-1');
  await shows(/Your role is analyst.*You use single sign-on/);
  expect(page.url()).toBe(`${url}/account`);
  expect(await context.cookies(url)).toMatchObject([
    { name: 'notchwatch_session', secure: true, httpOnly: true },
  ]);
  expect((await admin.get('/audit?type=session.opened')).items).toMatchObject([
    { actor: 'Ann', data: { issuer, address: '192.0.2.7' } },
  ]);
  expect(new Set(outgoing.asked)).toEqual(new Set([`CONNECT ${new URL(issuer).host}`]));

  // The provider remembers her from here on, and sends her straight back.
  await signOut();
  ann.groups = ['Credit Risk', 'Platform'];
  await page.goto('/users');
  await signOn();
  await shows(/Ann Admin Single sign-on/);
  await page.goto('/feeds');
  await press(page, 'Add a feed');
  await answer(page, { Name: 'Desk', Channel: 'Microsoft Teams', URL: `${url}/teams` }, 'Add');
  await textOf(rows(page)).toMatch(/Desk .*Teams/);

  await signOut();
  ann.groups = ['Staff'];
  await signOn();
  await shows('You are in no group that may use notchwatch');

  ann.groups = ['Platform'];
  await signOnWith('state', 'another');
  await shows(/did not succeed.*"state"/);
  await signOnWith('nonce', 'another');
  await shows(/did not succeed.*"nonce"/);
  await signOnWith('code_challenge', 'a'.repeat(43));
  await shows(/did not succeed.*invalid_grant/);
  await page.goto('/signed-in?code=another&state=another');
  await shows('was not begun here');
  expect((await admin.get('/audit?type=session.opened')).total).toBe(2);
});
