import type { ApiRequest } from '@notchwatch/host';
import { UsageError } from '@notchwatch/runtime/errors';
import { Option, type Command } from 'commander';
import { connect } from './connection/connect.ts';
import type { Connection, Query } from './connection/connection.ts';
import { withStateOptions, type StateFlags } from './options.ts';
import { print, show } from './print/output.ts';

export interface ListFlags extends StateFlags {
  readonly csv?: boolean;
}

export const withListOptions = (command: Command): Command =>
  withStateOptions(command).addOption(new Option('--csv', 'print CSV').conflicts('json'));

export const choice = (flags: string, description: string, choices: readonly string[]): Option =>
  new Option(flags, description).choices(choices);

export async function printCsv(connection: Connection, path: string, query: Query = {}): Promise<void> {
  const text = (await connection.text('GET', path, { ...query, format: 'csv' })).replace(/^\ufeff/, '');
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
export function showAnswer<Answer>(
  flags: StateFlags,
  [method, path, body]: readonly [ApiRequest['method'], string, object?],
  readable: (answer: Answer) => string,
): Promise<void> {
  return connect(flags, async (connection) =>
    show(await connection.send<Answer>(method, path, body), flags, readable),
  );
}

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

/** To the minute, in this machine's time zone. */
export function timeText(instant: string | null): string | null {
  if (!instant) return null;
  const time = new Date(instant);
  return new Date(time.getTime() - time.getTimezoneOffset() * 60_000)
    .toISOString()
    .slice(0, 16)
    .replace('T', ' ');
}
