import { formatCell } from '@notchwatch/methodologies';
import type { Receipt, ReportPreview, SubjectPreview } from '@notchwatch/workflow';
import { counted } from './output.ts';
import { indented } from './table.ts';

const SUBJECTS_LISTED = 50;

const sizeText = ({ count, total }: Pick<ReportPreview, 'count' | 'total'>): string =>
  count === undefined ? '' : `: ${counted(count, 'row')}, total ${formatCell(total ?? 0, 'amount')}`;

function reportLines({ type, previous, replaces, outrankedBy, ...report }: ReportPreview): string[] {
  return [
    `${type.replace('.reported', '')} report of ${report.date}${sizeText(report)}`,
    previous && `  the one before, of ${previous.date}${sizeText(previous)}`,
    replaces && `  replaces the one in ${replaces.source}${sizeText(replaces)}`,
    outrankedBy && `  would not be in force, since the one in ${outrankedBy.source} outranks it`,
  ].filter((line) => line !== undefined);
}

function outcomeLines({ before, after }: SubjectPreview): string[] {
  const tranches = Object.keys({ ...before?.outcomes, ...after?.outcomes });
  return (tranches.length > 0 ? tranches : ['']).map((trancheId) => {
    const [was, is] = [before, after].map(
      (side) =>
        new Map(Object.entries(side?.outcomes ?? {})).get(trancheId) ??
        (side && side.status !== 'scored' ? side.status : 'none'),
    );
    return `${trancheId ? `tranche ${trancheId}` : 'outcome'}: ${was === is ? `${is}, unchanged` : `${was} → ${is}`}`;
  });
}

function subjectText(subject: SubjectPreview): string {
  const { subjectId, name, isNew, reports, unscored, alerts } = subject;
  const lines = [
    ...reports.flatMap(reportLines),
    ...outcomeLines(subject),
    ...(unscored === undefined ? [] : [`cannot be scored: ${unscored}`]),
    ...alerts.map(({ would, severity, kind, summary }) => `would ${would} ${severity} ${kind}: ${summary}`),
  ];
  return `${subjectId}${name ? ` (${name})` : ''}${isNew ? ', a new subject' : ''}\n${indented(lines.join('\n'))}`;
}

export function previewText({
  stored,
  repeated,
  restored,
  subjects,
}: NonNullable<Receipt['preview']>): string {
  const known =
    repeated > 0
      ? ` (${repeated} already on record${restored > 0 ? `, ${restored} to be put back` : ''})`
      : '';
  const more = (subjects?.length ?? 0) - SUBJECTS_LISTED;
  return [
    ...(subjects ?? []).slice(0, SUBJECTS_LISTED).map(subjectText),
    ...(more > 0
      ? [`… and ${more} more. Those whose alerts would move come first; --json has them all.`]
      : []),
    `Would store ${counted(stored, 'event')}${known}${subjects ? ` and rescore ${counted(subjects.length, 'subject')}` : ''}. Nothing was stored.`,
  ].join('\n\n');
}
