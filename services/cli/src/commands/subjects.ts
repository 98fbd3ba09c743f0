import { percent } from '@notchwatch/methodologies';
import { inTermsOf } from '@notchwatch/ratings';
import { underMonitor } from '@notchwatch/surveillance';
import type { SubjectDetailJson, SubjectJson } from '@notchwatch/workflow';
import { Option, type Command } from 'commander';
import { connect } from '../connection/connect.ts';
import { listCommand, printCsv, showList, type ListFlags } from '../listing.ts';
import { choice, type Switches, type Texts } from '../options.ts';
import { assessmentText } from '../print/assessment.ts';
import { show } from '../print/output.ts';
import { indented, table, tableOr } from '../print/table.ts';
import { offerLearning } from './learning.ts';
import { mendingCommands, mendLines } from './mending.ts';

function assignedText({ ratings }: SubjectJson): string | undefined {
  const printed = ratings.flatMap(({ rating, monitor, withdrawnOn }) => {
    if (withdrawnOn) return ['withdrawn'];
    return rating ? [monitor ? underMonitor(rating, monitor.direction) : rating] : [];
  });
  return printed.join(' ') || undefined;
}

/** For a deal, one outcome for each rating in `assignedText`, in the same order. */
function indicatedText(subject: SubjectJson): string | null {
  const { outcome, outcomes, ratings, status, failure, mergedInto } = subject;
  if (mergedInto) return `see ${mergedInto}`;
  if (failure) return 'failing';
  const tranches = new Map(Object.entries(outcomes ?? {}));
  const rated = ratings.filter(({ trancheId, rating, withdrawnOn }) => trancheId && (rating ?? withdrawnOn));
  const shown =
    rated.length > 0
      ? rated.map(({ trancheId, rating }) => inTermsOf(rating, tranches.get(trancheId)))
      : [...tranches.values()];
  return tranches.size > 0
    ? shown.map((symbol) => symbol ?? '–').join(' ')
    : (subject.attention.worstTranche?.outcome ?? inTermsOf(subject.assignedRating, outcome) ?? status);
}

const bookTable = tableOr<SubjectJson>('No subjects.', [
  { heading: 'Subject', cell: ({ subjectId }) => subjectId },
  { heading: 'Methodology', cell: ({ methodology }) => methodology },
  { heading: 'As of', cell: ({ asOf }) => asOf },
  { heading: 'Assigned', cell: assignedText },
  { heading: 'Indicated', cell: indicatedText },
  {
    heading: 'Headroom',
    cell: ({ leastMargin, attention }) =>
      attention.reasons.includes('breach')
        ? 'breached'
        : leastMargin === null
          ? null
          : percent(leastMargin, 0),
    right: true,
  },
  { heading: 'Alerts', cell: ({ openAlerts }) => openAlerts, right: true },
  { heading: 'Name', cell: ({ name }) => name },
]);

function detailText(subject: SubjectDetailJson, explain = false): string {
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
  return [bookTable([subject]), ...mendLines(subject), ...assessment].join('\n\n');
}

type Flags = ListFlags & Texts<'owner' | 'search' | 'sort'> & Switches<'explain' | 'archived' | 'merged'>;

export function subjectsCommand(program: Command): void {
  const subjects = listCommand(program, 'subjects', 'List the book, show one subject, or mend it')
    .argument('[id]', 'the subject to show')
    .option('--explain', "print the whole explanation of the subject's assessment")
    .option('--owner <name>', "only this person's")
    .option('--search <text>', 'only those whose id or name holds this')
    .addOption(new Option('--archived', 'the archived ones instead').conflicts('merged'))
    .option('--merged', 'the ids that now stand for another subject instead')
    .addOption(
      choice('--sort <order>', 'headroom and attention put the worst first', [
        'id',
        'name',
        'headroom',
        'attention',
      ]),
    )
    .action((id: string | undefined, flags: Flags) => {
      const { owner, search, sort } = flags;
      const listed = (['archived', 'merged'] as const).find((kind) => flags[kind]);
      if (id === undefined) return showList(flags, '/subjects', { owner, search, listed, sort }, bookTable);
      const path = `/subjects/${encodeURIComponent(id)}`;
      return connect(flags, async (connection) => {
        if (flags.csv) return printCsv(connection, `${path}/assessments`);
        const subject = await connection.get<SubjectDetailJson>(path);
        show(subject, flags, () => detailText(subject, flags.explain));
        if (!flags.json) await offerLearning(connection, subject.assessment);
      });
    });
  mendingCommands(subjects);
}
