import { groupBy } from '@notchwatch/methodologies';
import {
  describeAction,
  html,
  isGraveFact,
  underMonitor,
  type AssignedRating,
  type Content,
  type Markup,
  type Recommendation,
} from '@notchwatch/surveillance';
import type { Pack } from '@notchwatch/workflow';
import { dayOf, part, table, type Column } from './parts.ts';

/** About how many characters of reasons fit on the page, and how many of those each rating's own lines take. */
const [ROOM, ROOM_FOR_A_RATING] = [1700, 200];
const LINE = 110;

function assignedText({ rating, monitor, preliminary }: AssignedRating): string | undefined {
  return (
    rating &&
    (monitor ? underMonitor(rating, monitor.direction) : rating) + (preliminary ? ' (preliminary)' : '')
  );
}

function recommendation({ recommendations, decision, subject }: Pack): Markup {
  const monitor = subject.ratings.find(({ trancheId, rating }) => !trancheId && !rating)?.monitor;
  const columns: Column<Recommendation>[] = [
    ['Tranche', ({ item }) => item.trancheId || 'All'],
    [decision.isCurrent ? 'Rated before' : 'Assigned', ({ item }) => assignedText({ monitor, ...item })],
    ['Indicated', ({ item }) => item.outcome],
    ['Recommended', ({ action }) => action, 'main'],
    ['Because', ({ ground }) => ground],
  ];
  const isTranched = recommendations.some(({ item }) => item.trancheId);
  return part(
    'Recommendation',
    table(
      recommendations,
      isTranched ? columns : columns.slice(1),
      'It has no rating or outcome under surveillance.',
    ),
    html`<p class="aside">
      This follows from notchwatch's model and alert rules. Only a person assigns a rating.
    </p>`,
  );
}

/** Those that fit, in their order. Each grave or critical kind is sure of a place, so that drift cannot crowd out a breach. */
function fitting({ reasons: all, recommendations }: Pack): Pack['reasons'] {
  const serious = all.filter((reason) => reason.severity === 'critical' || isGraveFact(reason));
  const sure = serious.filter((reason) => reason === serious.find(({ kind }) => kind === reason.kind));
  let room = ROOM - ROOM_FOR_A_RATING * recommendations.length;
  const kept = [...new Set([...sure, ...all])].filter((reason) => {
    room -= Math.ceil(reason.summary.length / LINE) * LINE;
    return room >= 0 || sure.includes(reason);
  });
  return all.filter((reason) => kept.includes(reason));
}

function reasons(pack: Pack): Markup {
  const { assessment, reasons: conditions } = pack;
  const shown = fitting(pack);
  const more = conditions.length - shown.length;
  return part(
    'Reasons',
    html`<p>${assessment?.explanation.summary ?? 'It has not been scored.'}</p>`,
    conditions.length > 0
      ? html`<ul class="reasons">
          ${shown.map(
            ({ severity, summary }) =>
              html`<li>
                <b class="${severity === 'critical' && 'bad'}"
                  >${severity === 'critical' ? 'Critical' : 'Warning'}.</b
                >
                ${summary}
              </li>`,
          )}
          ${more > 0 && html`<li>${more} more, in the list of alerts.</li>`}
        </ul>`
      : html`<p>No warning or critical alert holds.</p>`,
  );
}

type Entry = readonly [name: string, value: Content];

const entries = (list: readonly Entry[]): Markup =>
  html`<dl>
    ${list.map(
      ([name, value]) =>
        html`<dt>${name}</dt>
          <dd class="${value ? 'written' : 'blank'}">${value}</dd>`,
    )}
  </dl>`;

const distinct = (texts: readonly (string | undefined)[]): string =>
  [...new Set(texts)].filter(Boolean).join('\n');

function decided({ decision: { actions } }: Pack): Markup[] {
  const byPeople = groupBy(actions, ({ data }) => JSON.stringify([data.by, data.approvedBy]));
  return [...byPeople.values()].map((some) => {
    const { by = 'Not recorded: it came in a file', approvedBy } = some[0]?.data ?? {};
    return entries([
      ['Action', some.map(describeAction).join('\n')],
      ['Reason', distinct(some.map(({ data }) => data.reason)) || 'None was given.'],
      [approvedBy ? 'Proposed by' : 'Decided by', by],
      ['Approved by', approvedBy ?? 'No second person'],
      ['In effect from', some[0]?.effectiveDate],
    ]);
  });
}

/** The decision once it is taken. Until then, what is proposed or lines to write on, and the decision before. */
function decisionPart(pack: Pack): Markup {
  const { decision, proposals } = pack;
  if (decision.isCurrent) return part('Decision', decided(pack));
  const proposed = proposals.map(({ summary, request, proposedBy, proposedAt }) =>
    entries([
      ['Proposed action', summary],
      [
        'Reason',
        distinct([request, ...(request.tranches ?? [])].map(({ reason }) => reason)) ||
          'In line with the indicated outcome.',
      ],
      ['Proposed by', `${proposedBy}, ${dayOf(pack.timeZone, proposedAt)}`],
      ['Approved by', undefined],
    ]),
  );
  const blanks = ['Action and rating', 'Reason', 'Analyst and date', 'Approver and date'];
  const people = distinct(
    decision.actions.map(
      ({ data: { by, approvedBy } }) => by && `By ${by}${approvedBy ? `, approved by ${approvedBy}` : ''}.`,
    ),
  );
  return part(
    proposed.length > 0 ? 'Decision: waiting for approval' : 'Decision',
    proposed.length > 0 ? proposed : entries(blanks.map((name) => [name, undefined])),
    decision.actions.length > 0 &&
      html`<p class="aside">
        The last action, on ${decision.actions[0]?.effectiveDate}:
        ${decision.actions.map(describeAction).join(' ')} ${people}
      </p>`,
  );
}

/** What a committee needs if it reads nothing else. */
export const firstPage = (pack: Pack): Content => [
  recommendation(pack),
  reasons(pack),
  html`<section class="decision">${decisionPart(pack)}</section>`,
];
