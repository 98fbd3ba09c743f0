import { UsageError } from '@notchwatch/runtime/errors';
import { Option, type Command } from 'commander';
import { connect } from './connection/connect.ts';
import type { Connection, Query } from './connection/connection.ts';
import { withStateOptions, type StateFlags } from './options.ts';
import { print, show } from './print/output.ts';
import { endProgress } from './progress/progress.ts';

export interface ListFlags extends StateFlags {
  readonly csv?: boolean;
}

/** Adds a command that works on a book. */
export const stateCommand = (parent: Command, name: string, description: string): Command =>
  withStateOptions(parent.command(name).description(description));

export const listCommand = (parent: Command, name: string, description: string): Command =>
  stateCommand(parent, name, description).addOption(new Option('--csv', 'print CSV').conflicts('json'));

export async function printCsv(connection: Connection, path: string, query: Query = {}): Promise<void> {
  const text = (await connection.text('GET', path, { ...query, format: 'csv' })).replace(/^\ufeff/, '');
  endProgress();
  // The byte order mark tells Excel that a file is UTF-8.
  if (process.stdout.isTTY) print(text.replaceAll('\r\n', '\n').trimEnd());
  else process.stdout.write(`\ufeff${text}`);
}

/** Prints a whole list as a table, JSON or CSV. */
export function showList<Item>(
  flags: ListFlags,
  path: string,
  query: Query,
  readable: (items: Item[]) => string,
): Promise<void> {
  return connect(flags, async (connection) =>
    flags.csv
      ? printCsv(connection, path, query)
      : show(await connection.list<Item>(path, query), flags, readable),
  );
}

/** Makes one request, and prints the answer. */
export const showAnswer = <Answer>(
  flags: StateFlags,
  request: Parameters<Connection['send']>,
  readable: (answer: Answer) => string,
): Promise<void> =>
  connect(flags, async (connection) => show(await connection.send<Answer>(...request), flags, readable));

/** Reads one thing, and prints it. */
export const showOne = <Answer>(
  flags: StateFlags,
  path: string,
  query: Query,
  readable: (answer: Answer) => string,
) => showAnswer(flags, ['GET', path, undefined, query], readable);

/** Adds a subcommand. Its action gets the arguments, and its own options with those of its parent. */
export function subcommand<Flags extends StateFlags, Args extends unknown[] = [string]>(
  parent: Command,
  usage: string,
  description: string,
  act: (args: Args, flags: Flags) => Promise<void>,
): Command {
  return parent
    .command(usage)
    .description(description)
    .configureHelp({ showGlobalOptions: true })
    .action(function (this: Command) {
      return act(this.processedArgs as Args, this.optsWithGlobals());
    });
}

/** An id from the first column of a list. */
export function rowId(text: string): string {
  if (!/^\d{1,18}$/.test(text))
    throw new UsageError(`"${text}" is not an id. Ids are the numbers in the list's first column.`);
  return text;
}

/** To the minute, in this machine's time zone, which it names: 2026-02-05 09:30 UTC+9. */
export function timeText(instant: string | null): string | null {
  if (!instant) return null;
  const time = new Date(instant);
  const ahead = -time.getTimezoneOffset();
  const minute = new Date(time.getTime() + ahead * 60_000).toISOString().slice(0, 16).replace('T', ' ');
  const [hours, minutes] = [Math.floor(Math.abs(ahead) / 60), Math.abs(ahead) % 60];
  return `${minute} UTC${ahead ? `${ahead > 0 ? '+' : '-'}${hours}` : ''}${minutes ? `:${minutes}` : ''}`;
}
