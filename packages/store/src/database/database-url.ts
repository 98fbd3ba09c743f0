import { z } from 'zod';

/** Something in the URL, or in a file that it names, is wrong. The message never holds the password. */
export class BadDatabaseUrl extends Error {}

const oneOf = <const Words extends readonly string[]>(...words: Words) =>
  z.enum(words, `must be ${words.join(' or ')}`).optional();
const text = z.string().optional();
const count = z.string().regex(/^\d+$/, 'must be a whole number').transform(Number).optional();
const tlsVersion = oneOf('TLSv1', 'TLSv1.1', 'TLSv1.2', 'TLSv1.3');

/** libpq's keywords, less those that node-postgres has no means to honour. */
const parameters = z.strictObject({
  host: z
    .string()
    .regex(/^[^,]*$/, 'must be one host, not a list')
    .optional(),
  port: z
    .string()
    .refine((port) => /^\d*$/.test(port) && Number(port) < 65_536, 'must be one number, up to 65535')
    .transform(Number)
    .optional(),
  dbname: text,
  user: text,
  password: text,
  options: text,
  application_name: text,
  fallback_application_name: text,
  client_encoding: z
    .string()
    .regex(/^(utf-?8|auto)$/i, 'must be UTF8')
    .optional(),
  connect_timeout: count,
  keepalives: count,
  keepalives_idle: count,
  sslmode: oneOf('disable', 'allow', 'prefer', 'require', 'verify-ca', 'verify-full'),
  sslrootcert: text,
  sslcrl: text,
  sslcert: text,
  sslkey: text,
  sslpassword: text,
  sslnegotiation: oneOf('postgres', 'direct'),
  ssl_min_protocol_version: tlsVersion,
  ssl_max_protocol_version: tlsVersion,
  channel_binding: oneOf('disable', 'prefer', 'require'),
  gssencmode: oneOf('disable', 'prefer'),
  target_session_attrs: oneOf('any', 'read-write', 'primary'),
  // The rest are node-postgres's and Prisma's, and were accepted by 0.1.0.
  statement_timeout: count,
  lock_timeout: count,
  idle_in_transaction_session_timeout: count,
  query_timeout: count,
  uselibpqcompat: text,
  connection_limit: text,
  pool_timeout: text,
  socket_timeout: text,
  statement_cache_size: text,
  pgbouncer: text,
  schema: z.literal('public', 'is not libpq’s. Write options=-csearch_path%3DNAME instead').optional(),
});
export type UrlParameters = z.output<typeof parameters>;

/** What stands in for a keyword that the URL leaves out. node-postgres itself reads PGHOST, PGUSER and the like. */
const VARIABLES = {
  host: 'PGHOST',
  options: 'PGOPTIONS',
  connect_timeout: 'PGCONNECT_TIMEOUT',
  sslmode: 'PGSSLMODE',
  sslrootcert: 'PGSSLROOTCERT',
  sslcrl: 'PGSSLCRL',
  sslcert: 'PGSSLCERT',
  sslkey: 'PGSSLKEY',
  sslnegotiation: 'PGSSLNEGOTIATION',
};

/** node-postgres's spellings, each as the `sslmode` that checks as much. */
const SSL_MODES: Readonly<Record<string, string>> = {
  true: 'verify-full',
  1: 'verify-full',
  false: 'disable',
  0: 'disable',
  'no-verify': 'require',
};

const URL_PARTS =
  /^postgres(?:ql)?:\/\/(?:(?<user>[^:/?]*)(?::(?<password>[^/]*))?@)?(?:\[(?<ipv6>[^\]]+)\]|(?<host>[^:/?]*))(?::(?<port>[^/?]*))?(?:\/(?<dbname>[^?@]*))?(?:\?(?<query>.*))?$/i;
const MALFORMED =
  'must be a URL such as postgresql://user:password@host:5432/notchwatch, with any / ? @ & or % in the password percent-encoded';

/** Unlike in a web address, + is not a space. */
function decoded(part: string): string {
  try {
    return part.replace(/(%[\da-f]{2})+/gi, decodeURIComponent);
  } catch {
    throw new BadDatabaseUrl(MALFORMED);
  }
}

function keywordsIn(url: string): Record<string, string> {
  const found = URL_PARTS.exec(url)?.groups;
  if (!found) throw new BadDatabaseUrl(MALFORMED);
  const { query = '', ipv6, ...parts } = found;
  const inPlace = Object.entries({ ...parts, host: ipv6 ?? parts.host });
  const inQuery = query.split('&').flatMap((pair) => {
    const [, name, value = ''] = /^(\w+)=(.*)$/.exec(pair) ?? [];
    if (pair && !name) throw new BadDatabaseUrl(MALFORMED);
    return name ? [[name, decoded(value)] as const] : [];
  });
  return Object.fromEntries([
    ...inPlace.flatMap(([name, value]) => (value ? [[name, decoded(value)] as const] : [])),
    ...inQuery,
  ]);
}

/** Reads a URL as libpq does. A keyword that would be ignored is refused, since it may be a mistyped `sslmode`. */
export function parseDatabaseUrl(url: string, env: NodeJS.ProcessEnv = process.env): UrlParameters {
  const { ssl, ...stated } = keywordsIn(url);
  if (ssl) stated.sslmode ??= SSL_MODES[ssl] ?? ssl;
  for (const [name, variable] of Object.entries(VARIABLES)) if (env[variable]) stated[name] ??= env[variable];
  if (stated.sslmode === 'no-verify') stated.sslmode = 'require';

  const { data, error } = parameters.safeParse(stated);
  if (data) return data;
  // What follows a password in the query may be the rest of it.
  const afterPassword = /[?&](?:ssl)?password=[^&]*(&.*)/.exec(url)?.[1] ?? '';
  const unknown = (keys: readonly string[]) =>
    keys.some((key) => afterPassword.includes(`&${key}=`))
      ? 'what follows the password is not a parameter that notchwatch supports. Write any & in the password as %26'
      : `${keys.join(', ')} is not a parameter that notchwatch supports`;
  const problems = error.issues.map((issue) =>
    issue.code === 'unrecognized_keys' ? unknown(issue.keys) : `${issue.path.join('.')} ${issue.message}`,
  );
  throw new BadDatabaseUrl(problems.join('; '));
}
