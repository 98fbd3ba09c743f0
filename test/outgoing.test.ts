import { describeError, httpRequest, readUpTo } from '@notchwatch/runtime';
import { expect, onTestFinished, test } from 'vitest';
import { forwardProxy } from './support/forward-proxy.ts';
import { webhookReceiver } from './workflow/receivers.ts';

async function open() {
  const [web, proxy] = [await webhookReceiver(), await forwardProxy('ann:secret')];
  onTestFinished(() => web.down().then(() => proxy.stop()));
  const post = (url: string, through = proxy.url, except: string[] = []) =>
    httpRequest(url, {
      method: 'POST',
      body: 'news',
      signal: AbortSignal.timeout(60_000),
      proxies: { http: through, https: through, except },
    });
  return { web, proxy, post };
}

test('a request goes through the proxy unless its host is excepted, and follows no redirect', async () => {
  const { web, proxy, post } = await open();
  web.answers.set('/moved', 307);
  expect((await post(`${web.url}/moved`)).status).toBe(307);
  expect((await post(`${web.url}/direct`, proxy.url, ['127.0.0.0/8'])).status).toBe(204);
  expect(proxy.asked).toEqual([`POST ${web.url}/moved`]);
  expect([web.at('/moved'), web.at('/elsewhere')]).toMatchObject([[{ body: 'news' }], []]);
});

test.each(['http', 'https'])(
  'a refusal of %s by the proxy names it, and not its password',
  async (scheme) => {
    const { web, proxy, post } = await open();
    const url = `${web.url.replace('http', scheme)}/hook`;
    const cause = await post(url, proxy.url.replace('secret', 'mistyped')).catch(describeError);
    expect(cause).toMatch(/407.*through the proxy 127\.0\.0\.1:\d+/);
    expect(cause).not.toContain('mistyped');
    expect(web.at('/hook')).toEqual([]);
  },
);

test('an answer that never ends is read only to the limit', async () => {
  const { web, post } = await open();
  web.answers.set('/long', (response) => response.write('x'.repeat(100_000)));
  expect(await readUpTo((await post(`${web.url}/long`)).body, 3)).toEqual({ text: 'xxx', whole: false });
});
