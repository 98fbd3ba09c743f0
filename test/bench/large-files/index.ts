import { mkdtempSync, chmodSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** Generates its files in a folder that is deleted afterwards. */
export async function withLargeFiles(
  title: string,
  run: (folder: string) => Promise<void> | void,
): Promise<void> {
  console.log(title);
  const folder = mkdtempSync(join(tmpdir(), 'notchwatch-bench-'));
  // Under root, the embedded PostgreSQL runs as another user, who must reach its folder.
  chmodSync(folder, 0o755);
  try {
    await run(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
