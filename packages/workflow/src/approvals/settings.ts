import { randomUUID } from 'node:crypto';
import * as store from '@notchwatch/store';
import { refuseTurningBack } from '../book/time-zone.ts';
import { audited, type Context } from '../context.ts';
import type { IngestingContext } from '../loads/ingestion.ts';

export const showSettings = ({ database }: Context): Promise<store.Settings> => store.loadSettings(database);

function summaryOf({ requireApproval, learnRatings, timeZone }: Partial<store.Settings>): string {
  const sentences = [
    requireApproval !== undefined &&
      `Rating actions need ${requireApproval ? "a second person's" : 'no'} approval.`,
    learnRatings !== undefined && `Ratings are ${learnRatings ? '' : 'not '}learned from the book.`,
    timeZone !== undefined && `The time zone is ${timeZone}.`,
  ];
  return sentences.filter(Boolean).join(' ') || 'Nothing was changed.';
}

/** With `wait`, it returns once the funds that gain or lose learned ratings are rescored. */
export async function changeSettings(
  context: IngestingContext,
  actor: string,
  change: Partial<store.Settings>,
  { wait }: { readonly wait?: boolean } = {},
): Promise<store.Settings> {
  const traceId = randomUUID();
  const { settings, marked } = await audited(context, actor, async (sql, audit) => {
    await store.lockLearningSetting(sql);
    const before = await store.loadSettings(sql);
    if (change.timeZone) await refuseTurningBack(sql, context.clock(), before.timeZone, change.timeZone);
    await store.saveSettings(sql, change);
    const after = await store.loadSettings(sql);
    audit('settings.changed', { ...change, summary: summaryOf(change) });
    const append = store.openAppend(sql, traceId, context.clock(), actor);
    if (after.learnRatings === before.learnRatings) return { settings: after, marked: [] };
    append.switchLearning();
    const reached = await append.finish();
    // Alerts offer the setting while it is off.
    await store.markAllUnalerted(sql, traceId);
    return { settings: after, marked: reached };
  });
  // Other processes look for the change every two seconds.
  if (context.clock.timeZone) context.clock.timeZone = settings.timeZone;
  if (wait) await context.ingestion.waitFor(marked, traceId);
  return settings;
}
