import { z } from 'zod';

const UNITS = ['subjects', 'obligors', 'events', 'assessments'] as const;
const MOST_KEYS = 200;

export const progressKey = z.string().regex(/^[\w-]{1,64}$/, 'must be up to 64 letters, digits and hyphens');
export const progressQuery = z.object({
  progress: progressKey.optional().describe('a random key, under which GET /progress/{key} gives the count'),
});
export const progressAnswer = z.object({
  unit: z
    .enum(UNITS)
    .nullable()
    .describe('null until counting begins, and for a key that this process has not seen'),
  done: z.number(),
  total: z.number(),
});
export type ProgressJson = z.infer<typeof progressAnswer>;

/** Says how far a question has come. One with several stages counts each in its own unit. */
export type Count = (unit: (typeof UNITS)[number], done: number, total: number) => void;

/** A unit's place in `UNITS` from 1, the number done and the total. A thread writes it without pausing its work. */
export type Counter = Int32Array;

export const countInto =
  (counter: Counter): Count =>
  (unit, done, total) =>
    counter.set([UNITS.indexOf(unit) + 1, done, total]);

/** The counts of the latest questions, by their callers' keys. */
export function openProgress() {
  const latest = new Map<string, readonly Counter[]>();
  return {
    /** A counter for each slice of a question. */
    begin(key: string | undefined, slices: number): Counter[] {
      const counters = Array.from({ length: slices }, () => new Int32Array(new SharedArrayBuffer(12)));
      if (key === undefined) return counters;
      latest.delete(key);
      latest.set(key, counters);
      const [oldest] = latest.keys();
      if (latest.size > MOST_KEYS && oldest !== undefined) latest.delete(oldest);
      return counters;
    },
    of(key: string): ProgressJson {
      const counts = (latest.get(key) ?? []).map((counter) => [...counter]);
      const sum = (place: number) => counts.reduce((total, count) => total + (count[place] ?? 0), 0);
      // The total is not known until every slice has begun.
      const unit = counts.every(([place]) => place) ? UNITS[(counts[0]?.[0] ?? 0) - 1] : undefined;
      return unit ? { unit, done: sum(1), total: sum(2) } : { unit: null, done: 0, total: 0 };
    },
  };
}
