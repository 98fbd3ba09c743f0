import {
  describeMethodology,
  METHODOLOGIES,
  methodologyOf,
  type MethodologyDescription,
} from '@notchwatch/methodologies';
import { Argument, type Command } from 'commander';
import { show } from '../print/output.ts';
import { table } from '../print/table.ts';

const VALUE_WIDTH = 24;

function abridged(value: unknown): string {
  const text = JSON.stringify(value) ?? '';
  return text.length > VALUE_WIDTH ? `${text.slice(0, VALUE_WIDTH - 1)}…` : text;
}

const parametersText = ({ title, parameters }: MethodologyDescription): string =>
  `${title}\n\n${table(parameters, [
    { heading: 'Parameter', cell: ({ name }) => name },
    { heading: 'Source', cell: ({ provenance }) => provenance },
    { heading: 'Value', cell: ({ value }) => abridged(value) },
    { heading: 'Meaning', cell: ({ description }) => description },
  ])}`;

const listText = (all: readonly MethodologyDescription[]): string =>
  table(all, [
    { heading: 'Id', cell: ({ id }) => id },
    { heading: 'Rates', cell: ({ subjectKind }) => subjectKind },
    { heading: 'Publication', cell: ({ title }) => title },
  ]);

export function methodologiesCommand(program: Command): void {
  program
    .command('methodologies')
    .description("List the methodologies, or one's parameters and where each comes from")
    .addArgument(new Argument('[id]').choices(METHODOLOGIES.map(({ id }) => id)))
    .option('--json', 'print JSON')
    .action((id: string | undefined, flags: { json?: boolean }) => {
      if (id) show(describeMethodology(methodologyOf(id)), flags, parametersText);
      else show(METHODOLOGIES.map(describeMethodology), flags, listText);
    });
}
