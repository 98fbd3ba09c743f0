import { listOf } from '@notchwatch/methodologies';
import type { VerificationJson } from '@notchwatch/workflow';
import type { Command } from 'commander';
import { connect } from '../connection/connect.ts';
import { Refused } from '../failure.ts';
import { stateCommand } from '../listing.ts';
import type { StateFlags } from '../options.ts';
import { lines } from '../print/analysis.ts';
import { counted, show } from '../print/output.ts';

function verificationText(verification: VerificationJson): string {
  const { passed, checked, failureCount, failures, notRecomputedCount, notRecomputed, head } = verification;
  const { waiting, waitingCount } = verification;
  const unlisted = failureCount - failures.length;
  const entries = `${checked.auditEntries.toLocaleString('en-US')} audit ${checked.auditEntries === 1 ? 'entry' : 'entries'}`;
  return lines(
    `Checked ${counted(checked.events, 'event')}, ${counted(checked.assessments, 'assessment')}, ${counted(checked.subjects, 'subject')}, ${counted(checked.alerts, 'alert')}, ${counted(checked.reviews, 'review')} and ${entries}.`,
    waitingCount > 0 &&
      `Alerts and reviews were not checked for ${counted(waitingCount, 'subject')} with work still to be done (${waiting.slice(0, 10).join(', ')}${waitingCount > 10 ? ', …' : ''}).`,
    notRecomputedCount > 0 &&
      `${counted(notRecomputedCount, 'assessment')} could not be recomputed. Their inputs and their place in the book were checked.`,
    ...notRecomputed.map(
      ({ methodology, version, assessmentIds }) =>
        `Not recomputed, since version ${version} of ${methodology} is retired: ${counted(assessmentIds.length, 'assessment')} (${listOf(assessmentIds, 10)}).`,
    ),
    ...failures.map(
      ({ record, subjectId, problem }) =>
        `FAILED: ${record}${subjectId && !record.startsWith('subject') ? ` of ${subjectId}` : ''} ${problem}.`,
    ),
    unlisted > 0 && `And ${unlisted} more.`,
    head.position > 0 && `Head of the audit trail, at entry ${head.position}: ${head.hash}`,
    passed ? 'Verification passed.' : `Verification failed, with ${counted(failureCount, 'finding')}.`,
  );
}

export function verifyCommand(program: Command): void {
  stateCommand(
    program,
    'verify',
    'Recompute the stored assessments, and check the events, alerts, reviews and audit trail',
  )
    .option('--head <hash>', 'the head hash that an earlier run printed, which must still be in the chain')
    .action(({ head, ...flags }: StateFlags & { head?: string }) =>
      connect(flags, async (connection) => {
        const verification = await connection.get<VerificationJson>('/verification', { head });
        show(verification, flags, verificationText);
        if (!verification.passed) throw new Refused();
      }),
    );
}
