import { UsageError } from '@notchwatch/runtime/errors';
import type { ReviewJson } from '@notchwatch/workflow';
import type { Command } from 'commander';
import { connect } from '../connection/connect.ts';
import { listCommand, rowId, showList, subcommand, type ListFlags } from '../listing.ts';
import { asDate, choice, type Switches, type Texts } from '../options.ts';
import { show } from '../print/output.ts';
import { tableOr } from '../print/table.ts';

const reviewsTable = tableOr<ReviewJson>('No reviews.', [
  { heading: 'Id', cell: ({ id }) => id, right: true },
  { heading: 'Due', cell: ({ dueDate, overdue }) => (overdue ? `${dueDate} overdue` : dueDate) },
  { heading: 'Priority', cell: ({ priority }) => priority },
  { heading: 'Reason', cell: ({ reason }) => reason },
  { heading: 'Subject', cell: ({ subjectId }) => subjectId },
  { heading: 'Owner', cell: ({ owner }) => owner },
  {
    heading: 'Summary',
    cell: ({ summary, conclusion }) => (conclusion ? `[closed: ${conclusion}] ${summary}` : summary),
  },
]);

type Flags = ListFlags &
  Texts<'subject' | 'owner' | 'dueBy' | 'to' | 'priority'> &
  Switches<'overdue' | 'all'>;

export function reviewsCommand(program: Command): void {
  const reviews = listCommand(
    program,
    'reviews',
    'List the review queue, soonest due first; "rate" completes a review',
  )
    .option('--subject <id>', 'only those on this subject')
    .option('--owner <name>', "only this person's")
    .option('--overdue', 'only those past their date')
    .option('--due-by <date>', 'only those due by this day', asDate)
    .option('--all', 'closed ones too')
    .action((flags: Flags) => {
      const { subject: subjectId, owner, overdue, dueBy, all } = flags;
      const query = { subjectId, owner, overdue, dueBy, status: all ? 'all' : undefined };
      return showList(flags, '/reviews', query, reviewsTable);
    });

  subcommand(
    reviews,
    'assign <id>',
    'Give a review to someone, or change its priority',
    ([id], flags: Flags) => {
      const [path, { to, priority }] = [`/reviews/${rowId(id)}`, flags];
      if (to === undefined && !priority) throw new UsageError('Give --to or --priority.');
      return connect(flags, async (connection) => {
        const { version } = await connection.get<ReviewJson>(path);
        const change = { version, owner: to === '' ? null : to, priority };
        show(await connection.send<ReviewJson>('PATCH', path, change), flags, (review) =>
          reviewsTable([review]),
        );
      });
    },
  )
    .option('--to <name>', 'the new owner; "" for the subject\'s')
    .addOption(choice('--priority <priority>', 'the new priority', ['normal', 'high']));
}
