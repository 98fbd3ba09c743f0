import {
  describeDifference,
  policyFile,
  tally,
  THRESHOLD_NAMES,
  thresholdsSchema,
} from '@notchwatch/surveillance';
import type { PolicyAdoptedJson, PolicyJson, PolicyTrialJson, PolicyVersionJson } from '@notchwatch/workflow';
import type { Command } from 'commander';
import { z } from 'zod';
import { showAnswer, showOne, stateCommand, timeText } from '../listing.ts';
import { parsedBy, readSettings, type StateFlags } from '../options.ts';
import { paragraphs, titled } from '../print/analysis.ts';
import { counted } from '../print/output.ts';
import { table, tableOr } from '../print/table.ts';

/** YAML, with each threshold's meaning above it. Ids are quoted, since one such as 007 would read as a number. */
function policyText({ version, basedOn, thresholds, methodologies, subjects }: PolicyJson): string {
  const section = (name: string, byId: PolicyJson['subjects']) => [
    `${name}:`,
    ...Object.entries(byId).flatMap(([id, overrides]) => {
      const lines = Object.entries(overrides).map(([threshold, value]) => `    ${threshold}: ${value}`);
      return lines.length > 0 ? [`  ${JSON.stringify(id)}:`, ...lines] : [];
    }),
  ];
  return [
    `# The house policy, version ${version}${version === 0 ? ' (the defaults)' : ''}. Edit it, and give it to "notchwatch policy try" or "adopt".`,
    '',
    '# The version in force. Adoption is refused if another has taken its place.',
    `basedOn: ${basedOn}`,
    '',
    '# For the whole book. Shares are fractions of 1. One that is left out takes its default.',
    'thresholds:',
    ...THRESHOLD_NAMES.flatMap((name) => [
      `  # ${thresholdsSchema.shape[name].description}`,
      `  ${name}: ${thresholds[name]}`,
    ]),
    '',
    '# Overrides by methodology, such as',
    '#   moodys-mmf: { monthlyGraceDays: 7 }',
    ...section('methodologies', methodologies),
    '',
    "# Overrides by subject, which come before its methodology's, such as",
    '#   "F1": { annualReviewMonths: 6 }',
    ...section('subjects', subjects),
  ].join('\n');
}

function trialText({ liveVersion, differences, subjects, alerts, reviews }: PolicyTrialJson): string {
  if (differences.length === 0) return `This is the policy in force, version ${liveVersion}.`;
  return paragraphs(
    titled(
      `Against version ${liveVersion}, which is in force`,
      differences.map(describeDifference).join('\n'),
    ),
    alerts.length === 0
      ? 'No alert would change.'
      : titled(
          tally(alerts, 'alert'),
          table(alerts, [
            { heading: 'Would', cell: ({ change }) => change },
            { heading: 'Subject', cell: ({ subjectId }) => subjectId },
            { heading: 'Kind', cell: ({ kind }) => kind },
            {
              heading: 'Severity',
              cell: ({ before, severity }) =>
                before && before.severity !== severity ? `${before.severity} to ${severity}` : severity,
            },
            { heading: 'Summary', cell: ({ summary }) => summary },
          ]),
        ),
    reviews.length === 0
      ? 'No review would change.'
      : titled(
          tally(reviews, 'review'),
          table(reviews, [
            { heading: 'Would', cell: ({ change }) => change },
            { heading: 'Subject', cell: ({ subjectId }) => subjectId },
            { heading: 'Reason', cell: ({ reason }) => reason },
            { heading: 'Due now', cell: ({ dueBefore }) => dueBefore },
            { heading: 'Due then', cell: ({ dueAfter }) => dueAfter },
          ]),
        ),
    `Tried on ${counted(subjects, 'subject')}. Nothing was stored.`,
  );
}

const versionsText = tableOr<PolicyVersionJson>(
  'The defaults are in force, as version 0, and no other policy has been adopted.',
  [
    { heading: 'Version', cell: ({ version, live }) => (live ? `${version} (live)` : version) },
    { heading: 'Adopted', cell: ({ adoptedAt }) => timeText(adoptedAt) },
    { heading: 'By', cell: ({ adoptedBy }) => adoptedBy },
    { heading: 'Reason', cell: ({ reason }) => reason },
    { heading: 'Changes', cell: ({ differences }) => differences.map(describeDifference).join('; ') },
  ],
);

const asVersion = parsedBy(z.string().regex(/^\d{1,9}$/, 'must be a number, such as 0 for the defaults'));

export function policyCommand(program: Command): void {
  const policy = program
    .command('policy')
    .description('Print, try and adopt the alert thresholds and review periods');
  const FILE = ['<file>', 'the whole policy, as YAML or JSON; start from "policy show"'] as const;

  stateCommand(policy, 'show', 'Print the policy, in a form that can be edited and given back')
    .argument('[version]', 'an earlier version; 0 is the defaults', asVersion)
    .action((version: string | undefined, flags: StateFlags) =>
      showOne(flags, '/policy', { version }, policyText),
    );

  stateCommand(policy, 'list', 'List the versions that have been adopted').action((flags: StateFlags) =>
    showOne(flags, '/policy/versions', {}, versionsText),
  );

  stateCommand(policy, 'try', 'Show which alerts and reviews a policy would change, and store nothing')
    .argument(...FILE)
    .action(async (file: string, flags: StateFlags) =>
      showAnswer(flags, ['POST', '/policy/trial', await readSettings(file, policyFile)], trialText),
    );

  stateCommand(
    policy,
    'adopt',
    "Put a policy in force, and bring every subject's alerts and reviews up to it",
  )
    .argument(...FILE)
    .requiredOption('--reason <text>', 'why, for the record')
    .action(async (file: string, { reason, ...flags }: StateFlags & { reason: string }) =>
      showAnswer<PolicyAdoptedJson>(
        flags,
        ['POST', '/policy', { ...(await readSettings(file, policyFile)), reason }, { wait: true }],
        ({ adopted, version, differences, subjects }) =>
          adopted
            ? paragraphs(
                titled(`Adopted version ${version}`, differences.map(describeDifference).join('\n')),
                `The alerts and reviews of ${counted(subjects, 'subject')} are up to date.`,
              )
            : `This is the policy in force, version ${version}. Nothing was changed.`,
      ),
    );
}
