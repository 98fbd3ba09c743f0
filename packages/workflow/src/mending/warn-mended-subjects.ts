import { subjectIdOf } from '@notchwatch/events';
import { groupBy } from '@notchwatch/methodologies';
import * as store from '@notchwatch/store';
import { ARCHIVE_EVENTS, archivingOn, survivorOf } from '@notchwatch/surveillance';
import { commandFor, subjectsIn, type Guard, type LoadWarning } from './warning.ts';

/** Points out facts that go to another subject than they name, or to one that nobody is watching. */
export const mendedSubjectWarnings: Guard = (sql) => async (events) => {
  const subjects = subjectsIn(events);
  if (subjects.length === 0) return [];
  const ids = subjects.map(({ subjectId }) => subjectId);
  const merges = await store.loadMerges(sql, ids);
  const survivors = ids.map((id) => survivorOf(merges, id));
  const archivings = groupBy(await store.loadFiledEvents(sql, survivors, ARCHIVE_EVENTS), subjectIdOf);

  return subjects.flatMap(({ subjectId, event }) => {
    const survivor = survivorOf(merges, subjectId);
    const archiving = archivingOn(archivings.get(survivor) ?? []);
    const warnings: LoadWarning[] = [];
    if (survivor !== subjectId) {
      const how = merges.get(subjectId)?.isRename ? 'is an earlier id of' : 'was merged into';
      const message = `${subjectId} ${how} ${survivor}, so its facts count for ${survivor}.`;
      warnings.push({ event, code: 'merged-subject', message });
    }
    if (archiving) {
      const message = `${survivor} was archived on ${archiving.effectiveDate} (${archiving.data.reason}). Its facts are kept, and raise no alert. To watch it again: ${commandFor('unarchive', survivor)}`;
      warnings.push({ event, code: 'archived-subject', message });
    }
    return warnings;
  });
};
