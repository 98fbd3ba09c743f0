import { PEER_COLUMNS } from '@notchwatch/analysis/wording';
import { findMethodology, listOf } from '@notchwatch/methodologies';
import { html, type Markup } from '@notchwatch/surveillance';
import type { Pack } from '@notchwatch/workflow';
import { changes } from './changes.ts';
import { charts } from './charts.ts';
import { firstPage } from './first-page.ts';
import { dayOf, part, table, workings } from './parts.ts';

const HISTORY_POINTS = 24;

function peersPart({ peers: comparison }: Pack): Markup | undefined {
  if (!comparison?.measures.length) return undefined;
  const { summary, measures, peers, notes } = comparison;
  type Measure = (typeof measures)[number];
  return part(
    'Peers at the same age',
    html`<p>${summary}</p>`,
    peers.length > 0 && [
      table(measures, [
        ['Figure', ({ label }) => label],
        ...PEER_COLUMNS.map(
          ([heading, cell]) => [heading, ({ latest }: Measure) => cell(latest), 'figure'] as const,
        ),
        ['Position', ({ position }) => position],
      ]),
      html`<p class="aside">
        Peers:
        ${listOf(
          peers.map(({ subjectId }) => subjectId),
          20,
        )}.
        ${notes.join(' ')}
      </p>`,
    ],
  );
}

function record({ reviews, alerts, notes, actions, history, timeZone }: Pack): Markup[] {
  const notesOn = (id: string) =>
    notes
      .filter(({ alertId }) => alertId === id)
      .map(({ actor, at, note }) => `${actor}, ${dayOf(timeZone, at)}: ${note}`);
  return [
    part(
      'Reviews owed',
      table(reviews, [
        ['Due', ({ dueDate, overdue }) => (overdue ? `${dueDate}, overdue` : dueDate)],
        ['Priority', ({ priority }) => priority],
        ['Owner', ({ owner }) => owner],
        ['Why', ({ summary }) => summary],
      ]),
    ),
    part(
      'Alerts of the last year or since the last review, and any that still hold',
      table(alerts, [
        ['Opened', ({ openedAt }) => dayOf(timeZone, openedAt)],
        ['Severity', ({ severity }) => severity],
        [
          'Status',
          ({ status, holds }) => (status === 'resolved' && holds ? 'resolved,\nstill holds' : status),
        ],
        ['Alert and notes', ({ id, summary }) => [summary, ...notesOn(id)].join('\n')],
      ]),
    ),
    part(
      'Rating actions',
      table(actions, [
        ['Date', ({ effectiveDate }) => effectiveDate],
        ['Action and reason', ({ summary, reason }) => [summary, reason].filter(Boolean).join('\n')],
        ['Indicated', ({ indicatedOutcome }) => indicatedOutcome],
        ['By', ({ by }) => by],
        ['Approved by', ({ approvedBy }) => approvedBy],
        ['Assessment', ({ assessmentId }) => assessmentId, 'figure'],
      ]),
    ),
    part(
      'Indicated outcomes, latest first',
      table(history.slice(-HISTORY_POINTS).reverse(), [
        ['Date', ({ date, report }) => (report ? date : `${date}, since the last report`)],
        [
          'Outcome',
          ({ outcomes, status }) =>
            Object.entries(outcomes)
              .flatMap(([id, outcome]) => (outcome ? [id ? `${id}: ${outcome}` : outcome] : []))
              .join(', ') || status,
        ],
        ['Moved by', ({ movement }) => movement?.causes.join(', ') ?? ''],
      ]),
    ),
  ];
}

/** All that a committee needs, to read or to print. `style` is the element that styles it. */
export function reviewPack(pack: Pack, style: Markup): Markup {
  const { subject, assessment, madeBy, today, trail } = pack;
  const name = subject.name ?? subject.subjectId;
  const facts = [
    subject.subjectId,
    findMethodology(subject.methodology ?? '')?.title,
    subject.reportDate ? `report as of ${subject.reportDate}` : 'no report yet',
    subject.owner && `owner ${subject.owner}`,
    pack.lastReview && `last reviewed on ${pack.lastReview.date}`,
  ];
  const caveat = subject.failure
    ? `Rescoring is failing: ${subject.failure}`
    : subject.stale && 'New facts are waiting to be scored, and are not in this pack.';
  const basis =
    assessment &&
    `Assessment ${subject.assessmentId}: ${assessment.methodology} version ${assessment.methodologyVersion}, parameters ${assessment.parameterVersion}${assessment.seed === undefined ? '' : `, seed ${assessment.seed}`}.`;
  return html`<!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>Review pack: ${name}, ${today}</title>
        ${style}
      </head>
      <body>
        <main>
          <div class="first-page">
            <p class="aside">Review pack, ${today}</p>
            <h1>${name}</h1>
            <p class="aside">${facts.filter(Boolean).join(' · ')}</p>
            ${caveat && html`<p class="bad"><b>${caveat}</b></p>`} ${firstPage(pack)}
            <footer class="aside">
              Made by ${madeBy} with notchwatch. ${basis} Audit trail at entry ${trail.position}, hash
              ${trail.hash}.
            </footer>
          </div>
          ${changes(pack)} ${charts(pack)} ${peersPart(pack)} ${record(pack)}
          ${assessment && workings(assessment)}
        </main>
      </body>
    </html>`;
}
