import { sha256Of, withoutPartHeaders, type Part, type Received } from '@notchwatch/messaging';
import { LIMITS } from '@notchwatch/readers';
import { expiredMessages, partsOf, type Database, type PartedMessage } from '@notchwatch/store';

export type Refuse = (record: Received, reason: string) => Promise<void>;

/**
 * Puts together messages that came in parts. They wait in the database, so each part's offset can be committed,
 * and they may come in any order and to any replica.
 */
export function openParts(database: Database, refuse: Refuse) {
  const stored = (whole: PartedMessage) => partsOf<Omit<Received, 'value'>>(database, whole);

  /** Each goes to the dead letters as the part that it is, so that a replay can still complete it. */
  const giveUp = (whole: PartedMessage, reason: string) =>
    stored(whole).drain((envelope, value) => refuse({ ...envelope, value }, reason));

  return {
    /** Keeps a part. If it completes its whole, that is given to `take`. */
    async add(record: Received, part: Part, take: (whole: Received) => Promise<void>): Promise<void> {
      const { value, ...envelope } = record;
      const { due, size } = await stored(part).add(part.part, value, envelope);
      if (size > LIMITS.fileBytes)
        return giveUp(part, `its parts come to more than ${LIMITS.fileBytes / 2 ** 20} MiB, the limit`);
      if (!due) return;

      const whole = await stored(part).joined();
      if (sha256Of(whole) !== part.sha256)
        return giveUp(part, `its ${part.parts} parts together do not have the sha256 that they state`);
      await take({ ...record, value: whole, headers: withoutPartHeaders(record.headers) });
      await stored(part).markTaken();
    },

    /** Forgets the wholes that were taken long ago, and gives up on those whose other parts never came. */
    async expire(): Promise<void> {
      for (const { held, taken, ...whole } of await expiredMessages(database)) {
        if (taken) await stored(whole).forgetIfExpired();
        else await giveUp(whole, `only ${held} of its ${whole.parts} parts came within a day`);
      }
    },
  };
}
