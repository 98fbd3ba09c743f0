import { subjectIdOf, traitsOf, type DomainEvent, type Problem } from '@notchwatch/events';
import * as store from '@notchwatch/store';

/** An event of a load that was on record already. */
export interface Repeat {
  readonly id: string;
  /** A report need not have its rows. */
  readonly event: DomainEvent;
  readonly file: string;
  readonly row: number | undefined;
}

/** A repeat that has since been replaced or retracted. */
export interface Lapsed<Of extends Repeat = Repeat> {
  readonly repeat: Of;
  readonly sequence: number;
  readonly retracted: boolean;
  /** The event that is in force in its place. */
  readonly rival: store.Rival | undefined;
}

/**
 * Finds which of a load's repeats are no longer in force. `brought` holds the sequence numbers of the load's new events,
 * and gains those of the repeats that stand: undoing another load then leaves them.
 */
export async function findLapsed<Of extends Repeat>(
  sql: store.Sql,
  repeats: readonly Of[],
  brought: Set<number>,
): Promise<Lapsed<Of>[]> {
  if (repeats.length === 0) return [];
  const recordings = await store.recordingsOf(
    sql,
    repeats.map(({ id }) => id),
  );
  const own = new Set(brought);
  const known = repeats.flatMap((repeat) => {
    const { original = 0, unretracted = [] } = recordings.get(repeat.id) ?? {};
    if (own.has(original)) return [];
    for (const sequence of [original, ...unretracted]) own.add(sequence);
    if (unretracted[0]) brought.add(unretracted[0]);
    const sequence = unretracted.at(-1) ?? original;
    return [{ repeat, event: repeat.event, sequence, retracted: unretracted.length === 0 }];
  });
  const rivals = await store.rivalsOf(
    sql,
    known.filter(({ event }) => store.isReplaceable(event.type)),
  );
  return known.flatMap(({ repeat, sequence, retracted }) => {
    const highest = rivals.get(sequence)?.findLast((rival) => rival.outranks);
    // Where the load itself has the last word, its earlier ones are meant to give way.
    const rival = highest && !own.has(highest.sequence) ? highest : undefined;
    return rival || (retracted && !highest) ? [{ repeat, sequence, retracted, rival }] : [];
  });
}

/** Finds which of a load's new reports give way to a higher revision that was on record before it. */
export async function findOutranked<Of extends Repeat>(
  sql: store.Sql,
  reports: readonly (Of & { readonly sequence: number })[],
  brought: ReadonlySet<number>,
): Promise<Lapsed<Of>[]> {
  if (reports.length === 0) return [];
  const rivals = await store.rivalsOf(sql, reports);
  return reports.flatMap((repeat) => {
    const { sequence } = repeat;
    const rival = rivals.get(sequence)?.findLast(({ outranks }) => outranks);
    return rival && !brought.has(rival.sequence) ? [{ repeat, sequence, retracted: false, rival }] : [];
  });
}

/** Puts them back in their own order, each at a revision that nothing on record outranks. Returns the new numbers by the old. */
export function putLapsedBack(sql: store.Sql, append: store.Append, lapsed: readonly Lapsed[]) {
  const wanted = lapsed
    .map(({ repeat, sequence, rival }) => ({
      sequence,
      revision: repeat.event.revision ?? 0,
      source: repeat.file,
      rival,
    }))
    .sort(store.byRank)
    .map(({ rival, ...one }) => ({ ...one, revision: Math.max(one.revision, rival?.revision ?? 0) }));
  return store.putBack(sql, append, wanted);
}

function nameOf(event: DomainEvent): string {
  const { type, effectiveDate } = event;
  if (type === 'rating.changed') return `the rating change of ${event.data.issuer} on ${effectiveDate}`;
  const subjectId = subjectIdOf(event);
  return `the ${traitsOf(type).period ? 'report' : `${type} event`}${subjectId ? ` of ${subjectId}` : ''} for ${effectiveDate}`;
}

const LAPSED_NAMED = 10;

/** Says why the lapsed repeats of one file changed nothing, and how to put them back. */
export function lapsedWarnings(lapsed: readonly Lapsed[]): Problem[] {
  const warn = ({ file, row }: Pick<Repeat, 'file' | 'row'>, message: string): Problem => ({
    severity: 'warning',
    code: 'not-in-force',
    file,
    row,
    message,
  });
  const named = lapsed.slice(0, LAPSED_NAMED).map(({ repeat, sequence, retracted, rival }) => {
    if (!retracted && rival && rival.sequence < sequence)
      return warn(
        repeat,
        `${nameOf(repeat.event)} is not in force, since the one in ${rival.source} has a higher revision (${rival.revision}); --replace puts it in force`,
      );
    const fate = retracted ? 'retracted' : `replaced by the one in ${rival?.source}`;
    return warn(
      repeat,
      `${nameOf(repeat.event)} is on record, but has since been ${fate}, so nothing changes; --replace puts it back`,
    );
  });
  const next = lapsed[LAPSED_NAMED];
  const rest = `${lapsed.length - LAPSED_NAMED} more events have been replaced or retracted since they were first sent`;
  return next ? [...named, warn(next.repeat, rest)] : named;
}
