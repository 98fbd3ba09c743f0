import { expect, test } from 'vitest';
import { loadConfig } from './config.ts';

const GOOD = {
  NOTCHWATCH_PUBLIC_URL: 'https://watch.example.test/',
  NOTCHWATCH_OIDC_ISSUER: 'https://login.example.test/company',
  NOTCHWATCH_OIDC_CLIENT_ID: 'notchwatch',
  NOTCHWATCH_OIDC_ANALYST_GROUPS: 'Credit Risk, "cn=funds,dc=example" ,desk',
};

test('groups may hold spaces and commas, and the demo has no single sign-on', () => {
  expect(loadConfig({}, GOOD).oidc).toMatchObject({
    redirectUri: 'https://watch.example.test/signed-in',
    groups: { viewer: [], analyst: ['Credit Risk', 'cn=funds,dc=example', 'desk'], admin: [] },
  });
  expect([loadConfig({ demo: true }, GOOD).oidc, loadConfig({}, {}).oidc]).toEqual([undefined, undefined]);
});

test.each([
  ['NOTCHWATCH_OIDC_ISSUER', '', 'must be set'],
  ['NOTCHWATCH_OIDC_ISSUER', 'http://login.example.test', 'https://'],
  ['NOTCHWATCH_OIDC_ISSUER', 'https://login.example.test/.well-known/openid-configuration', 'without'],
  ['NOTCHWATCH_OIDC_CLIENT_ID', '', 'must be set'],
  ['NOTCHWATCH_PUBLIC_URL', '', 'must be set'],
  ['NOTCHWATCH_OIDC_CLIENT_AUTH', 'jwt', 'basic or post'],
  ['NOTCHWATCH_OIDC_ANALYST_GROUPS', '', 'nobody could sign in'],
  ['NOTCHWATCH_OIDC_ADMIN_GROUPS', 'a,"b', 'separated by commas'],
  ['NOTCHWATCH_TRUSTED_PROXIES', 'true', 'IP addresses'],
  ['NOTCHWATCH_TRUSTED_PROXIES', '10.0.0.0/33', 'IP addresses'],
  ['NOTCHWATCH_TRUSTED_PROXIES', '10.0.0.1,0.0.0.0/0', 'every address'],
])('%s=%s is refused by name', (name, value, cause) => {
  expect(() => loadConfig({}, { ...GOOD, [name]: value })).toThrow(new RegExp(`${name}.*: .*${cause}`));
});
