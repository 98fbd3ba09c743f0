import type { ReviewJson } from '@notchwatch/api';
import type { Command } from 'commander';
import { connect } from '../connection/connect.ts';
import { withStateOptions, type StateFlags } from '../options.ts';
import { show } from '../print/output.ts';
import { table } from '../print/table.ts';

function reviewsTable(reviews: readonly ReviewJson[]): string {
  if (reviews.length === 0) return 'No reviews.';
  return table(reviews, [
    { heading: 'Id', cell: ({ id }) => id, right: true },
    { heading: 'Due', cell: ({ dueDate, overdue }) => (overdue ? `${dueDate} overdue` : dueDate) },
    { heading: 'Priority', cell: ({ priority }) => priority },
    { heading: 'Reason', cell: ({ reason }) => reason },
    { heading: 'Subject', cell: ({ subjectId }) => subjectId },
    { heading: 'Owner', cell: ({ owner }) => owner },
    { heading: 'Summary', cell: ({ summary }) => summary },
  ]);
}

export function reviewsCommand(program: Command): void {
  withStateOptions(program.command('reviews').description('List the review queue, soonest due first'))
    .option('--subject <id>', 'only those on this subject')
    .action(async (flags: StateFlags & { subject?: string }) => {
      show(
        await connect(flags, (connection) =>
          connection.list<ReviewJson>('/reviews', { subjectId: flags.subject }),
        ),
        flags,
        reviewsTable,
      );
    });
}
