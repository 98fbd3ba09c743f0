import pg from 'pg';
import { connectBare, firstQuery } from './connections.ts';
import { parseDatabaseUrl } from './database-url.ts';
import { onlyRow } from './sql.ts';
import { UnfitDatabase } from './unfit-database.ts';

const OLDEST_VERSION = 14;
const POOLER_ROUNDS = 5;

interface Session {
  readonly pid: number;
  readonly version: number;
  readonly readOnly: boolean;
}

async function sessionOf(client: pg.Client, url: string): Promise<Session> {
  const { rows } = await firstQuery<Session>(
    client,
    url,
    `SELECT pg_backend_pid() AS pid, current_setting('server_version_num')::int / 10000 AS version,
            current_setting('transaction_read_only')::boolean AS "readOnly"`,
  );
  return onlyRow(rows);
}

/** A pooler that lends connections by the transaction soon gives one client two of them, or two clients the same. */
async function keepsSessions(client: pg.Client, url: string, pid: number): Promise<boolean> {
  // A pooler makes up the process id that it gives at the login.
  if ('processID' in client && client.processID === pid) return true;
  const other = await connectBare(url);
  try {
    // The first client asks twice running: taking turns, each would keep one of two connections lent in rotation.
    for (let round = 0; round < POOLER_ROUNDS; round++)
      for (const asking of [client, client, other])
        if (((await sessionOf(asking, url)).pid === pid) !== (asking === client)) return false;
    return true;
  } finally {
    await other.end();
  }
}

function explainRefusal(error: unknown): never {
  if (!(error instanceof pg.DatabaseError) || !error.message.startsWith('unsupported startup parameter'))
    throw error;
  throw new UnfitDatabase(
    `the pooler refused the URL (${error.message}). Take that out, and give the role the setting with ALTER ROLE … SET.`,
  );
}

/** Throws unless the URL leads to a server that can hold a book. It changes nothing, even in a pooler's sessions. */
export async function checkServer(url: string): Promise<void> {
  const client = await connectBare(url).catch(explainRefusal);
  try {
    const { pid, version, readOnly } = await sessionOf(client, url);
    if (version < OLDEST_VERSION)
      throw new UnfitDatabase(`the server is PostgreSQL ${version}. Use ${OLDEST_VERSION} or later.`);
    const { target_session_attrs: wanted = 'any' } = parseDatabaseUrl(url);
    if (readOnly && wanted !== 'any')
      throw new UnfitDatabase(
        `the server is read-only, and target_session_attrs is ${wanted}. Name the primary.`,
      );
    if (!(await keepsSessions(client, url, pid)))
      throw new UnfitDatabase(
        'it leads to a pooler in transaction or statement mode, where LISTEN, locks and session settings do not work. ' +
          'Set pool_mode = session for this database, or connect to PostgreSQL itself.',
      );
  } finally {
    await client.end();
  }
}
