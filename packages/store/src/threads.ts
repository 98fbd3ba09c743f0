import { constants, setPriority } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { isMainThread } from 'node:worker_threads';
import { packageRoot } from './package-root.ts';

/** How to start a worker thread on the module `name`, which lies beside the caller in the source and in the bundle. */
export function threadEntry(name: string, callerUrl: string): { filename: string; execArgv: string[] } {
  if (!callerUrl.endsWith('.ts')) return { filename: new URL(`./${name}.js`, callerUrl).href, execArgv: [] };
  const loader = pathToFileURL(join(packageRoot(), 'scripts', 'typescript-in-threads.mjs')).href;
  return { filename: new URL(`./${name}.ts`, callerUrl).href, execArgv: ['--import', loader] };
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
