import { heldLeiId, nameKey, type HeldLei, type Key } from '@notchwatch/events';
import { groupBy } from '@notchwatch/methodologies';
import type { Sql } from '../database/database.ts';

interface Row {
  readonly key: Key;
  readonly id: string;
  readonly body: HeldLei;
  events: number;
}

/** By how many the events that print each name and LEI have grown or shrunk. */
export class Tally {
  readonly rows = new Map<string, Row>();

  count(held: readonly HeldLei[], by: number): void {
    for (const body of held) {
      const id = heldLeiId(body);
      const row = this.rows.get(id);
      if (row) row.events += by;
      else this.rows.set(id, { key: nameKey(body.name), id, body, events: by });
    }
  }
}

/** Adds a tally to the table. Returns each name that gains or loses a row by it, with all that is then held under it. */
export async function applyTally(
  sql: Sql,
  tally: Tally,
  isRehearsal: boolean,
): Promise<{ name: string; held: HeldLei[] }[]> {
  const moves = [...tally.rows.values()].filter(({ events }) => events !== 0);
  if (moves.length === 0) return [];
  const stored = await sql.query<Row>(
    'SELECT key, id, body, events FROM held_leis WHERE key = ANY ($1::text[])',
    [[...new Set(moves.map(({ key }) => key))]],
  );
  const rows = new Map(stored.map((row) => [row.id, row]));
  const names = new Map<Key, string>();
  const moved = moves.map((move) => {
    const before = rows.get(move.id)?.events ?? 0;
    const row = { ...move, events: before + move.events };
    if (before > 0 !== row.events > 0) names.set(row.key, row.body.name);
    rows.set(row.id, row);
    return row;
  });
  // A rehearsal that wrote these rows would keep real loads waiting for them.
  if (!isRehearsal)
    await sql.query(
      `WITH given AS (SELECT * FROM json_to_recordset($1::json) AS given (key text, id text, body json, events int)),
            gone AS (DELETE FROM held_leis h USING given WHERE (h.key, h.id) = (given.key, given.id) AND given.events <= 0)
       INSERT INTO held_leis (key, id, body, events) SELECT * FROM given WHERE events > 0
       ON CONFLICT (key, id) DO UPDATE SET events = excluded.events`,
      [JSON.stringify(moved)],
    );
  const byKey = groupBy(
    [...rows.values()].filter(({ events }) => events > 0),
    ({ key }) => key,
  );
  return [...names].map(([key, name]) => ({ name, held: (byKey.get(key) ?? []).map(({ body }) => body) }));
}
