import pg from 'pg';
import type { Sql } from '../database/database.ts';

export const quoted = pg.escapeIdentifier;

export interface Table {
  readonly name: string;
  readonly columns: readonly { readonly name: string; readonly type: string }[];
}

const OURS = 'relnamespace = (SELECT oid FROM pg_namespace WHERE nspname = current_schema())';

/** Every table of the book, as PostgreSQL lists them, so that a new one is backed up without being named here. */
export function listTables(sql: Sql): Promise<Table[]> {
  return sql.query(
    `SELECT relname AS name,
            json_agg(json_build_object('name', attname, 'type', format_type(atttypid, atttypmod)) ORDER BY attnum) AS columns
     FROM pg_class JOIN pg_attribute ON attrelid = pg_class.oid
     WHERE ${OURS} AND relkind = 'r' AND relname NOT IN ('_prisma_migrations', 'book_identity', 'canary_passes')
       AND attnum > 0 AND NOT attisdropped AND attgenerated = ''
     GROUP BY relname ORDER BY relname`,
  );
}

/** The last value that each sequence gave out. */
export async function readSequences(sql: Sql): Promise<Record<string, string>> {
  const rows = await sql.query<{ name: string; value: string }>(
    `SELECT sequencename AS name, last_value::text AS value FROM pg_sequences
     WHERE schemaname = current_schema() AND last_value IS NOT NULL ORDER BY sequencename`,
  );
  return Object.fromEntries(rows.map(({ name, value }) => [name, value]));
}

/** Statements that set foreign keys and triggers aside, so that rows load in any order, and that bring them back. */
export function listGuards(sql: Sql): Promise<{ off: string; on: string }[]> {
  return sql.query(
    `SELECT format('ALTER TABLE %I DROP CONSTRAINT %I', relname, conname) AS off,
            format('ALTER TABLE %I ADD CONSTRAINT %I %s', relname, conname, pg_get_constraintdef(pg_constraint.oid)) AS on
     FROM pg_constraint JOIN pg_class ON pg_class.oid = conrelid WHERE ${OURS} AND contype = 'f'
     UNION ALL
     SELECT format('ALTER TABLE %I DISABLE TRIGGER %I', relname, tgname), format('ALTER TABLE %I ENABLE TRIGGER %I', relname, tgname)
     FROM pg_trigger JOIN pg_class ON pg_class.oid = tgrelid WHERE ${OURS} AND NOT tgisinternal AND tgenabled = 'O'`,
  );
}

/** Values travel as PostgreSQL's own text for them, which these settings make exact and the same on every server. */
export const EXACT_TEXT = `
  SET LOCAL DateStyle = ISO; SET LOCAL IntervalStyle = postgres; SET LOCAL TimeZone = 'UTC';
  SET LOCAL extra_float_digits = 3; SET LOCAL bytea_output = hex;
  SET LOCAL statement_timeout = 0; SET LOCAL idle_in_transaction_session_timeout = 0`;
