import { columnMappingSchema, type ColumnMapping } from '@notchwatch/readers';
import { Option, type Command } from 'commander';
import { connect } from '../connection/connect.ts';
import { stateCommand } from '../listing.ts';
import { readSettings, type StateFlags } from '../options.ts';
import { show } from '../print/output.ts';
import { tableOr } from '../print/table.ts';

const mappingsTable = tableOr<ColumnMapping>('No mappings.', [
  { heading: 'Name', cell: ({ name }) => name },
  { heading: 'Table', cell: (mapping) => mapping.table },
  {
    heading: 'Columns',
    cell: ({ columns }) =>
      Object.entries(columns)
        .map(([ours, theirs]) => `${ours} = ${theirs}`)
        .join('; '),
  },
  {
    heading: 'Values',
    cell: ({ values = {} }) =>
      Object.entries(values)
        .flatMap(([column, words]) =>
          Object.entries(words).map(([theirs, ours]) => `${column}: ${theirs} = ${ours}`),
        )
        .join('; '),
  },
]);

export function mappingsCommand(program: Command): void {
  stateCommand(program, 'mappings', 'List, save or remove the column mappings that every load uses')
    .option('--save <file>', 'save the mapping in this JSON or YAML file')
    .addOption(new Option('--remove <name>', 'remove a mapping').conflicts('save'))
    .action(async (flags: StateFlags & { save?: string; remove?: string }) => {
      const mapping =
        flags.save === undefined ? undefined : await readSettings(flags.save, columnMappingSchema);
      await connect(flags, async (connection) => {
        if (mapping) await connection.send('POST', '/mappings', mapping);
        if (flags.remove !== undefined)
          await connection.send('DELETE', `/mappings/${encodeURIComponent(flags.remove)}`);
        show(await connection.get<ColumnMapping[]>('/mappings'), flags, mappingsTable);
      });
    });
}
