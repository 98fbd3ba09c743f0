import { inWords } from '@notchwatch/methodologies';
import { inTermsOf } from '@notchwatch/ratings';
import type * as workflow from '@notchwatch/workflow';
import type { z } from 'zod';
import type { Row } from './sheet.ts';

/** How a list is laid out for people. One that has no layout gets a column for each value in its items. */
export interface Layout {
  /** The fields, each as "key", "key:Heading" or "key:Heading:unit". By default all of the item's, but for `omit`. */
  readonly fields?: readonly string[];
  readonly omit?: readonly string[];
  /** The rows that one item makes or, where the answer is no list, that the answer makes. */
  rowsOf?(this: void, item: never): readonly Row[];
}

/** Of use to programs alone. */
export const NEVER_SHOWN = ['version', 'ratingVersion', 'traceId', 'groupKey', 'key', 'place'];

const SUBJECT = ['subjectId', 'name'];
/** A row for each part of an item, and one for an item that has none. */
const each = (item: object, parts: readonly object[]): Row[] =>
  parts.length > 0 ? parts.map((part) => ({ ...item, ...part })) : [{ ...item }];
/** A subject that could not be run must not seem to be unaffected. */
const failed = ({ failures }: Pick<workflow.BookJson, 'failures'>) =>
  failures.map(({ subjectId, cause }) => ({ subjectId, failure: cause }));

type Rated = Pick<workflow.SubjectJson, 'attention'>;

/** What the pages show beside an outcome, so that it does not look better than the subject is. */
const MARKS = ['recommendedRating', 'attention:Needs attention'];
const marksOf = ({ attention }: Rated): Row => ({
  recommendedRating: attention.recommendedRating,
  attention: attention.reasons.map(inWords),
});
/** A deal's worst tranche stands for it. */
const atItsWorst = (one: Rated): Row => ({ ...one, ...one.attention.worstTranche, ...marksOf(one) });

function ratingRows(subject: workflow.SubjectJson): Row[] {
  const { ratings, outcomes = {}, attention } = subject;
  const { trancheId: worst, outcome: ofWorst } = attention.worstTranche ?? {};
  const indicated = new Map(Object.entries({ ...(worst && { [worst]: ofWorst }), ...outcomes }));
  const whole = ratings.find(({ trancheId }) => !trancheId);
  const ids = [...new Set([...ratings.map(({ trancheId }) => trancheId), ...indicated.keys()])];
  const lines = ids.map((trancheId) => {
    const own = ratings.find((rating) => rating.trancheId === trancheId);
    return {
      ...own,
      trancheId,
      assignedRating: own?.rating,
      monitor: (own?.monitor ?? whole?.monitor)?.direction,
      outcome: inTermsOf(own?.rating, trancheId ? indicated.get(trancheId) : subject.outcome),
    };
  });
  // A breached limit has no margin, so the least of the others would hide it.
  const leastMargin = attention.reasons.includes('breach') ? 'Breached' : subject.leastMargin;
  return each({ ...subject, ...marksOf(subject), leastMargin }, lines);
}

const transitionRows = ({ matrices, from, to }: workflow.TransitionsJson): Row[] =>
  matrices.flatMap(({ scale, ends, rows }) =>
    rows.map(({ start, ratings, counts }) => {
      const byEnd = (whole: number) =>
        Object.fromEntries(ends.map((end, at) => [end, (counts[at] ?? 0) / whole]));
      return {
        scale,
        startDate: from,
        endDate: to,
        start,
        ratings,
        counts: byEnd(1),
        shares: byEnd(ratings),
      };
    }),
  );

/** The routes that answer with a list, or a page of one. */
// prettier-ignore
export const LAYOUTS: Readonly<Record<string, Layout>> = {
  '/subjects': {
    fields: [...SUBJECT, 'kind', 'methodology', 'trancheId', 'assignedRating', 'monitor', 'preliminary', 'outcome', ...MARKS, 'status', 'leastMargin:Least headroom', 'reportDate', 'assignedOn', 'reviewedOn', 'withdrawnOn', 'owner', 'openAlerts', 'stale:Waiting to be scored', 'failure', 'archivedOn', 'mergedInto'],
    rowsOf: ratingRows,
  },
  '/subjects/:subjectId/assessments': {
    fields: ['date', 'asOf', 'trancheId', 'outcome', 'status', 'why:Why it moved', 'missing', 'metrics:Figure', 'parameterVersion', 'assessmentId'],
    rowsOf: (point: z.infer<typeof workflow.assessedPoint>) =>
      each(point, Object.entries(point.outcomes).map(([trancheId, outcome]) => ({
        trancheId,
        outcome,
        why: point.movement?.sentences?.find((one) => one.trancheId === trancheId)?.sentence,
      }))),
  },
  '/subjects/:subjectId/holdings': {
    rowsOf: (row: Row) => [{ ...row, rating: typeof row.rating === 'string' ? row.rating.split(' / ') : undefined }],
  },
  '/alerts': { omit: ['details', 'policyVersion'] },
  '/reviews': {
    fields: ['id:Review', 'subjectId', 'subjectName', 'reason', 'summary', 'priority', 'dueDate', 'overdue', 'daysLeft', 'status', 'owner', 'trancheId:Worst tranche', 'assignedRating', 'outcome', ...MARKS, 'openedAt', 'closedAt', 'closedBy', 'conclusion'],
    rowsOf: (review: workflow.ReviewJson) => [atItsWorst(review)],
  },
  '/approvals': {
    fields: ['id:Proposal', 'subjectId', 'subjectName', 'summary:Proposed action', 'reason', 'trancheId', 'indicated:Indicated outcome', 'recommended', 'departs:Departs from the recommendation', 'stepsAbove:Steps above the outcome', 'resolves:Alerts it resolves', 'leaves:Alerts it leaves', 'raises:Alerts it raises', 'status', 'stale:Out of date', 'proposedBy', 'proposedAt', 'decidedBy', 'decidedAt', 'note', 'assessmentId'],
    rowsOf: ({ preview, request, ...approval }: workflow.ApprovalJson) =>
      each({
        ...approval,
        reason: [request.reason, ...(request.tranches ?? []).map(({ trancheId, reason }) => reason && `Tranche ${trancheId}: ${reason}`)].filter(Boolean),
        resolves: preview?.resolves.length,
        leaves: preview?.leaves.length,
        raises: preview?.raises.length,
      }, preview?.againstModel.map((line) => ({ ...line, summary: approval.summary })) ?? []),
  },
  '/obligors': {
    fields: ['name:Obligor', 'lei', 'country', 'ratings:Rating used', 'watch', 'subjects', 'unratedIn:Subjects in which it is unrated', 'largestShare', 'totalShare:Sum of shares', 'likely:May be the same as'],
  },
  '/audit': { omit: ['data'] },
  '/events': { omit: ['data'] },
  '/inbox': {
    fields: ['severity', 'title:Cause', 'subjectName:Subject of the most serious alert', 'summary:Most serious alert', 'alerts', 'subjects', 'new', 'unassigned', 'kinds:Kind', 'owners:Owner', 'openedAt'],
    rowsOf: ({ lead, ...cause }: workflow.CauseJson) => [{ ...cause, severity: lead.severity, subjectName: lead.subjectName ?? lead.subjectId, summary: lead.summary }],
  },
  '/loads': {
    fields: ['id:Load', 'recordedAt', 'sender', 'channel', 'files:File', 'stored:Events stored', 'repeated', 'restored', 'subjects', 'undoneAt', 'undoneBy', 'undoReason'],
    rowsOf: (load: workflow.LoadJson) => [{ ...load, files: load.files.map(({ name }) => name), subjects: load.subjects.length }],
  },
};

/** The lists within other answers, by route and name. The first is the default. */
// prettier-ignore
export const INNER_LISTS: Readonly<Record<string, Readonly<Record<string, Required<Pick<Layout, 'fields' | 'rowsOf'>>>>>> = {
  '/book': {
    book: {
      fields: [...SUBJECT, 'trancheId', 'asOf', 'rating:Assigned rating', 'monitor', 'withdrawn', 'outcome', 'status', 'methodology', 'parameterVersion', 'summary', 'failure'],
      rowsOf: (book: workflow.BookJson) => [...failed(book), ...book.subjects.flatMap((subject) => each(subject, subject.ratings))],
    },
  },
  '/what-if': {
    outcomes: {
      fields: [...SUBJECT, 'trancheId', 'before', 'after', 'changed', 'sentence:Why', 'missing', 'failure'],
      rowsOf: (answer: workflow.WhatIfJson) => [
        ...failed(answer),
        ...answer.subjects.flatMap((subject) => each(subject, subject.outcomes.map((one) => ({ ...one, changed: one.before !== one.after })))),
      ],
    },
  },
  '/weakest': {
    obligors: {
      fields: ['name:Obligor', 'ratings:Ratings changed', 'subjectsExposed', 'subjectId', 'share', 'trancheId', 'before', 'after', 'failure'],
      rowsOf: (answer: workflow.DependenceJson) => [
        ...failed(answer),
        ...answer.obligors.flatMap((obligor) => obligor.subjects.flatMap((subject) => each({ ...obligor, ...subject }, subject.outcomes))),
      ],
    },
    subjects: {
      fields: [...SUBJECT, 'obligor', 'share', 'notches', 'trancheId', 'before', 'after', 'failure'],
      rowsOf: (answer: workflow.DependenceJson) => [
        ...failed(answer),
        ...answer.subjects.flatMap(({ smallest, ...subject }) => smallest ? each({ ...smallest, obligor: smallest.name, ...subject }, smallest.outcomes) : []),
      ],
    },
  },
  '/subjects/:subjectId/peers': {
    measures: {
      fields: ['label:Figure', 'month:Months since closing', 'deal:This deal:share', 'peers', 'median:Median:share', 'lowest:Lowest:share', 'highest:Highest:share', 'position'],
      rowsOf: ({ measures }: workflow.PeersJson) => measures.map((one) => ({ ...one, ...one.latest })),
    },
    peers: {
      fields: [...SUBJECT, 'originators:Originator', 'closingDate', 'age:Months reported', 'status', 'reason:Left out because'],
      rowsOf: ({ peers, leftOut }: workflow.PeersJson) => [...peers, ...leftOut],
    },
  },
  '/funds/:subjectId': {
    measures: {
      fields: ['label:Measure', 'unit', 'value:Fund', 'lowerQuartile', 'median', 'upperQuartile', 'weakerThan', 'peers'],
      rowsOf: ({ measures, peers }: workflow.FundPeersJson) => measures.map((one) => ({ ...one, peers })),
    },
  },
  '/oversight/transitions': {
    transitions: {
      fields: ['scale', 'startDate', 'endDate', 'start:From', 'ratings', 'counts:To', 'shares:Share to:share'],
      rowsOf: transitionRows,
    },
  },
  '/obligors': {
    'not-held': {
      fields: ['name:Obligor', 'watched:Named as a parent or other party', 'former:Only in earlier reports', 'warning'],
      rowsOf: ({ others, unsearched }: workflow.ObligorsPageJson) => [
        // A search that stopped short must not seem to be whole.
        ...(unsearched > 0 ? [{ warning: `${unsearched} more matched and were not searched. Some may be held.` }] : []),
        ...others.map((one) => ({ ...one, former: !one.key, warning: one.matchWaiting ? 'A match is waiting. It may be held under another name.' : undefined })),
      ],
    },
  },
  '/obligors/:key': {
    exposures: {
      fields: ['subjectId', 'subjectName', 'trancheId:Worst tranche', 'assignedRating', 'outcome', ...MARKS, 'role', 'rating:Rating used', 'watch', 'amount', 'share'],
      rowsOf: ({ exposures }: workflow.ObligorDetailJson) => exposures.map(atItsWorst),
    },
    ratings: {
      fields: ['date', 'agency', 'rating', 'watch', 'ratingClass', 'securityId'],
      rowsOf: ({ ratingHistory }: workflow.ObligorDetailJson) => ratingHistory,
    },
  },
  '/exposure/:by/:key': {
    funds: { fields: [...SUBJECT, 'asOf', 'currency', 'amount', 'share', 'repoAmount'], rowsOf: ({ holders }: workflow.GroupDetailJson) => holders },
    obligors: { fields: ['name', 'currency', 'amount', 'share', 'repoAmount'], rowsOf: ({ members }: workflow.GroupDetailJson) => members },
  },
};
