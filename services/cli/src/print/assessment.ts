import {
  formatCell,
  formatRowCell,
  formatThreshold,
  percent,
  type Assessment,
  type Section,
} from '@notchwatch/methodologies';
import { lines, paragraphs, titled } from './analysis.ts';
import { indented, table } from './table.ts';

function sectionText({ title, reference, note, columns, rows }: Section): string {
  const body = table(
    rows,
    columns.map((column) => ({
      heading: column.label,
      cell: (row) => formatRowCell(row, column),
      right: column.unit !== 'text',
    })),
  );
  return lines(
    reference ? `${title} (${reference})` : title,
    rows.length > 0 && indented(body),
    note && indented(note),
  );
}

function headroomText({ headroom }: Assessment): string {
  const rows = table(headroom, [
    { heading: 'Metric', cell: ({ label, trancheId }) => (trancheId ? `${trancheId}: ${label}` : label) },
    { heading: 'Now', cell: ({ value, unit }) => formatCell(value, unit), right: true },
    { heading: 'Threshold', cell: formatThreshold, right: true },
    {
      heading: 'Room left',
      cell: ({ margin }) => (margin === null ? null : percent(margin, 0)),
      right: true,
    },
    { heading: 'Outcome past it', cell: ({ outcomeIfCrossed }) => outcomeIfCrossed },
  ]);
  return titled('Headroom', rows);
}

const list = (title: string, items: readonly string[]): string | false =>
  items.length > 0 && titled(title, items.map((item) => `- ${item}`).join('\n'));

const verdictOf = ({ outcome, shortTermOutcome, status }: Assessment): string =>
  (shortTermOutcome && `${shortTermOutcome}, from ${outcome}`) ??
  outcome ??
  (status === 'scored' ? 'no outcome' : status);

/** The outcome and its main table, or with `everything` the whole explanation. */
export function assessmentText(assessment: Assessment, everything: boolean): string {
  const { subjectId, methodology, asOf, explanation, recommendation } = assessment;
  const { warnings, assumedParameters, watchScenarios } = assessment;
  const sections = everything ? explanation.sections : explanation.sections.slice(0, 1);
  const hidden = explanation.sections.length - sections.length;
  return paragraphs(
    `${subjectId}: ${verdictOf(assessment)} (${methodology}${asOf ? `, as of ${asOf}` : ''})\n${explanation.summary}`,
    recommendation && `Recommended: ${recommendation.rating}. ${recommendation.reason}`,
    ...sections.map(sectionText),
    assessment.headroom.length > 0 && headroomText(assessment),
    list(
      'On watch',
      watchScenarios.map(
        ({ name, share, direction, outcomes }) =>
          `${name} (${percent(share)}), ${direction}: one notch gives ${Object.values(outcomes).join(', ')}`,
      ),
    ),
    list(
      'Warnings',
      warnings.map(({ message }) => message),
    ),
    assumedParameters.length > 0 && `Assumed parameters, not the agency's: ${assumedParameters.join(', ')}`,
    hidden > 0 && 'Add --explain for the whole explanation.',
  );
}

export function assessmentsTable(assessments: readonly Assessment[]): string {
  return table(assessments, [
    { heading: 'Subject', cell: ({ subjectId }) => subjectId },
    { heading: 'Methodology', cell: ({ methodology }) => methodology },
    { heading: 'As of', cell: ({ asOf }) => asOf },
    { heading: 'Outcome', cell: verdictOf },
    { heading: 'Warnings', cell: ({ warnings }) => warnings.length, right: true },
    { heading: 'Summary', cell: ({ explanation }) => explanation.summary },
  ]);
}
