import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { UsageError } from '@notchwatch/runtime/errors';
import { eventSchemas } from '@notchwatch/workflow/offline';
import type { Command } from 'commander';
import { counted, print } from '../print/output.ts';

const text = (schema: object): string => JSON.stringify(schema, undefined, 2);

export function schemasCommand(program: Command): void {
  program
    .command('schemas')
    .description('Print the JSON Schema of every event')
    .argument('[type]', 'only this one, such as rating.changed')
    .option('--out <dir>', 'write one file for each into this folder')
    .action(async (type: string | undefined, { out }: { out?: string }) => {
      const all = eventSchemas();
      const chosen = Object.entries(all).filter(([name]) => name === (type ?? name));
      const [first] = chosen;
      if (!first)
        throw new UsageError(`There is no event ${type}. Use one of ${Object.keys(all).join(', ')}.`);
      if (!out) return print(text(type ? first[1] : all));
      await mkdir(out, { recursive: true });
      for (const [name, schema] of chosen) await writeFile(join(out, `${name}.json`), `${text(schema)}\n`);
      print(`Wrote ${counted(chosen.length, 'schema')} to ${out}.`);
    });
}
