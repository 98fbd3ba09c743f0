import type { IsoDate } from '@notchwatch/events';
import type { Sql } from '../database/database.ts';
import { notRetracted } from '../events/retracted.ts';

/** Undefined until the book has a zone of its own. */
export async function storedTimeZone(sql: Sql): Promise<string | undefined> {
  const [row] = await sql.query<{ value: string }>("SELECT value FROM settings WHERE name = 'timeZone'");
  return row?.value;
}

/** False if the book has one already. */
export async function insertTimeZone(sql: Sql, timeZone: string): Promise<boolean> {
  const added = await sql.query(
    "INSERT INTO settings VALUES ('timeZone', to_jsonb($1::text)) ON CONFLICT (name) DO NOTHING RETURNING name",
    [timeZone],
  );
  return added.length > 0;
}

export const hasEvents = async (sql: Sql): Promise<boolean> =>
  (await sql.query('SELECT FROM events LIMIT 1')).length > 0;

/** The latest date of a fact that counts, after one day and up to another. */
export async function latestFactBetween(
  sql: Sql,
  after: IsoDate,
  upTo: IsoDate,
): Promise<IsoDate | undefined> {
  const [row] = await sql.query<{ date: IsoDate | null }>(
    `SELECT max(effective_date) AS date FROM events WHERE effective_date > $1 AND effective_date <= $2 AND ${notRetracted()}`,
    [after, upTo],
  );
  return row?.date ?? undefined;
}
