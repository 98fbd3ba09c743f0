import { CodedError, todayOn } from '@notchwatch/runtime';
import * as store from '@notchwatch/store';
import { ratingsReached, versionOf } from '@notchwatch/surveillance';
import { mayBeOnePerson, requirePerson } from '../access/callers.ts';
import type { Context } from '../context.ts';
import {
  checkProposal,
  lockForDecision,
  recordAction,
  untilCaughtUp,
} from '../rating-actions/record-action.ts';
import { resultOf } from '../rating-actions/take-action.ts';
import { showApproval } from './list-approvals.ts';

async function decide(
  sql: store.Sql,
  id: string,
  decision: { status: string; actor: string; note?: string },
  now: Date,
): Promise<store.AuditDraft> {
  const data = await store.decideApproval(sql, id, decision, now);
  if (!data) throw new CodedError('wrong-state', `Approval ${id} has already been decided.`);
  return { type: `approval.${decision.status}`, actor: decision.actor, subjectId: data.subjectId, data };
}

/** Approves another person's rating action, which then takes effect. */
export async function approveAction(context: Context, actor: string, id: string, note?: string) {
  const { database, clock } = context;
  const { subjectId, proposedBy, assessmentId, basis, request } = await showApproval(context, id);
  requirePerson(actor);
  if (mayBeOnePerson(proposedBy, actor))
    throw new CodedError('second-person-needed', 'You proposed this, so someone else must approve it.');
  await untilCaughtUp(database, subjectId);
  const outcome = await database.transaction(async (sql) => {
    const entry = await decide(sql, id, { status: 'approved', actor, note }, clock());
    const locked = await lockForDecision(sql, subjectId, assessmentId, todayOn(clock));
    if (versionOf(ratingsReached(locked.view.decisions.ratings, request)) !== basis)
      throw new CodedError(
        'changed-since-read',
        `The rating of ${subjectId} has changed since this was proposed. It must be proposed again.`,
      );
    const action = checkProposal(locked, request);
    const effects = await recordAction(sql, action, { by: proposedBy, approvedBy: actor }, clock(), [entry]);
    return { summary: action.summary, effects, approvalId: id };
  });
  return resultOf(context, subjectId, outcome);
}

/** Rejects another person's rating action, or cancels one's own. */
export async function rejectAction(context: Context, actor: string, id: string, note: string) {
  const { database, clock } = context;
  const { proposedBy } = await showApproval(context, id);
  const status = store.loginOf(proposedBy) === store.loginOf(actor) ? 'cancelled' : 'rejected';
  await database.transaction(async (sql) =>
    store.appendAudit(sql, [await decide(sql, id, { status, actor, note }, clock())], clock()),
  );
  return showApproval(context, id);
}
