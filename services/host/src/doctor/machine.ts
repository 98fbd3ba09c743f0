import { constants, existsSync } from 'node:fs';
import { access, statfs } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { SETTING_NAMES } from '@notchwatch/runtime';
import { faultInTz, TZ_REMEDY } from '@notchwatch/store';
import manifest from '../../../../package.json' with { type: 'json' };
import { failed, isOlder, ok, warning, type Finding } from './finding.ts';

const GIB = 2 ** 30;
/** PostgreSQL's write-ahead log alone may grow to 1 GiB by default. */
const LEAST_BYTES = GIB;
const AMPLE_BYTES = 5 * GIB;

export function checkNode(version = process.versions.node): Finding {
  const least = manifest.engines.node.replace('>=', '');
  const running = `notchwatch ${manifest.version} on Node ${version}`;
  return isOlder(version, least)
    ? failed('versions', `${running}, which is too old.`, `Install Node ${least} or later.`)
    : ok('versions', `${running}.`);
}

/** A mistyped name would otherwise leave its setting at the default, in silence. */
export function checkNames(env: NodeJS.ProcessEnv): Finding[] {
  return Object.keys(env)
    .filter((name) => name.startsWith('NOTCHWATCH_') && !SETTING_NAMES.includes(name))
    .map((name) =>
      warning(
        'settings',
        `${name} is not a setting, and has no effect.`,
        'Correct its name, or unset it. docs/operations.md lists the settings.',
      ),
    );
}

export function checkValues(): Finding {
  const fault = faultInTz();
  if (!fault) return ok('settings', 'Each one that is set is valid.');
  return (fault.mistyped ? failed : warning)('settings', fault.message, TZ_REMEDY);
}

export function judgeSpace(folder: string, freeBytes: number): Finding {
  const message = `${(freeBytes / GIB).toFixed(1)} GiB free for ${folder}.`;
  if (freeBytes >= AMPLE_BYTES) return ok('disk', message);
  const remedy =
    'Free some space, or move the folder to a larger disk. On a full disk nothing can be stored.';
  return (freeBytes < LEAST_BYTES ? failed : warning)('disk', message, remedy);
}

/** A folder that is yet to be made is judged by the nearest one above it. */
export async function* checkDisk(folder: string): AsyncGenerator<Finding> {
  let existing = resolve(folder);
  while (!existsSync(existing)) existing = dirname(existing);
  await access(existing, constants.W_OK);
  const { bavail, bsize } = await statfs(existing);
  yield judgeSpace(resolve(folder), bavail * bsize);
}
