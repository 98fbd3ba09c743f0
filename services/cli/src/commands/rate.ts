import { findMethodology } from '@notchwatch/methodologies';
import { isShortTerm, SHORT_TERM_SCALE } from '@notchwatch/ratings';
import { WATCH_DIRECTIONS, type WatchDirection } from '@notchwatch/ratings';
import { UsageError } from '@notchwatch/runtime/errors';
import type { RatingAction, RatingInput, TrancheDecision } from '@notchwatch/surveillance';
import type {
  RatingActionBody,
  RatingActionJson,
  RatingActionResultJson,
  SubjectDetailJson,
  SubjectJson,
} from '@notchwatch/workflow';
import { Argument, Option, type Command } from 'commander';
import { connect } from '../connection/connect.ts';
import { listCommand, rowId, showList, stateCommand, type ListFlags } from '../listing.ts';
import type { StateFlags, Switches, Texts } from '../options.ts';
import { lines } from '../print/analysis.ts';
import { counted, show } from '../print/output.ts';
import { tableOr } from '../print/table.ts';

type Flags = StateFlags &
  Texts<'tranche' | 'reason' | 'review' | 'assessment'> &
  Switches<'preliminary' | 'final' | 'keepMonitor'> & { readonly set?: readonly string[] };

export function resultText(result: RatingActionResultJson): string {
  const { status, summary, approval, resolvedAlerts, completedReviews, openReviews } = result;
  if (status === 'pending')
    return `Proposed: ${summary}\nIt takes effect when someone else runs: notchwatch approvals approve ${approval?.id}`;
  const [next] = openReviews;
  return lines(
    summary,
    `Resolved ${counted(resolvedAlerts.length, 'alert')} and completed ${counted(completedReviews.length, 'review')}.`,
    next && `Next: review ${next.id} (${next.reason}), due on ${next.dueDate}.`,
  );
}

function take(
  subjectId: string,
  flags: Flags,
  requestFor: (subject: SubjectDetailJson) => RatingInput,
): Promise<void> {
  const path = `/subjects/${encodeURIComponent(subjectId)}`;
  return connect(flags, async (connection) => {
    const subject = await connection.get<SubjectDetailJson>(path);
    const body: RatingActionBody = {
      ...requestFor(subject),
      trancheId: flags.tranche,
      reason: flags.reason,
      reviewId: flags.review,
      assessmentId: flags.assessment ?? subject.assessmentId,
      ratingVersion: subject.ratingVersion,
    };
    show(await connection.send<RatingActionResultJson>('POST', `${path}/actions`, body), flags, resultText);
  });
}

/** What it is called to go from the rating in force to this one. */
function actionFor(
  { methodology, ratings }: SubjectJson,
  rating: string | undefined,
  flags: Flags,
): RatingAction {
  if (flags.preliminary || flags.final) return 'assign';
  if (rating === undefined) return 'affirm';
  const before = ratings.find(({ trancheId }) => trancheId === (flags.tranche ?? ''))?.rating ?? '';
  const isShort = isShortTerm(rating) || (rating === 'D' && isShortTerm(before));
  const scale = isShort ? SHORT_TERM_SCALE : (findMethodology(methodology ?? '')?.scale ?? []);
  const from = scale.indexOf(before);
  const to = scale.indexOf(rating);
  if (from < 0) return 'assign';
  return to === from ? 'affirm' : to > from ? 'downgrade' : 'upgrade';
}

const MONITOR = 'monitor:';

/** One --set, such as B=AA. */
function decisionFor(subject: SubjectJson, setting: string, flags: Flags): TrancheDecision {
  const [, trancheId, decision] = /^(.+)=([^=]+)$/.exec(setting) ?? [];
  if (!trancheId || !decision)
    throw new UsageError(`--set takes TRANCHE=RATING, such as B=AA, and not "${setting}".`);
  if (decision === 'withdraw') return { trancheId, action: 'withdraw' };
  if (decision.startsWith(MONITOR)) {
    const direction = WATCH_DIRECTIONS.find((one) => decision === MONITOR + one);
    if (!direction) throw new UsageError(`After ${MONITOR} give one of ${WATCH_DIRECTIONS.join(', ')}.`);
    return { trancheId, action: 'place-monitor', direction };
  }
  const action = actionFor(subject, decision, { ...flags, tranche: trancheId });
  return { trancheId, action, rating: decision, preliminary: flags.preliminary };
}

/** The decisions given, and an affirmation of every other outstanding tranche that has a rating. */
function tranchesFor(subject: SubjectDetailJson, flags: Flags): TrancheDecision[] {
  const given = (flags.set ?? []).map((setting) => decisionFor(subject, setting, flags));
  const repaid = subject.assessment?.tranches?.filter((tranche) => tranche.repaid) ?? [];
  const settled = new Set([...given, ...repaid].map(({ trancheId }) => trancheId));
  const others = subject.ratings.flatMap(({ trancheId, rating }) =>
    trancheId && rating && !settled.has(trancheId) ? [{ trancheId, action: 'affirm' as const }] : [],
  );
  return [...given, ...others].sort((a, b) => a.trancheId.localeCompare(b.trancheId));
}

const actionsTable = tableOr<RatingActionJson>('No rating actions.', [
  { heading: 'Date', cell: ({ effectiveDate }) => effectiveDate },
  { heading: 'Subject', cell: ({ subjectId }) => subjectId },
  { heading: 'By', cell: ({ by }) => by },
  { heading: 'Approved', cell: ({ approvedBy }) => approvedBy },
  { heading: 'Action and reason', cell: ({ summary, reason = '' }) => `${summary} ${reason}` },
]);

export function ratingCommands(program: Command): void {
  const action = (name: string, description: string) =>
    stateCommand(program, name, description)
      .argument('<subject>', "the subject's id")
      .option('--tranche <id>', "one of a deal's tranches")
      .option('--review <id>', 'the review that this concludes', rowId)
      .option('--assessment <id>', 'refuse unless this is still the assessment in force', rowId);

  action('rate', 'Assign, affirm, upgrade or downgrade a rating, which completes its review')
    .argument('[rating]', 'the rating from now on; with none, the one in force is affirmed')
    .option('--reason <text>', 'why; needed when the rating is not the indicated outcome')
    .addOption(new Option('--preliminary', 'assign a preliminary rating').conflicts('final'))
    .option('--final', 'replace a preliminary rating with a final one')
    .option('--keep-monitor', 'leave it on Monitor')
    .addOption(
      new Option(
        '--set <tranche=rating>',
        "decide all of a deal's tranches at once: repeat it for each that changes, and the others are affirmed; withdraw or monitor:negative may stand for a rating",
      )
        .argParser((setting, earlier: readonly string[] | undefined) => [...(earlier ?? []), setting])
        .conflicts('tranche'),
    )
    .action((subjectId: string, rating: string | undefined, flags: Flags) => {
      if (flags.set && rating) throw new UsageError('Give a rating or --set, not both.');
      return take(subjectId, flags, (subject) => ({
        ...(flags.set
          ? { tranches: tranchesFor(subject, flags) }
          : { action: actionFor(subject, rating, flags), rating, preliminary: flags.preliminary }),
        keepMonitor: flags.keepMonitor,
      }));
    });

  action('monitor', 'Place a rating on Monitor, or remove it')
    .addArgument(
      new Argument('<direction>', 'the way that the rating is likely to move').choices([
        ...WATCH_DIRECTIONS,
        'remove',
      ]),
    )
    .requiredOption('--reason <text>', 'why')
    .action((subjectId: string, direction: WatchDirection | 'remove', flags: Flags) =>
      take(subjectId, flags, () =>
        direction === 'remove' ? { action: 'remove-monitor' } : { action: 'place-monitor', direction },
      ),
    );

  action('withdraw', 'Withdraw a rating')
    .requiredOption('--reason <text>', 'why')
    .action((subjectId: string, flags: Flags) => take(subjectId, flags, () => ({ action: 'withdraw' })));

  listCommand(program, 'actions', 'List rating actions, latest first')
    .option('--subject <id>', 'only those on this subject')
    .option('--by <name>', "only this person's")
    .action((flags: ListFlags & { subject?: string; by?: string }) =>
      showList(flags, '/rating-actions', { subjectId: flags.subject, by: flags.by }, actionsTable),
    );
}
