import type { IsoDate, Key } from '@notchwatch/events';
import type { Sql } from './database.ts';
import { LOCKS } from './locks.ts';

/** The keys that one rescore looked up. */
export interface Lookups {
  /** Those that the present assessment rests on. */
  readonly current: ReadonlySet<Key>;
  /** Those and the ones that only past reports use. */
  readonly all: ReadonlySet<Key>;
  /** The last date on which a fact under a past key could matter: the latest report's. */
  readonly pastUntil: IsoDate;
  /** The sequence numbers of the shared facts that were found. */
  readonly found: readonly number[];
}

export interface DependencyChanges {
  readonly rows: ReadonlyMap<Key, IsoDate | null>;
  /** Keys under which ingestion may have stored a fact without marking this subject. */
  readonly widened: readonly Key[];
}

/**
 * Works out what to write. If any key is new it takes the lock that ingestion marks under,
 * so call this before locking the subject's row: ingestion takes them in that order.
 */
export async function planDependencies(
  sql: Sql,
  subjectId: string,
  lookups: Lookups,
): Promise<DependencyChanges> {
  const stored = await sql.query<{ key: Key; until: IsoDate | null }>(
    'SELECT key, until FROM dependencies WHERE subject_id = $1 AND (until IS NULL OR until >= $2)',
    [subjectId, lookups.pastUntil],
  );
  const before = new Map(stored.map(({ key, until }) => [key, until]));
  const rows = new Map<Key, IsoDate | null>();
  for (const key of lookups.all) {
    if (lookups.current.has(key) ? before.get(key) !== null : !before.has(key)) {
      rows.set(key, lookups.current.has(key) ? null : lookups.pastUntil);
    }
  }
  const widened = [...rows.keys()];
  for (const [key, until] of before)
    if (until === null && !lookups.current.has(key)) rows.set(key, lookups.pastUntil);

  if (widened.length > 0) await sql.query('SELECT pg_advisory_xact_lock_shared($1)', [LOCKS.dependencies]);
  return { rows, widened };
}

/** Writes the changes. Returns the earliest date of any fact that slipped in under a new key since it was looked up. */
export async function saveDependencies(
  sql: Sql,
  subjectId: string,
  { rows, widened }: DependencyChanges,
  found: readonly number[],
): Promise<IsoDate | undefined> {
  if (rows.size === 0) return undefined;
  const [missed] = await sql.query<{ date: IsoDate | null }>(
    `WITH saved AS (
       INSERT INTO dependencies (key, subject_id, until) SELECT key, $1, until FROM unnest($2::text[], $3::text[]) AS given (key, until)
       ON CONFLICT (key, subject_id) DO UPDATE SET until = excluded.until)
     SELECT min(effective_date) AS date FROM events WHERE sequence = ANY (ARRAY(
       SELECT event_sequence FROM event_keys WHERE key = ANY ($4::text[]) EXCEPT SELECT unnest($5::bigint[])))`,
    [subjectId, [...rows.keys()], [...rows.values()], widened, found],
  );
  return missed?.date ?? undefined;
}
