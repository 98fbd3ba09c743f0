import { offsetIn } from '@notchwatch/events';
import { clockIn, Cluster, systemClock, type Config } from '@notchwatch/runtime';
import * as store from '@notchwatch/store';
import { isStoppage, showStatus } from '@notchwatch/workflow';
import { failed, ok, warning, type Finding } from './finding.ts';

const { CONNECTIONS_OF_A_PROCESS } = store;
const GRANTS_SHOWN = 8;
const SKEW = { noticeable: 5, harmful: 60 };

/** `ahead` is this machine's lead over the database, in seconds. */
export function judgeSkew(ahead: number): Finding {
  const off = Math.abs(ahead);
  if (off < SKEW.noticeable)
    return ok('clock', `This machine and the database agree to within ${SKEW.noticeable} s.`);
  return (off < SKEW.harmful ? warning : failed)(
    'clock',
    `This machine is ${Math.round(off)} s ${ahead > 0 ? 'ahead of' : 'behind'} the database.`,
    'Keep both clocks right with NTP. Days, sessions and the signatures of webhooks go by them.',
  );
}

async function checkClock(sql: store.Sql): Promise<Finding> {
  const [before, there, after] = [Date.now(), await store.databaseTime(sql), Date.now()];
  // Its clock was read at some time between the two, so only what lies outside them is skew.
  return judgeSkew((Math.min(Math.max(there, before), after) - there) / 1000);
}

function* judgeServer(facts: store.ServerFacts): Generator<Finding> {
  const { version, bytes, readOnly, durable, freeConnections } = facts;
  yield ok(
    'database',
    `PostgreSQL ${version} answers, and the database takes ${Math.ceil(bytes / 2 ** 20)} MiB.`,
  );
  if (readOnly)
    yield failed(
      'database',
      'It is read-only.',
      'Point DATABASE_URL at the primary, with a role that may write.',
    );
  if (!durable)
    yield warning(
      'database',
      'fsync is off, so a power cut can lose what was acknowledged.',
      'Set fsync = on.',
    );
  if (freeConnections < CONNECTIONS_OF_A_PROCESS)
    yield warning(
      'database',
      `Only ${freeConnections} connections are free.`,
      `Raise max_connections: allow ${CONNECTIONS_OF_A_PROCESS} for each process.`,
    );
}

async function checkSchema(sql: store.Sql, { mayCreateTables }: store.ServerFacts): Promise<Finding> {
  const [known, applied] = [await store.knownMigrations(), await store.appliedMigrations(sql)];
  const unknown = applied.find((name) => !known.includes(name));
  if (unknown)
    return failed('schema', `A newer notchwatch has migrated the book (${unknown}).`, 'Upgrade this one.');
  const pending = known.filter((name) => !applied.includes(name));
  if (pending.length === 0) return ok('schema', 'It is up to date.');
  const message =
    applied.length === 0 ? 'The database holds no book yet.' : `It lacks ${pending.join(', ')}.`;
  return mayCreateTables
    ? warning(
        'schema',
        message,
        `${applied.length > 0 ? 'Take a backup, then run' : 'Run'} \`notchwatch migrate\`.`,
      )
    : failed(
        'schema',
        `${message} This role may not create tables.`,
        'Run `notchwatch migrate` as a role with CREATE on the schema.',
      );
}

async function checkGrants(sql: store.Sql): Promise<Finding> {
  const missing = await store.missingGrants(sql);
  if (missing.length === 0) return ok('grants', "The role may read and write the book's tables.");
  const more = missing.length > GRANTS_SHOWN ? `, and ${missing.length - GRANTS_SHOWN} more` : '';
  return failed(
    'grants',
    `The role lacks ${store.grantsText(missing.slice(0, GRANTS_SHOWN))}${more}.`,
    "As their owner, grant it ALL on the tables and sequences in the book's schema.",
  );
}

async function* checkBook(database: store.Database, { smtpUrl }: Config): AsyncGenerator<Finding> {
  const [zone, own] = [await store.storedTimeZone(database), store.machineTimeZone()];
  if (!zone)
    yield warning(
      'time zone',
      `The book has none yet, so each process goes by its own; here that is ${own}.`,
      'Run `notchwatch time-zone ZONE`, or start the server, whose zone it will take.',
    );
  else {
    const differs = offsetIn(zone, Date.now()) !== offsetIn(own, Date.now());
    yield ok(
      'time zone',
      `The book's days begin in ${zone}${differs ? `, whatever this machine's ${own} says` : ''}.`,
    );
  }
  if (!smtpUrl && (await store.hasMailFeed(database)))
    yield warning(
      'mail',
      'The book has a mail feed, and SMTP_URL is not set here.',
      'Set it where the alert service runs.',
    );

  const { state, problems } = await showStatus({ database, clock: clockIn(zone ?? own, systemClock) });
  if (state === 'working') yield ok('surveillance', 'Canaries pass from ingestion to alerts.');
  for (const problem of problems)
    yield (isStoppage(problem) ? failed : warning)('surveillance', problem.message, problem.remedy);
}

/** It neither starts the embedded instance nor migrates. */
export async function* checkDatabase(config: Config): AsyncGenerator<Finding> {
  const { dataDir, databaseUrl } = config;
  const cluster = new Cluster(dataDir);
  const url = databaseUrl ?? (await cluster.runningUrl());
  if (!url) {
    yield cluster.exists()
      ? warning(
          'database',
          `The one in ${dataDir} is not running, so nothing is watched and its book was not checked.`,
          'Run `notchwatch start`.',
        )
      : warning(
          'database',
          `There is no book in ${dataDir}.`,
          'Run `notchwatch start` to begin one, or name yours with --data-dir or DATABASE_URL.',
        );
    return;
  }
  await store.checkServer(url);
  const database = store.openDatabase(url);
  try {
    const facts = await store.readServerFacts(database);
    yield* judgeServer(facts);
    yield await checkClock(database);
    const grants = await checkGrants(database);
    // First, since the checks that follow may be refused for the same cause.
    if (grants.status !== 'ok') yield grants;
    const schema = await checkSchema(database, facts);
    yield schema;
    if (schema.status !== 'ok') return;
    if (grants.status === 'ok') yield grants;
    yield* checkBook(database, config);
  } finally {
    await database.close();
  }
}
