import { loadConfig, type Config } from '@notchwatch/runtime/config';
import { CodedError } from '@notchwatch/runtime/errors';
import { DEFAULT_WAIT_SECONDS, type Waiter } from '@notchwatch/runtime/waiter';
import type { StateFlags } from '../options.ts';
import { tell } from '../print/output.ts';
import { showProgress } from '../progress/progress.ts';

/** With `--url`, the server has settings of its own, and only the limit on waiting is read here. */
const configOf = (flags: StateFlags): Config =>
  loadConfig(
    flags,
    flags.url ? { NOTCHWATCH_WAIT_SECONDS: process.env.NOTCHWATCH_WAIT_SECONDS } : process.env,
  );

/** Runs a command's work until it ends, or until a server that it waits for is given up. */
export function patiently<Result>(
  flags: StateFlags,
  work: (config: Config & { readonly waiter: Waiter }) => Promise<Result>,
): Promise<Result> {
  return new Promise((resolve, reject) => {
    const config = configOf(flags);
    const waiter: Waiter = {
      seconds: config.waitSeconds ?? DEFAULT_WAIT_SECONDS,
      tell,
      giveUp: ({ message }) =>
        reject(new CodedError('unreachable', [message, waiter.stored].filter(Boolean).join(' '))),
    };
    showProgress();
    work({ ...config, waiter }).then(resolve, reject);
  });
}
