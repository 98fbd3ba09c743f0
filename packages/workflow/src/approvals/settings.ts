import { randomUUID } from 'node:crypto';
import * as store from '@notchwatch/store';
import { audited, type Context } from '../context.ts';
import type { IngestingContext } from '../loads/ingestion.ts';

export const showSettings = ({ database }: Context): Promise<store.Settings> => store.loadSettings(database);

function summaryOf({ requireApproval, learnRatings }: Partial<store.Settings>): string {
  const sentences = [
    requireApproval !== undefined &&
      `Rating actions need ${requireApproval ? "a second person's" : 'no'} approval.`,
    learnRatings !== undefined && `Ratings are ${learnRatings ? '' : 'not '}learned from the book.`,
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
  if (wait) await context.ingestion.waitFor(marked, traceId);
  return settings;
}
