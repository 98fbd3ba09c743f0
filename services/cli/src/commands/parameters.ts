import { METHODOLOGIES, methodologyOf } from '@notchwatch/methodologies';
import type { AdoptedJson, AdoptionJson, ComparisonJson } from '@notchwatch/workflow';
import { Argument, type Command } from 'commander';
import { z } from 'zod';
import { showAnswer, showOne, stateCommand } from '../listing.ts';
import { asDate, readSettings, type StateFlags } from '../options.ts';
import { failuresText, outcomesTable, paragraphs, titled } from '../print/analysis.ts';
import { counted } from '../print/output.ts';
import { table, tableOr } from '../print/table.ts';

const OVERRIDES = 'must map the names of parameters to their values; {} is the shipped set';
const overridesIn = (file: string) => readSettings(file, z.record(z.string(), z.unknown(), OVERRIDES));

function migrationText({ methodology, migration }: ComparisonJson): string {
  const scale = [...methodologyOf(methodology).scale, null].filter((symbol) =>
    migration.some(({ from, to }) => from === symbol || to === symbol),
  );
  const countOf = (live: string | null, candidate: string | null) =>
    migration.find(({ from, to }) => from === live && to === candidate)?.count;
  return table(scale, [
    { heading: 'Live', cell: (live) => live ?? 'none' },
    ...scale.map((candidate) => ({
      heading: candidate ?? 'none',
      cell: (live: string | null) => countOf(live, candidate),
      right: true,
    })),
  ]);
}

function comparisonText(comparison: ComparisonJson): string {
  const { methodology, liveVersion, differences, migration, subjects } = comparison;
  const lines = differences.map(
    ({ name, live, candidate }) => `${name}: ${JSON.stringify(live)} to ${JSON.stringify(candidate)}`,
  );
  return paragraphs(
    lines.length > 0
      ? titled(`Against the live parameters, "${liveVersion}"`, lines.join('\n'))
      : `These are the live parameters, "${liveVersion}".`,
    migration.length > 0
      ? titled('Outcomes: live down, candidate across', migrationText(comparison))
      : `No subject is under ${methodology}.`,
    outcomesTable(subjects, false) || 'No outcome changes.',
    failuresText(comparison),
  );
}

const adoptionsText = tableOr<AdoptionJson>(
  'The shipped parameters are in force, and no others have been adopted.',
  [
    { heading: 'Version', cell: ({ version, live }) => (live ? `${version} (live)` : version) },
    { heading: 'From', cell: ({ effectiveDate }) => effectiveDate },
    { heading: 'Overrides', cell: ({ overrides }) => Object.keys(overrides).join(', ') || 'none' },
    { heading: 'Reason', cell: ({ reason }) => reason },
  ],
);

interface AdoptFlags extends StateFlags {
  readonly name: string;
  readonly reason: string;
  readonly from?: string;
}

export function parametersCommand(program: Command): void {
  const parameters = program
    .command('parameters')
    .description("Try, adopt and list a methodology's parameter sets");
  const subcommand = (name: string, description: string) =>
    stateCommand(parameters, name, description).addArgument(
      new Argument('<methodology>').choices(METHODOLOGIES.map(({ id }) => id)),
    );
  const FILE = ['<file>', 'the values that differ from the shipped ones, as JSON or YAML'] as const;

  subcommand('list', 'List the sets that have been adopted').action((id: string, flags: StateFlags) =>
    showOne(flags, `/methodologies/${id}/parameters`, {}, adoptionsText),
  );

  subcommand('compare', 'Run a candidate set beside the live one, and store nothing')
    .argument(...FILE)
    .action(async (id: string, file: string, flags: StateFlags) => {
      const overrides = await overridesIn(file);
      await showAnswer(flags, ['POST', `/methodologies/${id}/comparison`, { overrides }], comparisonText);
    });

  subcommand('adopt', 'Put a set in force, rescore, and open a review for each rating whose outcome changes')
    .argument(...FILE)
    .requiredOption('--name <version>', 'the version that assessments will record')
    .requiredOption('--reason <text>', 'why, for the record')
    .option('--from <date>', 'a later date on which it takes effect', asDate)
    .action(async (id: string, file: string, { name, reason, from, ...flags }: AdoptFlags) => {
      const body = { version: name, reason, effectiveDate: from, overrides: await overridesIn(file) };
      // With no server to carry on, the command itself must see the rescoring through.
      const wait = !flags.url;
      await showAnswer<AdoptedJson>(
        flags,
        ['POST', `/methodologies/${id}/parameters`, body, { wait }],
        ({ version, effectiveDate, live, rescoring }) =>
          `Adopted "${version}" for ${id} from ${effectiveDate}. ${live ? (wait ? 'Rescored' : 'Rescoring') : 'On that day it will rescore'} ${counted(rescoring, 'subject')}.`,
      );
    });
}
