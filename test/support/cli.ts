import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { inject, onTestFinished } from 'vitest';

export const ROOT = resolve(import.meta.dirname, '../..');

export const newFolder = () => mkdtempSync(join(inject('scratch'), 'case-'));

/** Writes a file into a new folder. An array becomes JSON Lines. */
export function fileWith(name: string, content: string | Uint8Array | unknown[]) {
  const path = join(newFolder(), name);
  writeFileSync(
    path,
    Array.isArray(content) ? content.map((item) => JSON.stringify(item)).join('\n') : content,
  );
  return path;
}

/** Without the settings of whoever runs the tests, which could point at real servers. */
export const cleanEnvironment = (): NodeJS.ProcessEnv => ({
  ...Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) =>
        !/^(DATABASE_URL|PG[A-Z]|REDIS_|KAFKA_|NOTCHWATCH_|SMTP_|LOG_LEVEL|NODE_ENV|(HTTPS?|NO)_PROXY)/i.test(
          name,
        ),
    ),
  ),
  // What a command prints must not depend on how busy the machine is.
  PROGRESS_SECONDS: '3600',
});

interface Launch {
  readonly cwd?: string;
  readonly env?: Record<string, string>;
  /** The program and its first arguments; the built command when absent. */
  readonly command?: readonly string[];
}

/** Starts the command as a user would. If it is still running when the test ends, it is stopped. */
export function launch(
  args: readonly string[],
  { cwd = ROOT, env, command = [process.execPath, inject('cli')] }: Launch = {},
) {
  const [program = '', ...first] = command;
  const child = spawn(program, [...first, ...args], {
    cwd,
    env: { ...cleanEnvironment(), ...env },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const output = { stdout: '', stderr: '' };
  child.stdout.setEncoding('utf8').on('data', (text) => (output.stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text) => (output.stderr += text));
  const ended = once(child, 'close').then(([status]) => ({ status: status as number | null, ...output }));
  const stop = (signal: NodeJS.Signals = 'SIGTERM') => (child.kill(signal), ended);
  onTestFinished(() => stop().then(() => {}));

  /** The first match in what it prints, or an error with all of its output if it ends first. */
  const printed = (pattern: RegExp) =>
    new Promise<RegExpExecArray>((matched, failed) => {
      const look = () => {
        const match = pattern.exec(output.stdout) ?? pattern.exec(output.stderr);
        if (match) matched(match);
      };
      look();
      child.stdout.on('data', look);
      child.stderr.on('data', look);
      void ended.then(() =>
        failed(new Error(`It ended without printing ${pattern}:\n${output.stdout}\n${output.stderr}`)),
      );
    });
  return { child, output, ended, stop, printed };
}

export const notchwatch = (args: readonly string[], options?: Launch) => launch(args, options).ended;

/** Runs a command with --json, which must succeed. */
export async function notchwatchJson(args: readonly string[], options?: Launch) {
  const { status, stdout, stderr } = await notchwatch([...args, '--json'], options);
  if (status !== 0) throw new Error(`notchwatch ${args.join(' ')} ended with ${status}:\n${stderr}`);
  return JSON.parse(stdout);
}

/** `notchwatch start` on a free port, once it is listening. */
export async function startServer(args: readonly string[], options?: Launch) {
  const server = launch(['start', '--port', '0', ...args], options);
  const [, url = ''] = await server.printed(/listening on (\S+)/);
  return { ...server, url };
}
