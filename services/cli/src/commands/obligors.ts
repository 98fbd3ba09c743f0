import { formatCell, percent } from '@notchwatch/methodologies';
import { UsageError } from '@notchwatch/runtime/errors';
import type { ObligorDetailJson, ObligorJson, Receipt } from '@notchwatch/workflow';
import type { Command } from 'commander';
import { connect } from '../connection/connect.ts';
import { repeated, withStateOptions, type StateFlags } from '../options.ts';
import { counted, show } from '../print/output.ts';
import { indented, table } from '../print/table.ts';

interface Flags extends StateFlags {
  readonly unmatched?: boolean;
  readonly search?: string;
  readonly alias?: string[];
  readonly removeAlias?: string[];
  readonly parent?: string | false;
  readonly lei?: string;
  readonly cik?: string;
  readonly cusipPrefix?: string[];
}

function obligorsTable(obligors: readonly ObligorJson[]): string {
  if (obligors.length === 0) return 'No obligors.';
  return table(obligors, [
    { heading: 'Obligor', cell: ({ name }) => name },
    { heading: 'Subjects', cell: ({ subjects }) => subjects, right: true },
    { heading: 'Largest share', cell: ({ largestShare }) => percent(largestShare), right: true },
    {
      heading: 'Rated',
      cell: ({ ratings, unratedIn }) => [...ratings, ...(unratedIn > 0 ? ['unrated'] : [])].join(', '),
    },
    { heading: 'May be', cell: ({ likely }) => likely.join('; ') },
  ]);
}

function detailText({ name, aliases, parent, ratingHistory, exposures }: ObligorDetailJson): string {
  const history = table(ratingHistory, [
    { heading: 'Date', cell: ({ date }) => date },
    { heading: 'Agency', cell: ({ agency }) => agency },
    { heading: 'Rating', cell: ({ rating }) => rating },
    { heading: 'Watch', cell: ({ watch }) => watch },
    { heading: 'Of', cell: ({ securityId, ratingClass }) => securityId ?? ratingClass ?? '' },
  ]);
  const exposed = table(exposures, [
    { heading: 'Subject', cell: ({ subjectId }) => subjectId },
    { heading: 'Role', cell: ({ role }) => role },
    { heading: 'Amount', cell: ({ amount }) => formatCell(amount, 'amount'), right: true },
    { heading: 'Share', cell: ({ share }) => percent(share), right: true },
    { heading: 'Rating used', cell: ({ rating }) => rating },
  ]);
  const heading = [
    name,
    aliases.length > 0 && `Also known as: ${aliases.join('; ')}`,
    parent && `Parent: ${parent}`,
  ]
    .filter(Boolean)
    .join('\n');
  return `${heading}\n\nRating history\n${indented(history)}\n\nExposed\n${indented(exposed)}`;
}

async function obligors(name: string | undefined, flags: Flags): Promise<void> {
  const {
    alias: aliases,
    removeAlias: removedAliases,
    cusipPrefix: cusipPrefixes,
    lei,
    cik,
    unmatched,
    search,
  } = flags;
  const change = {
    aliases,
    removedAliases,
    cusipPrefixes,
    lei,
    cik,
    parent: flags.parent === false ? null : flags.parent,
  };
  const changing = Object.values(change).some((value) => value !== undefined);
  if (changing && name === undefined) throw new UsageError('Name the obligor to change.');

  await connect(flags, async (connection) => {
    if (name === undefined)
      return show(
        await connection.list<ObligorJson>('/obligors', { unmatched, search }),
        flags,
        obligorsTable,
      );
    if (!changing)
      return show(
        await connection.get<ObligorDetailJson>(`/obligors/${encodeURIComponent(name)}`),
        flags,
        detailText,
      );
    const receipt = await connection.send<Receipt>('POST', '/obligors', { name, ...change });
    show(receipt, flags, ({ subjects }) => `Recorded, and rescored ${counted(subjects.length, 'subject')}.`);
  });
}

export function obligorsCommand(program: Command): void {
  withStateOptions(
    program
      .command('obligors')
      .description('List obligors by exposure, show one, or say what else it is called'),
  )
    .argument('[name]', 'the obligor to show or change')
    .option('--unmatched', 'only those with no rating, with likely matches')
    .option('--search <text>', 'only those whose name holds this')
    .option('--alias <name>', 'another name for it; may be repeated', repeated)
    .option('--remove-alias <name>', 'a name that is not its own after all; may be repeated', repeated)
    .option('--parent <name>', 'its parent company')
    .option('--no-parent', 'take it out of its family')
    .option('--lei <lei>', 'its legal entity identifier')
    .option('--cik <cik>', 'its SEC central index key')
    .option('--cusip-prefix <prefix>', 'the first six characters of its CUSIPs; may be repeated', repeated)
    .action(obligors);
}
