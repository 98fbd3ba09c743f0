import type { IsoDate } from '@notchwatch/events';

interface Refusal {
  readonly accession: string;
  readonly form: string;
  readonly filedOn: IsoDate;
  readonly error: string;
  readonly url: string;
}

/** What surveillance needs to know about a subject whose filings are fetched from EDGAR. */
export interface FollowedSource {
  /** Set where the SEC publishes a form less often than the methodology expects a report. */
  readonly reportEveryMonths?: number;
  readonly failing?: { readonly since: IsoDate; readonly cause: string };
  /** The filings that could not be read, and that no later one has made good. */
  readonly refused?: readonly Refusal[];
}

/** How a follow is doing. Its times are ISO instants. */
export interface FollowHealth {
  readonly subjects: readonly { readonly id: string }[];
  readonly quarterly: readonly string[];
  readonly checkedAt: string | null;
  readonly failingSince: string | null;
  readonly failedAt: string | null;
  readonly error: string | null;
  readonly refused: readonly (Refusal & { subjectIds: readonly string[]; superseded: boolean })[];
}

const HOUR_MS = 3_600_000;
/** Several times the SEC's ten-minute block, so that one that passes raises nothing. */
const FAILING_MS = HOUR_MS;
/** Longer than a long weekend with the machine off. */
const UNCHECKED_MS = 4 * 24 * HOUR_MS;

const UNCHECKED = 'Nothing has checked: keep `notchwatch start` or the ingestion service running.';

/** An alert that has been raised stands until the follow works again. It names the first error, however they vary. */
function failureOf(follow: FollowHealth, now: Date, before?: FollowedSource): FollowedSource['failing'] {
  const { failingSince, failedAt, checkedAt, error } = follow;
  if (error && before?.failing)
    return before.failing.cause === UNCHECKED ? { ...before.failing, cause: error } : before.failing;
  // One failure just before the machine was switched off has not lasted all night.
  if (failingSince && failedAt && Date.parse(failedAt) - Date.parse(failingSince) >= FAILING_MS)
    return { since: failingSince.slice(0, 10), cause: error ?? '' };
  if (!checkedAt || now.getTime() - Date.parse(checkedAt) < UNCHECKED_MS) return undefined;
  return { since: checkedAt.slice(0, 10), cause: error ?? UNCHECKED };
}

/** By the subject that the filings count for. One with nothing to be told is left out. */
export function sourcesOf(
  follows: readonly FollowHealth[],
  now: Date,
  survivorOf: (subjectId: string) => string,
  before?: ReadonlyMap<string, FollowedSource>,
): Map<string, FollowedSource> {
  const sources = new Map<string, FollowedSource>();
  for (const follow of follows) {
    for (const { id } of follow.subjects) {
      const other = sources.get(survivorOf(id));
      // A filing that names no fund may be about any of its filer's.
      const own = follow.refused
        .filter(
          ({ superseded, subjectIds }) => !superseded && (!subjectIds.length || subjectIds.includes(id)),
        )
        .filter(({ accession }) => !other?.refused?.some((known) => known.accession === accession))
        .map(({ accession, form, filedOn, error, url }) => ({ accession, form, filedOn, error, url }));
      const refused = [...(other?.refused ?? []), ...own];
      const source = {
        // Only the report for the end of each quarter is public.
        reportEveryMonths: follow.quarterly.includes(id) ? 3 : other?.reportEveryMonths,
        failing: other?.failing ?? failureOf(follow, now, before?.get(survivorOf(id))),
        refused: refused.length > 0 ? refused : undefined,
      };
      if (Object.values(source).some(Boolean)) sources.set(survivorOf(id), source);
    }
  }
  return sources;
}
