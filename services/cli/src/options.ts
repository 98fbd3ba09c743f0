import { describeProblem, field, problemsOf } from '@notchwatch/events';
import { METHODOLOGIES } from '@notchwatch/methodologies';
import {
  columnMappingSchema,
  readOptionsSchema,
  type ColumnMapping,
  type ReadOptions,
} from '@notchwatch/readers';
import { CodedError, describeError } from '@notchwatch/runtime/errors';
import { readWithinLimit } from '@notchwatch/workflow/offline';
import { InvalidArgumentError, Option, type Command } from 'commander';
import { z } from 'zod';

/** Makes a schema into an option's parser, so that a bad value is wrong usage. */
export const parsedBy =
  <Value>(schema: z.ZodType<Value>) =>
  (text: string): Value => {
    const { data, error } = schema.safeParse(text);
    if (error) throw new InvalidArgumentError(`${error.issues[0]?.message}.`);
    return data;
  };

export const asDate = parsedBy(field.isoDate);
export const asPort = parsedBy(z.coerce.number().int().min(0).max(65_535));
export const choice = (flags: string, description: string, choices: readonly string[]): Option =>
  new Option(flags, description).choices(choices);
export const repeated = (value: string, earlier: readonly string[] = []): string[] => [...earlier, value];

/** Flags that take a text, and flags that are only on or off. */
export type Texts<Name extends string> = { readonly [Flag in Name]?: string };
export type Switches<Name extends string> = { readonly [Flag in Name]?: boolean };

export interface ReadFlags extends z.infer<typeof readOptionsSchema> {
  readonly mapping?: readonly string[];
  readonly json?: boolean;
}

/** The options that supply what a file lacks, or settle what it leaves open. */
export function withReadOptions(command: Command): Command {
  const { shape } = readOptionsSchema;
  const about = (name: keyof typeof shape) => shape[name].description ?? '';
  const methodologies = METHODOLOGIES.map(({ id }) => id);
  return command
    .addOption(choice('--methodology <id>', about('methodology'), methodologies))
    .option('--subject <id>', about('subject'), parsedBy(field.identifier))
    .option('--as-of <date>', about('asOf'), asDate)
    .addOption(choice('--date-order <order>', about('dateOrder'), shape.dateOrder.unwrap().options))
    .addOption(choice('--decimal <mark>', about('decimal'), shape.decimal.unwrap().options))
    .option('--encoding <name>', about('encoding'), parsedBy(field.identifier))
    .option('--sheet <name>', about('sheet'), parsedBy(field.name))
    .option('--mapping <file>', 'a column mapping, as JSON or YAML; may be repeated', repeated)
    .option('--json', 'print JSON');
}

/** A small JSON or YAML file of settings. */
export async function readSettings<Value>(path: string, schema: z.ZodType<Value>): Promise<Value> {
  const { parse } = await import('yaml');
  let content: unknown;
  try {
    content = parse(new TextDecoder().decode(await readWithinLimit(path)));
  } catch (error) {
    throw new CodedError('input-refused', `${path}: ${describeError(error)}`);
  }
  const { data, error } = schema.safeParse(content);
  if (error)
    throw new CodedError(
      'input-refused',
      problemsOf(error)
        .map((problem) => describeProblem({ ...problem, file: path }))
        .join('\n'),
    );
  return data;
}

export async function readOptionsOf(
  flags: ReadFlags,
): Promise<Omit<ReadOptions, 'today' | 'annexes'> & { mappings: ColumnMapping[] }> {
  const mappings = await Promise.all(
    (flags.mapping ?? []).map((path) => readSettings(path, columnMappingSchema)),
  );
  return { ...readOptionsSchema.parse(flags), mappings };
}

export interface StateFlags {
  readonly dataDir?: string;
  readonly url?: string;
  readonly token?: string;
  readonly json?: boolean;
}

export const dataDirOption = (): Option =>
  new Option('--data-dir <dir>', 'the folder of an embedded instance (default: .notchwatch)');

/** The options that say where the state is. A subcommand also takes those given to its parent. */
export function withStateOptions(command: Command): Command {
  command
    .addOption(dataDirOption().conflicts('url'))
    .option(
      '--url <url>',
      'a running notchwatch',
      parsedBy(z.url({ protocol: /^https?$/, error: 'must start with http:// or https://' })),
    )
    .addOption(new Option('--token <token>', 'the API token for --url').env('NOTCHWATCH_TOKEN'));
  return command.options.some(({ long }) => long === '--json')
    ? command
    : command.option('--json', 'print JSON');
}
