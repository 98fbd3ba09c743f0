import { UsageError } from '@notchwatch/runtime/errors';
import type { Settings } from '@notchwatch/store';
import type { ApprovalJson, RatingActionResultJson } from '@notchwatch/workflow';
import type { Command } from 'commander';
import { listCommand, rowId, showAnswer, showList, subcommand, type ListFlags } from '../listing.ts';
import type { Switches, Texts } from '../options.ts';
import { tableOr } from '../print/table.ts';
import { resultText } from './rate.ts';

type Flags = ListFlags & Texts<'subject' | 'note'> & Switches<'all'>;

const approvalsTable = tableOr<ApprovalJson>('Nothing waits for approval.', [
  { heading: 'Id', cell: ({ id }) => id, right: true },
  { heading: 'Status', cell: ({ status, stale }) => (stale ? 'stale' : status) },
  { heading: 'Subject', cell: ({ subjectId }) => subjectId },
  { heading: 'Proposed by', cell: ({ proposedBy }) => proposedBy },
  {
    heading: 'Action and reason',
    cell: ({ summary, request, preview }) =>
      [
        summary,
        ...(preview?.againstModel ?? []).flatMap((line) =>
          line.departs || line.stepsAbove ? line.summary : [],
        ),
        request.reason,
        ...(request.tranches ?? []).map(({ reason }) => reason),
      ]
        .filter(Boolean)
        .join(' '),
  },
]);

export function approvalsCommand(program: Command): void {
  const approvals = listCommand(
    program,
    'approvals',
    'List the rating actions that wait for a second person, or decide one',
  )
    .option('--subject <id>', 'only those on this subject')
    .option('--all', 'decided ones too')
    .action((flags: Flags) => {
      const query = { subjectId: flags.subject, status: flags.all ? 'all' : undefined };
      return showList(flags, '/approvals', query, approvalsTable);
    });

  subcommand(approvals, 'approve <id>', "Approve another person's action", ([id], flags: Flags) =>
    showAnswer<RatingActionResultJson>(
      flags,
      ['POST', `/approvals/${rowId(id)}/approve`, { note: flags.note }],
      resultText,
    ),
  ).option('--note <text>', 'a note to leave');

  subcommand(approvals, 'reject <id>', 'Reject an action, or cancel your own', ([id], flags: Flags) =>
    showAnswer<ApprovalJson>(
      flags,
      ['POST', `/approvals/${rowId(id)}/reject`, { note: flags.note }],
      ({ status }) => `Approval ${id} is ${status}.`,
    ),
  ).requiredOption('--note <text>', 'why');

  subcommand(
    approvals,
    'require <on|off>',
    'Say whether rating actions need a second person',
    ([state], flags) => {
      if (state !== 'on' && state !== 'off') throw new UsageError('Say "on" or "off".');
      return showAnswer<Settings>(
        flags,
        ['PATCH', '/settings', { requireApproval: state === 'on' }],
        ({ requireApproval }) =>
          requireApproval ? 'Rating actions need a second person.' : 'Rating actions take effect at once.',
      );
    },
  );
}
