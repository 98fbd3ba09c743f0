import pg from 'pg';
import { parseDatabaseUrl } from './database-url.ts';
import { tlsChoices } from './tls.ts';
import { CONNECTIONS_OF_A_PROCESS, UnfitDatabase } from './unfit-database.ts';
import { DECLARE_WRITER } from './writers.ts';

/* Every connection to PostgreSQL is made here, so that the URL means the same to all of them. */

const CONNECT_SECONDS = 30;
const KEEPALIVE_SECONDS = 10;
const READ_ONLY = '25006';
const NO_TLS = 'The server does not support SSL connections';

/**
 * Whatever the server's defaults. Whoever has waited for a lock must see what its holder committed; node-postgres reads
 * only ISO dates; and Prisma drops the zone from the times that it reads and writes.
 */
const SESSION = `SET default_transaction_isolation = 'read committed'; SET DateStyle = ISO; SET TimeZone = 'UTC'; ${DECLARE_WRITER}`;

const ignore = (): void => {};

function waysTo(url: string): pg.ClientConfig[] {
  const given = parseDatabaseUrl(url);
  return tlsChoices(given).map((ssl) => ({
    host: given.host,
    port: given.port,
    user: given.user,
    password: given.password,
    database: given.dbname,
    // node-postgres would fill an empty one from PGOPTIONS.
    options: given.options === '' ? ' ' : given.options,
    application_name: given.application_name,
    fallback_application_name: given.fallback_application_name ?? 'notchwatch',
    connectionTimeoutMillis: (given.connect_timeout ?? CONNECT_SECONDS) * 1000,
    keepAlive: given.keepalives !== 0,
    keepAliveInitialDelayMillis: (given.keepalives_idle ?? KEEPALIVE_SECONDS) * 1000,
    ssl,
    sslnegotiation: (ssl && given.sslnegotiation) || 'postgres',
    enableChannelBinding: ssl !== false && (given.channel_binding ?? 'disable') !== 'disable',
    statement_timeout: given.statement_timeout,
    lock_timeout: given.lock_timeout,
    idle_in_transaction_session_timeout: given.idle_in_transaction_session_timeout,
    query_timeout: given.query_timeout,
  }));
}

/** Whether the failure may be down to using TLS, or to not using it. 28000 is from pg_hba.conf, and 08P01 from PgBouncer. */
function isAboutTls(error: unknown): error is Error {
  if (error instanceof pg.DatabaseError) return error.code === '28000' || error.code === '08P01';
  return error instanceof Error && /SSL|TLS|certificate/.test(error.message);
}

/** By URL, the way that last worked. After a refusal over TLS it is found afresh, with any renewed certificate. */
const working = new Map<string, pg.ClientConfig>();

async function open(way: pg.ClientConfig): Promise<pg.Client> {
  const client = new pg.Client(way).on('error', ignore);
  await client.connect().catch((error: unknown) => {
    client.connection.stream.destroy();
    throw error;
  });
  return client;
}

async function negotiate(url: string): Promise<{ client: pg.Client; way: pg.ClientConfig }> {
  const refusals: Error[] = [];
  for (const way of waysTo(url)) {
    try {
      const client = await open(way);
      working.set(url, way);
      return { client, way };
    } catch (error) {
      if (!isAboutTls(error)) throw error;
      refusals.push(error);
    }
  }
  const telling = refusals.filter(({ message }) => message !== NO_TLS);
  const differ = new Set(telling.map(({ message }) => message)).size > 1;
  throw differ ? new AggregateError(telling) : (telling[0] ?? refusals[0]);
}

/** Undefined if no way is known to work. */
async function inKnownWay<Client>(url: string, use: (way: pg.ClientConfig) => Promise<Client>) {
  const way = working.get(url);
  try {
    return way && (await use(way));
  } catch (error) {
    if (!isAboutTls(error)) throw error;
    working.delete(url);
    return undefined;
  }
}

/** A pooler lets a client in at once, and keeps its first query waiting until it has a connection to spare. */
export async function firstQuery<Row extends object>(client: pg.ClientBase, url: string, text: string) {
  const query = { text, query_timeout: working.get(url)?.connectionTimeoutMillis ?? CONNECT_SECONDS * 1000 };
  return client.query<Row>(query).catch((error: unknown) => {
    if (!(error instanceof Error) || error.message !== 'Query read timeout') throw error;
    throw new UnfitDatabase(
      `it took the login and then did not answer. If it is a pooler, raise its pool size to ${CONNECTIONS_OF_A_PROCESS} for each notchwatch process.`,
    );
  });
}

/** A connection with nothing set on it. Losing it fails the query that is using it, and not the process. */
export const connectBare = async (url: string): Promise<pg.Client> =>
  (await inKnownWay(url, open)) ?? (await negotiate(url)).client;

/** A connection of the caller's own, for what lasts as long as a session: a lock, or listening. */
export async function connect(url: string): Promise<pg.Client> {
  const client = await connectBare(url);
  await firstQuery(client, url, SESSION).catch((error: unknown) => {
    void client.end();
    throw error;
  });
  return client;
}

type Connected = (error: Error | undefined, client: pg.PoolClient | undefined, done: () => void) => void;

/** With `schema`, its connections look for tables there alone. */
export class Pool extends pg.Pool {
  readonly #url: string;
  #negotiating: Promise<pg.ClientConfig> | undefined;
  /** The connections made since a write was last refused as read-only. A session stays so after its server has recovered. */
  #trusted = new WeakSet<pg.PoolClient>();

  constructor(url: string, max: number, schema?: string) {
    const session = schema ? `${SESSION}; SET search_path = ${pg.escapeIdentifier(schema)}` : SESSION;
    super({ max, onConnect: (client): unknown => firstQuery(client, url, session) });
    this.#url = url;
    // A lost connection fails the query that is using it. Unheard, its error event would end the process.
    this.on('error', ignore).on('connect', (client) => {
      this.#trusted.add(client.on('error', ignore));
      client.connection.on('errorMessage', ({ code }: pg.DatabaseError) => {
        if (code === READ_ONLY && this.#trusted.has(client)) this.#trusted = new WeakSet();
      });
    });
  }

  /** A pool makes all its connections in one way, so that way is first found outside it. */
  #negotiate(): Promise<pg.ClientConfig> {
    return (this.#negotiating ??= negotiate(this.#url)
      .then(({ client, way }) => client.end().then(() => way))
      .finally(() => (this.#negotiating = undefined)));
  }

  override connect(): Promise<pg.PoolClient>;
  override connect(connected: Connected): void;
  override connect(connected?: Connected): Promise<pg.PoolClient> | void {
    const take = async (way: pg.ClientConfig) => {
      Object.assign(this.options, way);
      for (;;) {
        const client = await super.connect();
        if (this.#trusted.has(client)) return client;
        client.release(true);
      }
    };
    const connecting = inKnownWay(this.#url, take).then((client) => client ?? this.#negotiate().then(take));
    if (!connected) return connecting;
    connecting.then(
      (client) => connected(undefined, client, () => client.release()),
      (error: Error) => connected(error, undefined, ignore),
    );
  }
}
