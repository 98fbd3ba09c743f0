import { z } from 'zod';
import { UsageError } from './errors.ts';
import { isNetwork, namesHost, splitList } from './networks.ts';

/** The provider's groups that give each role. */
export type RoleGroups = Readonly<Record<'viewer' | 'analyst' | 'admin', readonly string[]>>;

export interface OidcSettings {
  readonly issuer: string;
  readonly clientId: string;
  /** With none, notchwatch is a public client, which PKCE alone protects. */
  readonly clientSecret?: string;
  readonly clientAuth: 'basic' | 'post';
  /** The console's page to which the provider sends the browser back. */
  readonly redirectUri: string;
  readonly scopes: readonly string[];
  readonly nameClaim: string;
  readonly groupsClaim: string;
  readonly groups: RoleGroups;
}

/** Over plain HTTP, the client's secret and people's tokens could be read on the way. */
function isSafeIssuer(text: string): boolean {
  if (!namesHost(text) || /[?#@]|\/\.well-known\//.test(text)) return false;
  const { protocol, hostname } = new URL(text);
  return (
    protocol === 'https:' || (protocol === 'http:' && /^(localhost|127(\.\d+){3}|\[::1\])$/.test(hostname))
  );
}

/** Names may hold spaces, and within double quotes commas too, as a directory's do. */
const groups = z
  .string()
  .regex(/^(\s*"[^"]+"\s*|[^",]+)(,(\s*"[^"]+"\s*|[^",]+))*$/, 'must be names separated by commas')
  .transform((list) =>
    [...list.matchAll(/"([^"]+)"|[^",\s][^",]*/g)].map(([name, quoted]) => quoted ?? name.trim()),
  )
  .optional();

export const accessEnvironment = z.object({
  NOTCHWATCH_TRUSTED_PROXIES: z
    .string()
    .transform(splitList)
    .refine((list) => list.every(isNetwork), 'must be IP addresses or ranges, such as 10.0.0.5,10.1.0.0/16')
    .refine((list) => !list.some((range) => /\/0+$/.test(range)), 'must not trust every address')
    .optional(),
  NOTCHWATCH_OIDC_ISSUER: z
    .string()
    .refine(isSafeIssuer, 'must be an https:// URL such as https://login.example.com, without /.well-known')
    .optional(),
  NOTCHWATCH_OIDC_CLIENT_ID: z.string().optional(),
  NOTCHWATCH_OIDC_CLIENT_SECRET: z.string().optional(),
  NOTCHWATCH_OIDC_CLIENT_AUTH: z.enum(['basic', 'post'], 'must be basic or post').optional(),
  NOTCHWATCH_OIDC_SCOPES: z.string().transform(splitList).optional(),
  NOTCHWATCH_OIDC_NAME_CLAIM: z.string().optional(),
  NOTCHWATCH_OIDC_GROUPS_CLAIM: z.string().optional(),
  NOTCHWATCH_OIDC_VIEWER_GROUPS: groups,
  NOTCHWATCH_OIDC_ANALYST_GROUPS: groups,
  NOTCHWATCH_OIDC_ADMIN_GROUPS: groups,
});

export function oidcSettingsOf(
  env: z.output<typeof accessEnvironment> & { NOTCHWATCH_PUBLIC_URL?: string },
): OidcSettings | undefined {
  const given = Object.keys(env).find((name) => name.startsWith('NOTCHWATCH_OIDC_'));
  if (!given) return undefined;
  function required(name: 'NOTCHWATCH_OIDC_ISSUER' | 'NOTCHWATCH_OIDC_CLIENT_ID' | 'NOTCHWATCH_PUBLIC_URL') {
    const value = env[name];
    if (!value) throw new UsageError(`${name}: must be set along with ${given}`);
    return value;
  }
  const settings = {
    issuer: required('NOTCHWATCH_OIDC_ISSUER'),
    clientId: required('NOTCHWATCH_OIDC_CLIENT_ID'),
    clientSecret: env.NOTCHWATCH_OIDC_CLIENT_SECRET,
    clientAuth: env.NOTCHWATCH_OIDC_CLIENT_AUTH ?? 'basic',
    redirectUri: new URL('/signed-in', required('NOTCHWATCH_PUBLIC_URL')).href,
    scopes: [...new Set(['openid', ...(env.NOTCHWATCH_OIDC_SCOPES ?? ['profile', 'email'])])],
    nameClaim: env.NOTCHWATCH_OIDC_NAME_CLAIM ?? 'preferred_username',
    groupsClaim: env.NOTCHWATCH_OIDC_GROUPS_CLAIM ?? 'groups',
    groups: {
      viewer: env.NOTCHWATCH_OIDC_VIEWER_GROUPS ?? [],
      analyst: env.NOTCHWATCH_OIDC_ANALYST_GROUPS ?? [],
      admin: env.NOTCHWATCH_OIDC_ADMIN_GROUPS ?? [],
    },
  };
  if (Object.values(settings.groups).flat().length === 0)
    throw new UsageError(
      'NOTCHWATCH_OIDC_VIEWER_GROUPS, NOTCHWATCH_OIDC_ANALYST_GROUPS, NOTCHWATCH_OIDC_ADMIN_GROUPS: one must name a group, or nobody could sign in',
    );
  return settings;
}
