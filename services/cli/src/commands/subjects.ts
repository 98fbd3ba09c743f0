import type { SubjectJson } from '@notchwatch/api';
import { percent, type Assessment, type HistoryPoint } from '@notchwatch/methodologies';
import { underMonitor } from '@notchwatch/surveillance';
import type { Command } from 'commander';
import { connect } from '../connection/connect.ts';
import { withStateOptions, type StateFlags } from '../options.ts';
import { assessmentText } from '../print/assessment.ts';
import { show } from '../print/output.ts';
import { indented, table } from '../print/table.ts';

function assignedText({ ratings }: SubjectJson): string | undefined {
  const printed = ratings.flatMap(({ rating, monitor, withdrawnOn }) => {
    if (withdrawnOn) return ['withdrawn'];
    return rating ? [monitor ? underMonitor(rating, monitor.direction) : rating] : [];
  });
  return printed.join(' ') || undefined;
}

function bookTable(subjects: readonly SubjectJson[]): string {
  if (subjects.length === 0) return 'No subjects.';
  return table(subjects, [
    { heading: 'Subject', cell: ({ subjectId }) => subjectId },
    { heading: 'Methodology', cell: ({ methodology }) => methodology },
    { heading: 'As of', cell: ({ asOf }) => asOf },
    { heading: 'Assigned', cell: assignedText },
    {
      heading: 'Indicated',
      cell: ({ outcome, status, failure }) => (failure ? 'failing' : (outcome ?? status)),
    },
    {
      heading: 'Headroom',
      cell: ({ leastMargin }) => (leastMargin === null ? null : percent(leastMargin, 0)),
      right: true,
    },
    { heading: 'Alerts', cell: ({ openAlerts }) => openAlerts, right: true },
    { heading: 'Name', cell: ({ name }) => name },
  ]);
}

type Detail = SubjectJson & { history: HistoryPoint[]; assessment: Assessment | null };

function detailText(subject: Detail, explain = false): string {
  const history = table(subject.history, [
    { heading: 'Date', cell: ({ date, report }) => (report ? date : `${date} (since the last report)`) },
    {
      heading: 'Outcome',
      cell: ({ outcomes, status }) => Object.values(outcomes).filter(Boolean).join(' ') || status,
    },
    { heading: 'Moved by', cell: ({ movement }) => movement?.causes.join(', ') ?? '' },
  ]);
  const assessment = subject.assessment
    ? [assessmentText(subject.assessment, explain), `History\n${indented(history)}`]
    : [];
  return [bookTable([subject]), ...assessment].join('\n\n');
}

export function subjectsCommand(program: Command): void {
  withStateOptions(program.command('subjects').description('List the book, or show one subject'))
    .argument('[id]', 'the subject to show')
    .option('--explain', "print the whole explanation of the subject's assessment")
    .action((id: string | undefined, flags: StateFlags & { explain?: boolean }) =>
      connect(flags, async (connection) => {
        if (id === undefined) return show(await connection.list<SubjectJson>('/subjects'), flags, bookTable);
        show(await connection.get<Detail>(`/subjects/${encodeURIComponent(id)}`), flags, (subject) =>
          detailText(subject, flags.explain),
        );
      }),
    );
}
