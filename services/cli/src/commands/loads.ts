import { writeFile } from 'node:fs/promises';
import { field } from '@notchwatch/events';
import { listOf } from '@notchwatch/methodologies';
import type {
  LoadDetailJson,
  LoadedEventJson,
  LoadJson,
  RetractionJson,
  SourceFileJson,
} from '@notchwatch/workflow';
import type { Command } from 'commander';
import { connect } from '../connection/connect.ts';
import {
  listCommand,
  rowId,
  showAnswer,
  showList,
  showOne,
  subcommand,
  timeText,
  type ListFlags,
} from '../listing.ts';
import { parsedBy, type Texts } from '../options.ts';
import { counted, show } from '../print/output.ts';
import { tableOr } from '../print/table.ts';

type Flags = ListFlags & Texts<'subject' | 'reason' | 'out'>;

const loadsTable = tableOr<LoadJson>('Nothing has been loaded.', [
  { heading: 'Id', cell: ({ id }) => id, right: true },
  { heading: 'When', cell: ({ recordedAt }) => timeText(recordedAt) },
  { heading: 'By', cell: ({ sender }) => sender },
  { heading: 'From', cell: ({ channel }) => channel },
  { heading: 'New', cell: ({ stored, restored }) => String(stored + restored), right: true },
  { heading: 'Repeats', cell: ({ repeated, restored }) => String(repeated - restored), right: true },
  { heading: 'Subjects', cell: ({ subjects }) => String(subjects.length), right: true },
  {
    heading: 'Files',
    cell: ({ files, undoneAt }) =>
      (undoneAt ? '[undone] ' : '') +
      listOf(
        files.map(({ name }) => name),
        3,
      ),
  },
]);

const eventsTable = (none: string) =>
  tableOr<LoadedEventJson>(none, [
    { heading: 'Event', cell: ({ sequence }) => sequence, right: true },
    { heading: 'Date', cell: ({ effectiveDate }) => effectiveDate },
    { heading: 'Type', cell: ({ type }) => type },
    { heading: 'Load', cell: ({ loadId }) => loadId, right: true },
    { heading: 'About', cell: ({ summary, retractedAt }) => (retractedAt ? '[retracted] ' : '') + summary },
  ]);

const filesTable = tableOr<SourceFileJson>('It rests on no loaded file.', [
  { heading: 'Load', cell: ({ loadId }) => loadId, right: true },
  { heading: 'File', cell: ({ place }) => String(place), right: true },
  { heading: 'When', cell: ({ recordedAt }) => timeText(recordedAt) },
  { heading: 'Name', cell: ({ name, sha256 }) => name + (sha256 ? '' : ' (no original)') },
]);

const movedAlertsTable = tableOr<LoadDetailJson['alerts'][number]>('It moved no alert.', [
  { heading: 'Alert', cell: ({ id }) => id, right: true },
  { heading: 'Change', cell: ({ change }) => change },
  { heading: 'Kind', cell: ({ kind }) => kind },
  { heading: 'Subject', cell: ({ subjectId }) => subjectId },
  { heading: 'Summary', cell: ({ summary }) => summary },
]);

function loadText(load: LoadDetailJson): string {
  const { id, recordedAt, sender, channel, files, stored, repeated, restored, subjects, undoneAt } = load;
  return [
    `Load ${id}, ${timeText(recordedAt)}${sender ? `, by ${sender}` : ''}${channel ? ` (${channel})` : ''}`,
    ...files.map(({ place, name }) => `File ${place}: ${name}`),
    `${counted(stored, 'new event')}, ${repeated} already on record, ${restored} put back.`,
    `Rescored ${subjects.length > 0 ? listOf(subjects, 20) : 'no subject'}.`,
    ...(undoneAt ? [`Undone at ${timeText(undoneAt)} by ${load.undoneBy}: ${load.undoReason}`] : []),
    '',
    movedAlertsTable(load.alerts),
  ].join('\n');
}

const retractionText = ({
  retracted,
  keptForOtherLoads,
  keptRatingActions,
  subjects,
}: RetractionJson): string =>
  [
    `Retracted ${counted(retracted, 'event')} and rescored ${counted(subjects.length, 'subject')}.`,
    keptForOtherLoads > 0 && `Kept ${counted(keptForOtherLoads, 'event')} that another load brought too.`,
    keptRatingActions > 0 &&
      `Kept ${counted(keptRatingActions, 'rating action')}, which only another rating action changes.`,
  ]
    .filter(Boolean)
    .join('\n');

const retract = (flags: Flags, path: string) =>
  showAnswer(flags, ['POST', path, { reason: flags.reason }, { wait: true }], retractionText);

async function download([id, place = '1']: [string, string?], flags: Flags): Promise<void> {
  const path = `/loads/${rowId(id)}/files/${rowId(place)}`;
  const bytes = await connect(flags, (connection) => connection.bytes(path));
  await writeFile(flags.out ?? '', bytes);
  show({ file: flags.out, size: bytes.length }, flags, ({ file }) => `Wrote ${file}.`);
}

export function loadsCommand(program: Command): void {
  const loads = listCommand(program, 'loads', 'List what has been loaded, latest first, or undo a load')
    .option('--subject <id>', 'only those that reached this subject')
    .action((flags: Flags) => showList(flags, '/loads', { subjectId: flags.subject }, loadsTable));

  subcommand(loads, 'show <id>', 'Show a load, its files and the alerts that it moved', ([id], flags) =>
    showOne(flags, `/loads/${rowId(id)}`, {}, loadText),
  );
  subcommand(loads, 'events <id>', "List a load's events", ([id], flags) =>
    showList(flags, `/loads/${rowId(id)}/events`, {}, eventsTable('It has no events.')),
  );
  subcommand(loads, 'undo <id>', 'Retract what a load added', ([id], flags: Flags) =>
    retract(flags, `/loads/${rowId(id)}/undo`),
  ).requiredOption('--reason <text>', 'why', parsedBy(field.note));
  subcommand(loads, 'retract <event>', 'Retract one event', ([sequence], flags: Flags) =>
    retract(flags, `/events/${rowId(sequence)}/retract`),
  ).requiredOption('--reason <text>', 'why', parsedBy(field.note));
  subcommand(loads, 'ahead', 'List the stored events that have yet to take effect', (_, flags) =>
    showList(flags, '/events/ahead', {}, eventsTable('No event is dated ahead.')),
  );
  subcommand(
    loads,
    'files <assessment>',
    "List the files that an assessment's facts came in",
    ([id], flags) => showOne(flags, `/assessments/${rowId(id)}/files`, {}, filesTable),
  );
  subcommand(
    loads,
    'download <id> [file]',
    'Write out a file of a load, as it was sent; the first by default',
    download,
  ).requiredOption('--out <path>', 'where to write it');
}
