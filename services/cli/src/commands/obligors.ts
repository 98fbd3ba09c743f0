import { agencyName } from '@notchwatch/ratings';
import { COVERAGE_LABELS, formatCell, percent, type Coverage } from '@notchwatch/methodologies';
import { UsageError } from '@notchwatch/runtime/errors';
import type { ObligorDetailJson, ObligorJson, Receipt } from '@notchwatch/workflow';
import type { Command } from 'commander';
import { showAnswer, showList, showOne, stateCommand, subcommand } from '../listing.ts';
import { repeated, type StateFlags } from '../options.ts';
import { counted } from '../print/output.ts';
import { indented, table, tableOr } from '../print/table.ts';
import { addDecisionCommands, decisionsTable } from './obligor-decisions.ts';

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

const obligorsTable = tableOr<ObligorJson>('No obligors.', [
  { heading: 'Obligor', cell: ({ name }) => name },
  { heading: 'Subjects', cell: ({ subjects }) => subjects, right: true },
  { heading: 'Largest share', cell: ({ largestShare }) => percent(largestShare), right: true },
  {
    heading: 'Rated',
    cell: ({ ratings, unratedIn }) => [...ratings, ...(unratedIn > 0 ? ['unrated'] : [])].join(', '),
  },
  { heading: 'May be', cell: ({ likely }) => likely.join('; ') },
]);

function detailText(obligor: ObligorDetailJson): string {
  const { key, name, aliases, parent, ratingHistory, exposures, decisions } = obligor;
  const history = table(ratingHistory, [
    { heading: 'Date', cell: ({ date }) => date },
    { heading: 'Agency', cell: ({ agency }) => agency && agencyName(agency) },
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
    `Key: ${key}`,
    ...obligor.proposedMatches.map(
      ({ held, rated }) => `A match is waiting: bad news about ${rated.name} may be about ${held.name}.`,
    ),
  ]
    .filter(Boolean)
    .join('\n');
  const note = exposures.some(
    ({ methodology, watch }) => methodology === 'moodys-mmf' && watch === 'negative',
  )
    ? '\n  moodys-mmf counts a rating on review for downgrade one notch lower.'
    : '';
  const decided = decisions.length > 0 ? `\n\nDecisions\n${indented(decisionsTable(decisions))}` : '';
  return `${heading}\n\nRating history\n${indented(history)}\n\nExposed\n${indented(exposed)}${note}${decided}`;
}

function coverageText(coverage: Coverage): string {
  const shares = table(
    COVERAGE_LABELS.filter(([basis]) => coverage[basis] !== undefined),
    [
      { heading: 'Rated', cell: ([, label]) => label },
      { heading: 'Of the assets', cell: ([basis]) => percent(coverage[basis] ?? 0), right: true },
    ],
  );
  const gaps = table(coverage.largestGaps, [
    { heading: 'Largest gaps', cell: ({ name }) => name },
    { heading: 'Of the assets', cell: ({ share }) => percent(share), right: true },
    { heading: 'Rated', cell: ({ rated }) => (rated ? 'In the report only' : 'Not at all') },
  ]);
  return coverage.largestGaps.length > 0 ? `${shares}\n\n${gaps}` : shares;
}

function obligors(name: string | undefined, flags: Flags): Promise<void> {
  const { alias: aliases, removeAlias: removedAliases, cusipPrefix: cusipPrefixes, lei, cik } = flags;
  const parent = flags.parent === false ? null : flags.parent;
  const change = { aliases, removedAliases, cusipPrefixes, lei, cik, parent };
  const changing = Object.values(change).some((value) => value !== undefined);
  if (changing && name === undefined) throw new UsageError('Name the obligor to change.');

  if (name === undefined)
    return showList(flags, '/obligors', { unmatched: flags.unmatched, search: flags.search }, obligorsTable);
  if (!changing) return showOne(flags, `/obligors/${encodeURIComponent(name)}`, {}, detailText);
  return showAnswer<Receipt>(
    flags,
    ['POST', '/obligors', { name, ...change }],
    ({ subjects }) => `Recorded, and rescored ${counted(subjects.length, 'subject')}.`,
  );
}

export function obligorsCommand(program: Command): void {
  const command = stateCommand(
    program,
    'obligors',
    'List obligors by exposure, show one, or say what else it is called',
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
  subcommand(command, 'coverage <subject>', "Show how a subject's ratings were found", ([id], flags) =>
    showOne(flags, `/subjects/${encodeURIComponent(id)}/coverage`, {}, coverageText),
  );
  addDecisionCommands(command);
}
