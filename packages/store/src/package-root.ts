import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';

/** The folder that holds `prisma/`, whether this code runs from source or from the bundle. */
export function packageRoot(): string {
  for (
    let folder = dirname(fileURLToPath(import.meta.url));
    folder !== dirname(folder);
    folder = dirname(folder)
  ) {
    if (existsSync(join(folder, 'prisma', 'migrations'))) return folder;
  }
  throw new Error('The installation is incomplete: prisma/migrations is missing. Install notchwatch again.');
}

/** How to start a worker thread on the module `name`, which lies beside the caller in the source and in the bundle. */
export function threadEntry(name: string, callerUrl: string): { filename: string; execArgv: string[] } {
  if (!callerUrl.endsWith('.ts')) return { filename: new URL(`./${name}.js`, callerUrl).href, execArgv: [] };
  const loader = pathToFileURL(join(packageRoot(), 'scripts', 'typescript-in-threads.mjs')).href;
  return { filename: new URL(`./${name}.ts`, callerUrl).href, execArgv: ['--import', loader] };
}
