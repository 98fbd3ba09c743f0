import { dateIn } from '@notchwatch/events';
import { CodedError, UsageError } from '@notchwatch/runtime';
import * as store from '@notchwatch/store';
import { audited, type Context } from '../context.ts';

/** For a process that may give the book its zone. Node would take a mistyped `TZ` for UTC. */
export async function refuseMistypedZone({ database }: Context): Promise<void> {
  const fault = store.faultInTz();
  if (fault?.mistyped && !(await store.storedTimeZone(database)))
    throw new UsageError(`${fault.message} The book would take its zone from it. ${store.TZ_REMEDY}`);
}

/** Gives a book that has no time zone this process's. Under 0.1.0 the server's zone decided, so the book's days stay as they were. */
export function adoptMachineZone(context: Context, { isNew }: { readonly isNew: boolean }): Promise<void> {
  const timeZone = store.machineTimeZone();
  return audited(context, store.SYSTEM, async (sql, audit) => {
    if ((await store.insertTimeZone(sql, timeZone)) && !isNew)
      audit('settings.changed', { timeZone, summary: `The time zone is ${timeZone}, as on the server.` });
  });
}

/** Turning the date back would put facts that are in force into the future, and so clear their alerts with no good news. */
export async function refuseTurningBack(sql: store.Sql, now: Date, from: string, to: string): Promise<void> {
  const [today, there] = [dateIn(from, now), dateIn(to, now)];
  const date = there < today && (await store.latestFactBetween(sql, there, today));
  if (date)
    throw new CodedError(
      'wrong-state',
      `It is still ${there} in ${to}, and facts dated ${date} are in force. Change the zone once that day has begun there.`,
    );
}
