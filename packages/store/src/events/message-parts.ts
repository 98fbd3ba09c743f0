import type { Database, Sql } from '../database/database.ts';

/** A Kafka message that came in parts, known by its digest and their number. */
export interface PartedMessage {
  readonly sha256: string;
  readonly parts: number;
}

/** A whole's parts are kept this long after its last, for the rest to come and for repeats to be known. */
const KEPT = "interval '24 hours'";
const WHOLE = 'sha256 = $1 AND parts = $2';

/** The stored parts of one message. Each has an envelope, which is all of its record but the bytes. */
export function partsOf<Envelope>(database: Database, { sha256, parts }: PartedMessage) {
  const query = <Row>(text: string, ...more: unknown[]) =>
    database.query<Row>(text, [sha256, parts, ...more]);
  return {
    /** Keeps a part. Says whether the whole is now due to be taken, and how large it is so far. */
    async add(part: number, bytes: Buffer, envelope: Envelope) {
      // A repeat changes nothing, unless it is the last part: a whole that is sent again is taken again, once.
      await query(
        `INSERT INTO message_parts AS held (sha256, parts, part, bytes, envelope) VALUES ($1, $2, $3, $4, $5)
         ON CONFLICT (sha256, parts, part) DO UPDATE SET
           bytes = excluded.bytes, envelope = excluded.envelope, received_at = now(),
           taken = held.taken AND held.bytes = excluded.bytes AND held.part < held.parts`,
        part,
        bytes,
        JSON.stringify(envelope),
      );
      const [state = { due: false, size: 0 }] = await query<{ due: boolean; size: number }>(
        `SELECT count(*) = $2 AND NOT bool_and(taken) AS due, sum(length(bytes))::float8 AS size FROM message_parts WHERE ${WHOLE}`,
      );
      return state;
    },
    async joined(): Promise<Buffer> {
      const rows = await query<{ bytes: Buffer }>(
        `SELECT bytes FROM message_parts WHERE ${WHOLE} ORDER BY part`,
      );
      return Buffer.concat(rows.map(({ bytes }) => bytes));
    },
    markTaken: () => query(`UPDATE message_parts SET taken = true WHERE ${WHOLE}`),
    /** Hands each part over in turn, and deletes it if `take` succeeds. */
    async drain(take: (envelope: Envelope, bytes: Buffer) => Promise<void>): Promise<void> {
      for (const { part } of await query<{ part: number }>(
        `SELECT part FROM message_parts WHERE ${WHOLE} ORDER BY part`,
      )) {
        await database.transaction(async (sql) => {
          const [held] = await sql.query<{ bytes: Buffer; envelope: Envelope }>(
            `DELETE FROM message_parts WHERE ${WHOLE} AND part = $3 RETURNING bytes, envelope`,
            [sha256, parts, part],
          );
          if (held) await take(held.envelope, held.bytes);
        });
      }
    },
    forgetIfExpired: () =>
      query(`DELETE FROM message_parts WHERE ${WHOLE}
               AND NOT EXISTS (SELECT FROM message_parts WHERE ${WHOLE} AND received_at >= now() - ${KEPT})`),
  };
}

export const expiredMessages = (sql: Sql) =>
  sql.query<PartedMessage & { held: number; taken: boolean }>(
    `SELECT sha256, parts, count(*)::int AS held, bool_and(taken) AS taken FROM message_parts
     GROUP BY sha256, parts HAVING max(received_at) < now() - ${KEPT}`,
  );
