import { expect, test } from 'vitest';
import { loadConfig } from './config.ts';
import { httpRequest, retryAfterMs } from './http.ts';
import { proxyFor } from './proxy-config.ts';

const routeOf = (address: string, env: Record<string, string>) =>
  proxyFor(new URL(address), loadConfig({}, env).proxies);

test('each scheme has its own proxy, and lower case wins', () => {
  const env = { HTTP_PROXY: 'plain:3128', HTTPS_PROXY: 'http://upper:1', https_proxy: 'https://lower:2' };
  expect(routeOf('http://example.test', env)).toBe('http://plain:3128');
  expect(routeOf('https://example.test', env)).toBe('https://lower:2');
  expect(routeOf('https://example.test', { HTTP_PROXY: 'plain:3128' })).toBeUndefined();
});

test.each([
  ['*', 'https://example.test', true],
  ['other.test, Example.test', 'https://hooks.example.test', true],
  ['.example.test', 'https://example.test', true],
  ['*.example.test', 'https://a.example.test.', true],
  ['example.test', 'https://badexample.test', false],
  ['example.test:443', 'https://example.test', true],
  ['example.test:443', 'https://example.test:8443', false],
  ['10.0.0.0/8', 'https://10.200.0.1', true],
  ['10.0.0.0/8', 'https://11.0.0.1', false],
  ['10.0.0.0/8', 'https://example.test', false],
  ['::1', 'https://[::1]:8443', true],
  ['[::1]:8443', 'https://[::1]:8443', true],
  ['10.0.0.0/99', 'https://10.0.0.1', false],
])('NO_PROXY=%s: %s is reached directly, %s', (NO_PROXY, address, direct) => {
  expect(routeOf(address, { HTTPS_PROXY: 'proxy:1', NO_PROXY })).toBe(direct ? undefined : 'http://proxy:1');
});

test.each(['ftp://ann:secret@proxy:1080', 'http://ann:secret%@proxy', 'http://proxy:port'])(
  'the proxy %s is refused by name, with its password unsaid',
  (HTTPS_PROXY) => {
    expect(() => loadConfig({}, { HTTPS_PROXY })).toThrow(/^HTTPS_PROXY: must be a URL(?!.*secret)/);
  },
);

test('a SOCKS proxy stops no command, and is never bypassed', async () => {
  const { proxies } = loadConfig({}, { HTTPS_PROXY: 'socks5://127.0.0.1:1' });
  const request = httpRequest('https://127.0.0.1:1/', { proxies, signal: AbortSignal.timeout(5000) });
  await expect(request).rejects.toThrow(/HTTPS_PROXY.* SOCKS/);
});

test.each([
  ['120', 120_000],
  ['Thu, 10 Dec 2026 12:05:00 GMT', 300_000],
  ['Thu, 10 Dec 2026 11:00:00 GMT', 0],
  ['99999999999999999999', 3_600_000],
  ['soon', 0],
])('Retry-After: %s is a wait of %i ms', (value, wait) => {
  const headers = new Headers({ 'retry-after': value });
  expect(retryAfterMs({ headers }, Date.UTC(2026, 11, 10, 12))).toBe(wait);
});
