import { METHODOLOGIES, methodologyOf } from '@notchwatch/methodologies';
import type { AdoptedJson, AdoptionJson, ComparisonJson } from '@notchwatch/workflow';
import { Argument, type Command } from 'commander';
import { z } from 'zod';
import { connect } from '../connection/connect.ts';
import { asDate, readSettings, withStateOptions, type StateFlags } from '../options.ts';
import { failuresText, outcomesTable, paragraphs, titled } from '../print/analysis.ts';
import { counted, show } from '../print/output.ts';
import { table } from '../print/table.ts';

const overridesIn = (file: string) =>
  readSettings(
    file,
    z.record(
      z.string(),
      z.unknown(),
      'must map the names of parameters to their values; {} is the shipped set',
    ),
  );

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

const adoptionsText = (adoptions: readonly AdoptionJson[]): string =>
  adoptions.length === 0
    ? 'The shipped parameters are in force, and no others have been adopted.'
    : table(adoptions, [
        { heading: 'Version', cell: ({ version, live }) => (live ? `${version} (live)` : version) },
        { heading: 'From', cell: ({ effectiveDate }) => effectiveDate },
        { heading: 'Overrides', cell: ({ overrides }) => Object.keys(overrides).join(', ') || 'none' },
        { heading: 'Reason', cell: ({ reason }) => reason },
      ]);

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
    withStateOptions(parameters.command(name).description(description)).addArgument(
      new Argument('<methodology>').choices(METHODOLOGIES.map(({ id }) => id)),
    );
  const FILE = ['<file>', 'the values that differ from the shipped ones, as JSON or YAML'] as const;

  subcommand('list', 'List the sets that have been adopted').action((id: string, flags: StateFlags) =>
    connect(flags, async (connection) =>
      show(await connection.get<AdoptionJson[]>(`/methodologies/${id}/parameters`), flags, adoptionsText),
    ),
  );

  subcommand('compare', 'Run a candidate set beside the live one, and store nothing')
    .argument(...FILE)
    .action(async (id: string, file: string, flags: StateFlags) => {
      const overrides = await overridesIn(file);
      await connect(flags, async (connection) =>
        show(
          await connection.send<ComparisonJson>('POST', `/methodologies/${id}/comparison`, { overrides }),
          flags,
          comparisonText,
        ),
      );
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
      await connect(flags, async (connection) =>
        show(
          await connection.send<AdoptedJson>('POST', `/methodologies/${id}/parameters`, body, { wait }),
          flags,
          ({ version, effectiveDate, live, rescoring }) =>
            `Adopted "${version}" for ${id} from ${effectiveDate}. ${live ? (wait ? 'Rescored' : 'Rescoring') : 'On that day it will rescore'} ${counted(rescoring, 'subject')}.`,
        ),
      );
    });
}
