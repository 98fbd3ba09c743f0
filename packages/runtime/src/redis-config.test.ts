import { expect, test } from 'vitest';
import { loadConfig } from './config.ts';

test.for([
  [{ REDIS_URL: 'redis:/ana:hunter2@' }, /^REDIS_URL: must be a URL/],
  [{ SMTP_URL: 'smtp:/ana:hunter2@' }, /^SMTP_URL: must be a URL/],
  [{ SMTP_URL: 'smtp://' }, /^SMTP_URL: must be a URL/],
  [{ HTTPS_PROXY: 'http:/ana:hunter2@' }, /^HTTPS_PROXY: must be a URL/],
  [{ NOTCHWATCH_HEARTBEAT_URL: 'https:///hunter2' }, /^NOTCHWATCH_HEARTBEAT_URL: must be a URL/],
  [{ REDIS_URL: 'cache:6379' }, /^REDIS_URL: must be a URL/],
  [{ REDIS_URL: 'redis://:hunter2@cache/first' }, /^REDIS_URL: must be a URL/],
  [{ REDIS_URL: 'redis://ana:12/hunter2@cache' }, /^REDIS_URL: .*percent-encoded/],
  [{ REDIS_URL: 'redis://:hunter2%@cache' }, /^REDIS_URL: .*percent-encoded/],
  [
    { REDIS_URL: 'rediss://cache', REDIS_TLS_CA_FILE: 'no-such.pem' },
    /^REDIS_TLS_CA_FILE: no-such.pem cannot be read/,
  ],
] as const)('refuses %o without the password', ([env, cause]) => {
  expect(() => loadConfig({}, env)).toThrow(cause);
  expect(() => loadConfig({}, env)).not.toThrow('hunter2');
});
