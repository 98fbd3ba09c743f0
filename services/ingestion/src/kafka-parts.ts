import { sha256Of, withoutPartHeaders, type Part, type Received } from '@notchwatch/messaging';
import { LIMITS } from '@notchwatch/readers';
import type { Database } from '@notchwatch/store';

type Whole = Pick<Part, 'sha256' | 'parts'>;
export type Refuse = (record: Received, reason: string) => Promise<void>;

/** A whole's parts are kept this long after its last, for the rest to come and for repeats to be known. */
const KEPT = "interval '24 hours'";
const WHOLE = 'sha256 = $1 AND parts = $2';

interface Held {
  readonly bytes: Buffer;
  readonly envelope: Omit<Received, 'value'>;
}

/**
 * Puts together messages that came in parts. They wait in the database, so each part's offset can be committed,
 * and they may come in any order and to any replica.
 */
export function openParts(database: Database, refuse: Refuse) {
  const partsOf = ({ sha256, parts }: Whole) =>
    database.query<Held>(`SELECT bytes, envelope FROM message_parts WHERE ${WHOLE} ORDER BY part`, [
      sha256,
      parts,
    ]);

  /** Each goes to the dead letters as the part that it is, so that a replay can still complete it. */
  async function giveUp({ sha256, parts }: Whole, reason: string): Promise<void> {
    const listed = await database.query<{ part: number }>(
      `SELECT part FROM message_parts WHERE ${WHOLE} ORDER BY part`,
      [sha256, parts],
    );
    for (const { part } of listed) {
      await database.transaction(async (sql) => {
        const [held] = await sql.query<Held>(
          `DELETE FROM message_parts WHERE ${WHOLE} AND part = $3 RETURNING bytes, envelope`,
          [sha256, parts, part],
        );
        if (held) await refuse({ ...held.envelope, value: held.bytes }, reason);
      });
    }
  }

  return {
    /** Keeps a part. If it completes its whole, that is given to `take`. */
    async add(record: Received, part: Part, take: (whole: Received) => Promise<void>): Promise<void> {
      const { value, ...envelope } = record;
      const { sha256, parts } = part;
      // A repeat changes nothing, unless it is the last part: a whole that is sent again is taken again, once.
      await database.query(
        `INSERT INTO message_parts AS held (sha256, parts, part, bytes, envelope) VALUES ($1, $2, $3, $4, $5)
         ON CONFLICT (sha256, parts, part) DO UPDATE SET
           bytes = excluded.bytes, envelope = excluded.envelope, received_at = now(),
           taken = held.taken AND held.bytes = excluded.bytes AND held.part < held.parts`,
        [sha256, parts, part.part, value, JSON.stringify(envelope)],
      );
      const [state] = await database.query<{ due: boolean; size: number }>(
        `SELECT count(*) = $2 AND NOT bool_and(taken) AS due, sum(length(bytes))::float8 AS size FROM message_parts WHERE ${WHOLE}`,
        [sha256, parts],
      );
      if (state && state.size > LIMITS.fileBytes)
        return giveUp(part, `its parts come to more than ${LIMITS.fileBytes / 2 ** 20} MiB, the limit`);
      if (!state?.due) return;

      const whole = Buffer.concat((await partsOf(part)).map(({ bytes }) => bytes));
      if (sha256Of(whole) !== sha256)
        return giveUp(part, `its ${parts} parts together do not have the sha256 that they state`);
      await take({ ...record, value: whole, headers: withoutPartHeaders(record.headers) });
      await database.query(`UPDATE message_parts SET taken = true WHERE ${WHOLE}`, [sha256, parts]);
    },

    /** Forgets the wholes that were taken long ago, and gives up on those whose other parts never came. */
    async expire(): Promise<void> {
      const old = await database.query<Whole & { held: number; taken: boolean }>(
        `SELECT sha256, parts, count(*)::int AS held, bool_and(taken) AS taken FROM message_parts
         GROUP BY sha256, parts HAVING max(received_at) < now() - ${KEPT}`,
      );
      for (const { held, taken, ...whole } of old) {
        if (!taken) await giveUp(whole, `only ${held} of its ${whole.parts} parts came within a day`);
        else
          await database.query(
            `DELETE FROM message_parts WHERE ${WHOLE}
               AND NOT EXISTS (SELECT FROM message_parts WHERE ${WHOLE} AND received_at >= now() - ${KEPT})`,
            [whole.sha256, whole.parts],
          );
      }
    },
  };
}
