import { existsSync } from 'node:fs';
import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { TEMPLATE_TABLES, templateOf } from '@notchwatch/readers';
import { UsageError } from '@notchwatch/runtime/errors';
import { Argument, type Command } from 'commander';
import type { Switches, Texts } from '../options.ts';
import { counted, print, show } from '../print/output.ts';

type Flags = Texts<'out'> & Switches<'blank' | 'json'>;

async function writeTemplates(
  tables: readonly string[],
  folder: string,
  blankOnly = false,
): Promise<string[]> {
  const files = tables.flatMap((table) =>
    (blankOnly ? [false] : [false, true]).flatMap((filled) =>
      (['csv', 'xlsx'] as const).map((form) => ({
        path: join(folder, `${table}${filled ? '-example' : ''}.${form}`),
        bytes: () => templateOf(table, form, filled),
      })),
    ),
  );
  // A template that someone has filled in must not be written over.
  const taken = files.find(({ path }) => existsSync(path));
  if (taken) throw new UsageError(`${taken.path} exists already. Give another folder with --out.`);
  await mkdir(folder, { recursive: true });
  for (const { path, bytes } of files) await writeFile(path, await bytes());
  return files.map(({ path }) => path);
}

export function templatesCommand(program: Command): void {
  program
    .command('templates')
    .description('Print an example of a table, or write blank and filled ones as CSV and xlsx')
    .addArgument(new Argument('[table]', 'only this one').choices(TEMPLATE_TABLES))
    .option('--out <dir>', 'write the files into this folder')
    .option('--blank', 'only the header')
    .option('--json', 'print JSON')
    .action(async (table: string | undefined, flags: Flags) => {
      const { out, blank } = flags;
      if (out !== undefined) {
        const files = await writeTemplates(table ? [table] : TEMPLATE_TABLES, out, blank);
        return show({ files }, flags, () => `Wrote ${counted(files.length, 'file')} to ${out}.`);
      }
      if (!table) return show({ tables: TEMPLATE_TABLES }, flags, () => TEMPLATE_TABLES.join('\n'));
      const csv = Buffer.from(await templateOf(table, 'csv', !blank)).toString();
      return flags.json ? show({ table, csv }, flags, String) : print(csv.trimEnd());
    });
}
