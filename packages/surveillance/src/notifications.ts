import { field } from '@notchwatch/events';
import { groupBy } from '@notchwatch/methodologies';
import { z } from 'zod';
import { ALERT_KINDS, RAISED_IN_ERROR, SEVERITIES } from './condition.ts';
import { groupName } from './groups.ts';
import { ACTION_EVENTS, describeAction, type ActionEvent } from './rating-actions.ts';

export const FEED_CHANNELS = ['webhook', 'slack', 'teams', 'mail'] as const;
export const FEED_TOPICS = ['alerts', 'reviews', 'actions'] as const;

/** What a feed is told of. An empty list of kinds or owners means all. */
export const routeSchema = z.strictObject({
  topics: z.array(z.enum(FEED_TOPICS)).min(1).max(20).default(['alerts']),
  minSeverity: z.enum(SEVERITIES).default('info').describe('of alerts'),
  kinds: z.array(z.enum(ALERT_KINDS)).max(100).default([]).describe('of alerts'),
  owners: z.array(field.name).max(100).default([]),
});
export type Route = z.infer<typeof routeSchema>;

const text = z
  .string()
  .nullish()
  .transform((value) => value ?? undefined);
const stated = z.object({
  id: text,
  subjectName: text,
  owner: text,
  summary: text,
  kind: text,
  severity: text,
  status: text,
  recommendedRating: text,
  groupKey: text,
  mutedBy: text,
  reason: text,
  dueDate: text,
  resolution: text,
});

/** An entry of the audit trail, as far as notices need it. */
export interface AuditedChange {
  readonly position: number;
  readonly at: string;
  readonly type: string;
  readonly actor: string;
  readonly subjectId: string | null;
  readonly traceId: string | null;
  readonly data: Readonly<Record<string, unknown>>;
}

/** One thing that someone should be told. */
export interface Notice
  extends Omit<AuditedChange, 'data'>, Partial<Omit<z.infer<typeof stated>, 'mutedBy'>> {
  readonly topic: (typeof FEED_TOPICS)[number];
  readonly subjectId: string;
  readonly summary: string;
  readonly groupName?: string;
}

export interface Notification {
  readonly title: string;
  readonly createdAt: string;
  /** Most serious first. */
  readonly notices: readonly Notice[];
}

const TOLD = {
  alerts: ['alert.opened', 'alert.worsened', 'alert.woken', 'alert.assigned'],
  reviews: ['review.opened', 'review.due', 'review.overdue', 'review.assigned'],
  actions: [...ACTION_EVENTS, 'approval.requested'],
};

/** Whoever was told of an alert or a review is told that it was raised in error, so it is routed as it was at its worst. */
function errorNoticeOf(change: AuditedChange): Notice | undefined {
  const { type, data } = change;
  const isAlert = type === 'alert.cleared';
  if (isAlert && !data.toldAs) return undefined;
  const told = noticeOf({
    ...change,
    type: isAlert ? 'alert.opened' : 'review.opened',
    data: { ...data, severity: data.toldAs, status: undefined, mutedBy: undefined, resolution: undefined },
  });
  const summary = `${text.parse(data.note)} It said: ${told?.summary}`;
  return told && { ...told, type, resolution: RAISED_IN_ERROR, recommendedRating: undefined, summary };
}

export function noticeOf(change: AuditedChange): Notice | undefined {
  const { position, at, type, actor, subjectId, traceId, data } = change;
  if (data.resolution === RAISED_IN_ERROR) return errorNoticeOf(change);
  const topic = FEED_TOPICS.find((candidate) => TOLD[candidate].includes(type));
  if (!topic || !subjectId) return undefined;
  const { mutedBy, summary, ...facts } = stated.parse(data);
  if (mutedBy || facts.status === 'resolved') return undefined;
  // An annual review opens a year ahead, and one that an alert calls for would only repeat the alert.
  if (type === 'review.opened' && (facts.reason === 'annual' || facts.reason === 'alert')) return undefined;
  return {
    position,
    at,
    type,
    topic,
    actor,
    subjectId,
    traceId,
    ...facts,
    summary: summary ?? describeAction({ type, data } as ActionEvent),
    groupName: facts.groupKey && groupName(data.details),
  };
}

const rankOf = ({ severity }: Pick<Notice, 'severity'>): number =>
  SEVERITIES.findIndex((known) => known === severity);

export function isRouted(notice: Notice, { topics, minSeverity, kinds, owners }: Route): boolean {
  const { topic, type, kind, owner } = notice;
  if (!topics.includes(topic)) return false;
  if (owners.length > 0 && !owners.some((name) => name.toLowerCase() === owner?.toLowerCase())) return false;
  // A hand-over is news to the new owner alone.
  if (owners.length === 0 && topic !== 'actions' && type.endsWith('.assigned')) return false;
  if (topic !== 'alerts') return true;
  return (
    rankOf(notice) >= SEVERITIES.indexOf(minSeverity) &&
    (kinds.length === 0 || kinds.some((wanted) => wanted === kind))
  );
}

/** Investors cannot get their money out, so it waits for nothing else. */
export const isPressing = ({ kind, severity }: Notice): boolean =>
  kind === 'redemption-gate' && severity === 'critical';

/** Notices that belong in one notification: those of one group, and those that one ingestion led to. */
export function bundlesOf(notices: readonly Notice[]): Notice[][] {
  const leaders = new Map<string, string>();
  function leaderOf(key: string): string {
    let leader = key;
    for (let next = leaders.get(leader); next !== undefined; next = leaders.get(leader)) leader = next;
    if (leader !== key) leaders.set(key, leader);
    return leader;
  }
  const causeOf = (notice: Notice) => (isPressing(notice) ? 'pressing' : `trace ${notice.traceId}`);
  for (const notice of notices) {
    if (!notice.groupKey) continue;
    const [cause, group] = [leaderOf(causeOf(notice)), leaderOf(`group ${notice.groupKey}`)];
    if (cause !== group) leaders.set(cause, group);
  }
  const bundles = new Map<string, Notice[]>();
  for (const notice of notices) {
    const leader = leaderOf(causeOf(notice));
    const bundle = bundles.get(leader);
    if (bundle) bundle.push(notice);
    else bundles.set(leader, [notice]);
  }
  return [...bundles.values()];
}

const LEADS: Readonly<Record<string, string>> = {
  'alert.worsened': 'worse',
  'alert.cleared': 'raised in error',
  'review.lapsed': 'raised in error',
  'alert.woken': 'snooze ended',
  'alert.assigned': 'assigned to you',
  'review.overdue': 'overdue',
  'review.assigned': 'assigned to you',
};

/** Such as "critical scorecard-drift, worse" or "review due 2027-01-15". */
export function labelOf({ topic, type, severity, kind, dueDate, actor }: Notice): string {
  if (topic === 'actions')
    return `${type === 'approval.requested' ? 'awaits approval, proposed' : 'rating action'} by ${actor}`;
  return [topic === 'alerts' ? `${severity} ${kind}` : `review due ${dueDate}`, LEADS[type]]
    .filter(Boolean)
    .join(', ');
}

const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

function titleOf(notices: readonly Notice[]): string {
  const [first] = notices;
  if (first && notices.length === 1) return `${first.subjectName ?? first.subjectId}: ${labelOf(first)}`;
  const counts = FEED_TOPICS.flatMap((topic) => {
    const count = notices.filter((notice) => notice.topic === topic).length;
    return count > 0 ? [counted(count, topic.slice(0, -1))] : [];
  });
  const subjects = new Set(notices.map(({ subjectId }) => subjectId)).size;
  const where = subjects === 1 ? (first?.subjectName ?? first?.subjectId) : `${subjects} subjects`;
  const causes = new Set(notices.flatMap((notice) => notice.groupName ?? []));
  const critical = notices.filter(
    ({ severity, resolution }) => severity === 'critical' && !resolution,
  ).length;
  const lead = causes.size === 1 ? `${[...causes].join('')}: ` : '';
  const errors = notices.filter(({ resolution }) => resolution === RAISED_IN_ERROR).length;
  if (errors === notices.length) return `${lead}${counts.join(', ')} on ${where}, raised in error`;
  return `${lead}${counts.join(', ')} on ${where}${critical > 0 ? ` (${critical} critical)` : ''}`;
}

const MOST_NOTICES = 1000;
/** With its title and envelope a webhook stays under 1 MB, which is what nginx and Fastify take by default. */
const MOST_BYTES = 990_000;
const SUMMARY_LENGTH = 10_000;
/** For the console's address in an item's link. */
const LINK_BYTES = 300;

const shortened = (notice: Notice): Notice =>
  notice.summary.length > SUMMARY_LENGTH
    ? { ...notice, summary: `${notice.summary.slice(0, SUMMARY_LENGTH).replace(/\p{Cs}$/u, '')}…` }
    : notice;

/** In order, as many to a part as its count and its size allow. */
function partsOf(notices: readonly Notice[]): Notice[][] {
  const bytesOf = (value: string) => new TextEncoder().encode(value).length;
  const parts: Notice[][] = [];
  let room = 0;
  for (const notice of notices.map(shortened)) {
    // The link repeats the subject's id, with up to three characters for each byte.
    const size = bytesOf(JSON.stringify(notice)) + 3 * bytesOf(notice.subjectId) + LINK_BYTES;
    if (size > room || parts.at(-1)?.length === MOST_NOTICES) {
      parts.push([]);
      room = MOST_BYTES;
    }
    parts.at(-1)?.push(notice);
    room -= size;
  }
  return parts;
}

/** Each alert or review once, as it last stood. What does not fit in one notification follows in others. */
export function notificationsOf(notices: readonly Notice[], createdAt: string, lead = ''): Notification[] {
  const latest = new Map(
    notices
      .toSorted((a, b) => a.position - b.position)
      .map((notice) => [
        notice.topic === 'actions' ? notice.position : `${notice.topic} ${notice.id}`,
        notice,
      ]),
  );
  // A party's fall is told once: by the drift that it caused, unless it is the more serious of the two.
  const storyOf = ({ subjectId, groupKey }: Notice) => JSON.stringify([subjectId, groupKey]);
  const drifts = groupBy(
    [...latest.values()].filter(({ kind }) => kind === 'scorecard-drift'),
    storyOf,
  );
  const isToldByDrift = (notice: Notice) =>
    notice.kind === 'party-deterioration' &&
    notice.type !== 'alert.assigned' &&
    drifts.get(storyOf(notice))?.some((drift) => rankOf(drift) >= rankOf(notice));
  const ordered = [...latest.values()]
    .filter((notice) => !isToldByDrift(notice))
    .sort((a, b) => rankOf(b) - rankOf(a) || a.position - b.position);
  return partsOf(ordered).map((part) => ({ title: lead + titleOf(part), createdAt, notices: part }));
}
