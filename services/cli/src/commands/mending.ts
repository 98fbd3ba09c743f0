import { UsageError } from '@notchwatch/runtime/errors';
import type { AlertJson, MendJson, SubjectDetailJson } from '@notchwatch/workflow';
import type { Command } from 'commander';
import { rowId, showAnswer, subcommand } from '../listing.ts';
import { asDate, type StateFlags, type Texts } from '../options.ts';
import { alertsTable } from '../print/alerts.ts';
import { counted } from '../print/output.ts';

type Flags = StateFlags & Texts<'reason' | 'name' | 'id' | 'into' | 'asOf'> & { readonly events?: string[] };

function mendText({ summary, notes, closedAlerts, openedAlerts, pending }: MendJson): string {
  const listed = (verb: string, alerts: readonly AlertJson[]) =>
    alerts.length > 0 ? [`\n${verb} ${counted(alerts.length, 'alert')}:\n${alertsTable(alerts)}`] : [];
  const alerts = [...listed('Closed', closedAlerts), ...listed('Opened', openedAlerts)];
  const rest = pending
    ? 'Rescoring is still under way.'
    : alerts.length === 0 && 'No alert opened or closed.';
  return [summary, ...notes, ...alerts, rest].filter(Boolean).join('\n');
}

/** What has been done to a subject, for its page. */
export function mendLines({
  subjectId,
  mergedInto,
  archivedOn,
  archiving,
  otherIds,
}: SubjectDetailJson): string[] {
  return [
    ...(mergedInto ? [`${subjectId} now stands for ${mergedInto}, which has its facts and alerts.`] : []),
    ...(archiving ? [`Archived on ${archivedOn} by ${archiving.by}: ${archiving.reason}`] : []),
    ...(otherIds.length > 0
      ? [`Also has the facts of ${otherIds.map((id) => id.subjectId).join(', ')}.`]
      : []),
  ];
}

function renameOf({ name, id: newId }: Flags): object {
  if (name === undefined && newId === undefined) throw new UsageError('Give --name, --id or both.');
  return { name, newId };
}

/** Adds the subcommands of `subjects`. */
export function mendingCommands(subjects: Command): void {
  const mend = (path: string, about: string, bodyOf: (flags: Flags) => object = () => ({})) =>
    subcommand(subjects, `${path.replace('reports/', '')} <subject>`, about, ([id], flags: Flags) => {
      const body = { ...bodyOf(flags), reason: flags.reason };
      return showAnswer(flags, ['POST', `/subjects/${encodeURIComponent(id)}/${path}`, body], mendText);
    });
  const reason = ['--reason <text>', 'why, for the audit trail'] as const;
  const asOf = ['--as-of <date>', 'the date of the reports (default: the latest in doubt)', asDate] as const;

  mend('rename', 'Change the name, the id or both', renameOf)
    .option('--name <name>', 'the new name')
    .option('--id <id>', 'the new id; files under the old one still reach it')
    .option(...reason);
  mend('rename-back', 'Reverse the last rename').option(...reason);
  mend('merge', 'Make its facts, past and future, count for another subject', ({ into }) => ({ into }))
    .requiredOption('--into <id>', 'the subject that stays')
    .option(...reason);
  mend('unmerge', 'Make a merged id a subject again').option(...reason);
  mend('archive', 'Take it out of the book, and close its alerts and reviews').requiredOption(...reason);
  mend('unarchive', 'Put it back in the book').option(...reason);
  mend('reports/combine', 'Add its reports of one date together', (flags) => ({
    asOf: flags.asOf,
    events: flags.events?.map((sequence) => Number(rowId(sequence))),
  }))
    .option(...asOf)
    .option('--events <numbers...>', 'the reports to add, by their event numbers')
    .option(...reason);
  mend('reports/confirm', 'Confirm that a much smaller second report is whole', (flags) => ({
    asOf: flags.asOf,
  }))
    .option(...asOf)
    .option(...reason);
}
