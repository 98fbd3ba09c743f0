import { isHeldDownByRatings, type Assessment } from '@notchwatch/methodologies';
import { systemClock, todayOn } from '@notchwatch/runtime/clock';
import { scoreEvents } from '@notchwatch/workflow/offline';
import type { Command } from 'commander';
import { Refused } from '../failure.ts';
import { withReadOptions, type ReadFlags } from '../options.ts';
import { assessmentsTable, assessmentText } from '../print/assessment.ts';
import { hasErrors } from '../print/file-report.ts';
import { show, tell } from '../print/output.ts';
import { readEvents } from '../read-locally.ts';

interface Flags extends ReadFlags {
  readonly explain?: boolean;
  readonly learnRatings?: boolean;
}

/** More subjects than this are listed one to a line. */
const SHOWN_IN_FULL = 3;

function readable(assessments: readonly Assessment[], explain = false): string {
  if (assessments.length > SHOWN_IN_FULL && !explain) return assessmentsTable(assessments);
  return assessments.map((assessment) => assessmentText(assessment, explain)).join('\n\n\n');
}

async function score(paths: string[], flags: Flags): Promise<void> {
  const { events, reports } = await readEvents(paths, flags);
  const assessments = scoreEvents(events, todayOn(systemClock), flags);
  show(assessments, flags, () => readable(assessments, flags.explain));
  if (!flags.learnRatings && !flags.json && assessments.some(isHeldDownByRatings))
    tell(
      `Missing ratings hold an outcome down. ${assessments.length > 1 ? 'Add' : "Add other funds' reports, and"} --learn-ratings to fill the gaps with what the other funds print.`,
    );
  const refused = assessments.filter(({ status }) => status === 'refused');
  for (const { subjectId, missing } of refused) tell(`error: ${subjectId}: ${missing?.join(' ')}`);
  if (refused.length > 0 || hasErrors(reports)) throw new Refused();
}

export function scoreCommand(program: Command): void {
  withReadOptions(program.command('score').description('Score files with no database'))
    .argument('<files...>', 'holdings, ratings, terms and reports; folders and archives too')
    .option('--explain', 'print the whole explanation')
    .option('--learn-ratings', "let a rating printed in one fund's report fill the gap in another's")
    .action(score);
}
