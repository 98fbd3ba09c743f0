import pg from 'pg';
import type { Sql } from '../database/database.ts';

/** What a fact is written to on its way to an alert. */
const PATH_TABLES = [
  'events',
  'event_keys',
  'loads',
  'load_files',
  'original_files',
  'rating_days',
  'subjects',
  'dependencies',
  'assessments',
  'alerts',
  'reviews',
  'audit_trail',
];
/** Those of them whose rows every load or alert also changes. */
const UPDATED = ['loads', 'subjects', 'alerts'];
const LOCK_NOT_AVAILABLE = '55P03';

export interface MissingGrant {
  /** For a sequence, the table that draws on it. */
  readonly table: string;
  readonly name: string;
  readonly privilege: string;
}

/** What the role lacks on the book's tables and their sequences. */
export const missingGrants = (sql: Sql): Promise<MissingGrant[]> =>
  sql.query(
    `WITH tables AS MATERIALIZED (
       SELECT pg_class.oid, relname::text FROM pg_class JOIN pg_namespace ON pg_namespace.oid = relnamespace
       WHERE nspname = current_schema() AND relkind = 'r'),
     sequences AS MATERIALIZED (
       SELECT tables.relname AS owner, own.oid, own.relname::text FROM tables
       JOIN pg_depend ON refobjid = tables.oid AND classid = 'pg_class'::regclass AND deptype = 'a'
       JOIN pg_class AS own ON own.oid = objid AND relkind = 'S')
     SELECT relname AS table, relname AS name, privilege FROM tables, unnest(CASE
         WHEN relname IN ('_prisma_migrations', 'book_identity') THEN '{SELECT}'
         WHEN relname IN ('events', 'audit_trail') THEN '{SELECT,INSERT}'
         ELSE '{SELECT,INSERT,UPDATE,DELETE}' END::text[]) AS privilege
     WHERE NOT has_table_privilege(oid, privilege)
     UNION ALL
     SELECT owner, relname, 'USAGE' FROM sequences WHERE NOT has_sequence_privilege(oid, 'USAGE, UPDATE')
     ORDER BY name, privilege`,
  );

export const grantsText = (grants: readonly MissingGrant[]): string =>
  grants.map(({ privilege, name }) => `${privilege} on ${name}`).join(', ');

const stopsPath = ({ table, privilege }: MissingGrant): boolean =>
  PATH_TABLES.includes(table) &&
  privilege !== 'DELETE' &&
  (privilege !== 'UPDATE' || UPDATED.includes(table));

/** Why a fact could not be written now. An insert of no rows takes a real one's lock, and draws no number from a sequence. */
export async function obstacleToWriting(sql: Sql): Promise<string | undefined> {
  const missing = (await missingGrants(sql)).filter(stopsPath);
  if (missing.length > 0) return `the database's role lacks ${grantsText(missing)}`;
  for (const table of PATH_TABLES) {
    try {
      // A transaction for each, so that it cannot deadlock with a migration.
      await sql.query(`SET LOCAL lock_timeout = '2s'; INSERT INTO ${table} SELECT WHERE false`);
    } catch (error) {
      if (!(error instanceof pg.DatabaseError)) throw error;
      const cause = error.code === LOCK_NOT_AVAILABLE ? 'another session has locked it' : error.message;
      return `the table ${table} cannot be written: ${cause}`;
    }
  }
  return undefined;
}
