import { z } from 'zod';
import type { IsoDate } from './dates.ts';
import { identifier, isoDate } from './fields.ts';
import type { Key, Mention } from './obligors/keys.ts';

/** What the pipeline needs to know about an event type. An event either has a `subjectId` or is `filedUnder` keys. */
export interface Traits<Data> {
  /** A shared fact: it reaches every subject that looks up one of these keys. */
  readonly filedUnder?: (data: Data) => Key[];
  /** Worked out from other events. It can be neither sent in nor retracted. */
  readonly derived?: true;
  /** The obligors that it brings into a subject's assessment. Each is watched. */
  readonly mentions?: (data: Data) => Mention[];
  /** The days on which time alone changes what it means, such as the day after a maturity. The subject is rescored on each. */
  readonly deadlines?: (data: Data) => IsoDate[];
  /** A periodic report: its date starts a point in the subject's history. */
  readonly period?: true;
  /** Each replaces the one before, so an assessment sees only the latest two. */
  readonly snapshot?: true;
  /** Each field stands until a later event restates it. Without this, a later event replaces it whole. */
  readonly partial?: true;
  /** The first one also describes the time before its date. */
  readonly founding?: true;
  /** A person's repair of the book, such as a merge. It cannot be sent in, and methodologies never see it. */
  readonly mending?: true;
  /** Rescored ahead of bulk work. */
  readonly urgent?: true;
  /** A person's decision about the rating. Methodologies never see it. */
  readonly action?: true;
}

export function defineEvent<const Type extends string, Data extends z.ZodType>(
  type: Type,
  data: Data,
  traits: Traits<z.output<Data>> = {},
) {
  const schema = z.strictObject({
    id: identifier.optional(),
    type: z.literal(type),
    effectiveDate: isoDate,
    /** Among events of one kind, subject and date, the highest revision stands. */
    revision: z.int().min(0).max(2_000_000_000).optional(),
    data,
  });
  return { type, schema, traits };
}
