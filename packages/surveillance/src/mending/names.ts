import { byEffect, subjectIdOf, type RecordedEvent } from '@notchwatch/events';
import { asRecorded } from './merges.ts';

/** The registered name, or else the latest that its reports or terms give. Those of a merged id come last. */
export function filedName(subjectId: string, events: readonly RecordedEvent[]): string | undefined {
  const named = events.toSorted(byEffect).flatMap((event) => {
    const { type, data } = event;
    const name = type !== 'subject.renamed' && 'name' in data && data.name;
    return name ? [{ type, name, isOwn: subjectIdOf(event) === subjectId }] : [];
  });
  const registered = named.findLast(({ type }) => type === 'subject.registered');
  return (registered ?? named.findLast(({ isOwn }) => isOwn) ?? named.at(-1))?.name;
}

/** The name that a rename gave. It stands until a registration brings a new one: an old one, loaded again, does not. */
export function givenName(events: readonly RecordedEvent[]): string | undefined {
  const former = new Set<string | undefined>([undefined]);
  let given: string | undefined;
  for (const { type, data } of asRecorded(events)) {
    if (type === 'subject.registered' && data.name !== given && !former.has(data.name)) given = undefined;
    if (type === 'subject.renamed' && data.name !== undefined) {
      former.add(data.previousName);
      given = data.name ?? undefined;
    }
  }
  return given;
}
