import { constants, setPriority } from 'node:os';
import { join } from 'node:path';
import { isMainThread } from 'node:worker_threads';
import { packageRoot } from '@notchwatch/store';

/** The built file of the worker thread `name`. It lies beside its caller, unless that runs from source, as in tests. */
export function threadEntry(name: string, callerUrl: string): { filename: string } {
  if (!callerUrl.endsWith('.ts')) return { filename: new URL(`./${name}.js`, callerUrl).href };
  return { filename: join(process.env.TEST_BUILD ?? join(packageRoot(), 'dist'), `${name}.js`) };
}

/** Lets urgent work in the main thread, and the database, go first. Only Linux gives a thread a priority of its own. */
export function yieldToOthers(): void {
  if (isMainThread || process.platform !== 'linux') return;
  try {
    setPriority(constants.priority.PRIORITY_BELOW_NORMAL);
  } catch {
    // The process runs at a lower priority already.
  }
}
