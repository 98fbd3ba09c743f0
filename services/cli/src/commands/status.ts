import { CodedError } from '@notchwatch/runtime/errors';
import type { StatusJson } from '@notchwatch/workflow';
import type { Command } from 'commander';
import { connect } from '../connection/connect.ts';
import { stateCommand, timeText } from '../listing.ts';
import type { StateFlags } from '../options.ts';
import { counted, show } from '../print/output.ts';
import { table, tableOr } from '../print/table.ts';

const sourcesTable = tableOr<StatusJson['sources'][number]>('No source has delivered.', [
  { heading: 'Source', cell: ({ channel }) => channel },
  { heading: 'Sender', cell: ({ sender }) => sender },
  { heading: 'Last delivered', cell: ({ deliveredAt }) => timeText(deliveredAt) },
]);

function statusText({ state, problems, stages, backlog, oldestUnscored, sources }: StatusJson): string {
  const oldest = oldestUnscored
    ? `; ${oldestUnscored.subjectId} has waited ${Math.round(oldestUnscored.seconds)} s`
    : '';
  return [
    [`Surveillance is ${state}.`, ...problems.map(({ message, remedy }) => `${message} ${remedy}`)].join(
      '\n',
    ),
    table(stages, [
      { heading: 'Stage', cell: ({ stage }) => stage },
      { heading: 'State', cell: (stage) => stage.state },
      { heading: 'Latest canary', cell: ({ canaryAt }) => timeText(canaryAt) },
    ]),
    `${counted(backlog.unscored, 'subject')} to rescore${oldest}.`,
    sourcesTable(sources),
  ].join('\n\n');
}

export function statusCommand(program: Command): void {
  stateCommand(program, 'status', 'Show whether surveillance is working').action((flags: StateFlags) =>
    connect(
      flags,
      async (connection) => {
        const status = await connection.get<StatusJson>('/status');
        show(status, flags, statusText);
        if (status.state !== 'working') throw new CodedError('failed', `Surveillance is ${status.state}.`);
      },
      { looksOnly: true },
    ),
  );
}
