import { typesWith } from '@notchwatch/events';
import type { Sql } from '../database/database.ts';
import { onlyRow } from '../database/sql.ts';
import { notRetracted } from '../events/retracted.ts';
import { multirange, numbersIn } from './ranges.ts';

export interface NewLoad {
  readonly traceId: string;
  readonly now: Date;
  readonly sender: string | undefined;
  readonly channel: string;
  readonly stored: number;
  readonly repeated: number;
  readonly restored: number;
  /** The sequence numbers of its events, new and repeated. */
  readonly brought: Iterable<number>;
  readonly files: readonly {
    readonly name: string;
    readonly sha256?: string;
    readonly size?: number;
    readonly added: readonly number[];
  }[];
}

/** Gets a load's record ready before any lock is taken. What it returns stores it with its subjects, and gives its id. */
export function prepareLoad(sql: Sql, load: NewLoad): (subjectIds: readonly string[]) => Promise<string> {
  const { traceId, now, sender, channel, stored, repeated, restored } = load;
  const files = load.files.map((file, at) => ({ ...file, place: at + 1, added: multirange(file.added) }));
  const values = [
    traceId,
    now,
    sender,
    channel,
    stored,
    repeated,
    restored,
    multirange(load.brought),
    JSON.stringify(files),
  ];
  return async (subjectIds) =>
    onlyRow(
      await sql.query<{ id: string }>(
        `WITH files AS (
         INSERT INTO load_files (trace_id, place, name, sha256, size, added)
         SELECT $1, * FROM json_to_recordset($9::json) AS given (place int, name text, sha256 text, size int, added int8multirange))
       INSERT INTO loads (trace_id, recorded_at, sender, channel, stored, repeated, restored, brought, subjects)
       VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $10) RETURNING id`,
        [...values, subjectIds],
      ),
    ).id;
}

/** The events of a load that have not been retracted, by what undoing it does with them. */
export interface LoadContents {
  readonly alone: number[];
  /** Another load, which has not been undone, brought them too. */
  readonly shared: number[];
  readonly actions: number[];
}

export async function contentsOfLoad(sql: Sql, id: string): Promise<LoadContents> {
  const rows = await sql.query<{ part: keyof LoadContents; sequences: number[] }>(
    `WITH load AS MATERIALIZED (
       SELECT brought, (SELECT coalesce(range_agg(stretch), '{}') FROM loads AS other, unnest(other.brought * own.brought) AS stretch
                        WHERE other.brought && own.brought AND other.id <> own.id AND other.undone_at IS NULL) AS shared
       FROM loads AS own WHERE id = $1)
     SELECT CASE WHEN type = ANY ($2::text[]) THEN 'actions' WHEN sequence <@ (SELECT shared FROM load) THEN 'shared' ELSE 'alone' END AS part,
            json_agg(sequence) AS sequences
     FROM events WHERE sequence = ANY (${numbersIn('(SELECT brought FROM load)')}) AND ${notRetracted()} GROUP BY 1`,
    [id, typesWith('action')],
  );
  return {
    alone: [],
    shared: [],
    actions: [],
    ...Object.fromEntries(rows.map(({ part, sequences }) => [part, sequences])),
  };
}

export const markUndone = (sql: Sql, id: string, by: string, reason: string, now: Date) =>
  sql.query('UPDATE loads SET undone_at = $4, undone_by = $2, undo_reason = $3 WHERE id = $1', [
    id,
    by,
    reason,
    now,
  ]);

/** For each event, the first load that brought it and has not been undone. */
export async function firstLoadsOf(sql: Sql, sequences: readonly number[]): Promise<Map<number, number>> {
  const rows = await sql.query<{ sequence: number; id: number }>(
    `SELECT sequence::float8 AS sequence, min(id)::float8 AS id
     FROM loads, unnest(${numbersIn('brought * $1::int8multirange')}) AS sequence
     WHERE brought && $1::int8multirange AND undone_at IS NULL GROUP BY 1`,
    [multirange(sequences)],
  );
  return new Map(rows.map(({ sequence, id }) => [sequence, id]));
}

/** Counts each new recording, given by the old, among the events of whichever loads brought the old. One that no person sent stays so. */
export async function creditCopies(sql: Sql, copies: ReadonlyMap<number, number>): Promise<void> {
  if (copies.size === 0) return;
  await sql.query(
    `WITH marked AS (
       INSERT INTO automated_judgements (event_sequence, sender, judgement, methodology_of)
       SELECT copy, sender, judgement, methodology_of
       FROM unnest($1::bigint[], $2::bigint[]) AS given (event_sequence, copy) JOIN automated_judgements USING (event_sequence))
     UPDATE loads SET brought = brought + (
       SELECT coalesce(range_agg(int8range(copy, copy + 1)), '{}') FROM unnest($1::bigint[], $2::bigint[]) AS given (copied, copy) WHERE copied <@ brought)
     WHERE brought && $3::int8multirange AND undone_at IS NULL`,
    [[...copies.keys()], [...copies.values()], multirange(copies.keys())],
  );
}
