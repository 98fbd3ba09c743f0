// `npm run demo` and `npm test` must work in a fresh clone, so this file uses nothing that needs installing.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';

const root = join(import.meta.dirname, '..');

export function npm(...args) {
  const { status } = spawnSync(process.execPath, [process.env.npm_execpath, ...args], {
    cwd: root,
    stdio: 'inherit',
  });
  if (status !== 0) process.exit(status ?? 1);
}

if (!existsSync(join(root, 'node_modules', '.package-lock.json')))
  npm('ci', '--include=dev', '--ignore-scripts', '--no-audit', '--loglevel=error');
