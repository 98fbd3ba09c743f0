import { field } from '@notchwatch/events';
import type { WhyJson } from '@notchwatch/workflow';
import type { Command } from 'commander';
import { z } from 'zod';
import { connect } from '../connection/connect.ts';
import { parsedBy, withStateOptions, type StateFlags } from '../options.ts';
import { whyText } from '../print/analysis.ts';
import { show } from '../print/output.ts';

const asPoint = parsedBy(
  z.union(
    [z.string().regex(/^\d{1,18}$/), field.isoDate],
    "must be a date, written YYYY-MM-DD, or an assessment's id",
  ),
);

export function whyCommand(program: Command): void {
  withStateOptions(
    program.command('why').description('Split the change between two assessments into its causes'),
  )
    .argument('<subject>')
    .option('--from <date or id>', 'the earlier assessment (default: the last with another outcome)', asPoint)
    .option('--to <date or id>', 'the later assessment (default: the latest)', asPoint)
    .option('--metric <name>', 'the figure to rank the obligors on')
    .action(
      (
        subject: string,
        { from, to, metric, ...flags }: StateFlags & { from?: string; to?: string; metric?: string },
      ) =>
        connect(flags, async (connection) =>
          show(
            await connection.get<WhyJson>(`/subjects/${encodeURIComponent(subject)}/why`, {
              from,
              to,
              metric,
            }),
            flags,
            whyText,
          ),
        ),
    );
}
