import type { Runtime } from '@notchwatch/runtime';
import * as store from '@notchwatch/store';
import { adoptMachineZone, refuseMistypedZone } from '@notchwatch/workflow';

/** Checks `TZ` before a server starts. What it returns is for once the start has succeeded, since only then may it fix the book's zone. */
export async function prepareZone(runtime: Runtime): Promise<() => Promise<void>> {
  const { database, log } = runtime;
  await refuseMistypedZone(runtime);
  const isNew = !(await store.hasEvents(database));
  return async () => {
    await adoptMachineZone(runtime, { isNew });
    const [zone, fault] = [await store.storedTimeZone(database), store.faultInTz()];
    if (fault) log.warn(`${fault.message} The book's zone is ${zone}. ${store.TZ_REMEDY}`);
    else if (zone && !store.isMachineIn(zone))
      log.warn(
        `The book's days begin in ${zone}, and not in this server's zone (TZ), ${store.machineTimeZone()}. \`notchwatch time-zone\` changes that.`,
      );
  };
}
