import { PEER_COLUMNS } from '@notchwatch/analysis/wording';
import { findMethodology, listOf, outcomesOf } from '@notchwatch/methodologies';
import { inTermsOf } from '@notchwatch/ratings';
import { html, outcomeOf, underMonitor, type AssignedRating, type Markup } from '@notchwatch/surveillance';
import type { Pack } from '@notchwatch/workflow';
import { findings, part, table, workings } from './parts.ts';

const HISTORY_POINTS = 24;

function assignedText({ rating, monitor, preliminary, withdrawnOn }: AssignedRating): string | undefined {
  if (withdrawnOn) return `withdrawn on ${withdrawnOn}`;
  if (!rating) return monitor && `on Monitor, ${monitor.direction}`;
  return (monitor ? underMonitor(rating, monitor.direction) : rating) + (preliminary ? ' (preliminary)' : '');
}

function ratingsTable({ subject: { ratings }, assessment }: Pack): Markup {
  const outcomes = assessment ? outcomesOf(assessment) : {};
  const ids = new Set([...Object.keys(outcomes), ...ratings.map(({ trancheId }) => trancheId)]);
  const items = [...ids].map(
    (trancheId): AssignedRating => ratings.find((item) => item.trancheId === trancheId) ?? { trancheId },
  );
  return table(
    items,
    [
      ...(items.some(({ trancheId }) => trancheId)
        ? [['Tranche', ({ trancheId }: AssignedRating) => trancheId || 'All'] as const]
        : []),
      ['Assigned', assignedText],
      ['Indicated now', ({ trancheId, rating }) => inTermsOf(rating, outcomeOf(outcomes, trancheId))],
      ['Indicated when assigned', ({ indicatedOutcome }) => indicatedOutcome],
      ['Last review', ({ reviewedOn }) => reviewedOn],
      ['On Monitor since', ({ monitor }) => monitor?.since],
    ],
    'It has neither a rating nor an outcome.',
  );
}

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

function record({ reviews, alerts, notes, actions, history }: Pack): Markup[] {
  const notesOn = (id: string) =>
    notes
      .filter(({ alertId }) => alertId === id)
      .map(({ actor, at, note }) => `${actor}, ${at.slice(0, 10)}: ${note}`);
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
      'Alerts in the last twelve months, and any that still hold',
      table(alerts, [
        ['Opened', ({ openedAt }) => openedAt.slice(0, 10)],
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

/** One page that holds all that a review needs, to read or to print. `style` is the element that styles it. */
export function reviewPack(pack: Pack, style: Markup): Markup {
  const { subject, assessment, madeBy, today, trail } = pack;
  const name = subject.name ?? subject.subjectId;
  const facts = [
    subject.subjectId,
    findMethodology(subject.methodology ?? '')?.title,
    subject.asOf && `report as of ${subject.asOf}`,
    subject.owner && `owner ${subject.owner}`,
  ];
  const caveat = subject.failure
    ? `Rescoring is failing: ${subject.failure}`
    : subject.stale && 'New facts are waiting to be scored, and are not in this pack.';
  const basis =
    assessment &&
    `Assessment ${subject.assessmentId}: ${assessment.methodology} version ${assessment.methodologyVersion}, parameters ${assessment.parameterVersion}${assessment.seed === undefined ? '' : `, seed ${assessment.seed}`}.`;
  const blanks = ['Action and rating', 'Reason', 'Analyst and date', 'Approver and date'];
  return html`<!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>Review pack: ${name}, ${today}</title>
        ${style}
      </head>
      <body>
        <p class="aside">Review pack, ${today}</p>
        <h1>${name}</h1>
        <p class="aside">${facts.filter(Boolean).join(' · ')}</p>
        ${caveat && html`<p><b>${caveat}</b></p>`}
        ${part('Rating', ratingsTable(pack), assessment && findings(assessment))} ${peersPart(pack)}
        ${record(pack)} ${assessment && workings(assessment)}
        <section class="decision">
          ${part(
            'Decision',
            html`<table>
              ${blanks.map(
                (label) =>
                  html`<tr>
                    <td>${label}</td>
                  </tr>`,
              )}
            </table>`,
          )}
        </section>
        <footer class="aside">
          Made by ${madeBy} with notchwatch. The model indicates; only a person assigns. ${basis} Audit trail
          at entry ${trail.position}, hash ${trail.hash}.
        </footer>
      </body>
    </html>`;
}
