import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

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
