import {
  formatCell,
  formatThreshold,
  outcomesOf,
  type Assessment,
  type Exposure,
  type Headroom,
} from '@notchwatch/methodologies';
import { inTermsOf } from '@notchwatch/ratings';
import { html, outcomeOf, prefixOf, type Content, type Markup } from '@notchwatch/surveillance';
import type { Pack } from '@notchwatch/workflow';
import { dayOf, labelOf, part, ratingOf, sameMeasure, table, tightestFirst } from './parts.ts';

const MOST_OBLIGORS = 10;
const MOST_MOVES = 6;
/** A smaller change in an obligor's share is left out, unless its rating has changed too. */
const LEAST_SHIFT = 0.01;

function figures({ recommendations }: Pack, then: Assessment, now: Assessment): Markup {
  const outcomes = recommendations.map(({ item: { trancheId, rating } }) => {
    const at = (side: Assessment) =>
      inTermsOf(rating, trancheId ? outcomeOf(outcomesOf(side), trancheId) : side.outcome);
    return { name: `${prefixOf(trancheId)}Outcome`, before: at(then), now: at(now), threshold: '' };
  });
  const valueOf = (room?: Headroom) => room && formatCell(room.value, room.unit);
  const measures = tightestFirst(now).map((room) => ({
    name: labelOf(room),
    before: valueOf(then.headroom.find(sameMeasure(room))),
    now: valueOf(room),
    threshold: formatThreshold(room),
  }));
  return table(
    [...outcomes, ...measures.filter((row) => row.before !== row.now)],
    [
      ['Figure', ({ name }) => name],
      ['Then', (row) => row.before, 'figure'],
      ['Now', (row) => row.now, 'figure'],
      ['Next threshold', ({ threshold }) => threshold, 'figure'],
    ],
  );
}

/** Those whose rating has changed come first, and then those whose share has moved most. */
function obligors(then: Assessment, now: Assessment): Content {
  const byKey = ({ exposures }: Assessment) =>
    new Map(exposures.map((one) => [`${one.key}\n${one.role}`, one]));
  const [was, is] = [byKey(then), byKey(now)];
  const moves = [...new Map([...was, ...is])]
    .map(([key, { name, role }]) => {
      const [from, to] = [was.get(key), is.get(key)];
      const isRerated = from !== undefined && to !== undefined && ratingOf(from) !== ratingOf(to);
      const shift = Math.abs((to?.share ?? 0) - (from?.share ?? 0));
      const isNewParty = !(from && to) && (from ?? to)?.share === 0;
      return { name, role, from, to, weight: isRerated || isNewParty ? 1 + (to?.share ?? 0) : shift };
    })
    .filter(({ weight }) => weight >= LEAST_SHIFT)
    .sort((a, b) => b.weight - a.weight);
  const shareOf = (one?: Exposure) => (one?.share ? formatCell(one.share, 'share') : undefined);
  const more = moves.length - MOST_OBLIGORS;
  return (
    moves.length > 0 && [
      html`<h3>Obligors whose rating or share has changed</h3>`,
      table(moves.slice(0, MOST_OBLIGORS), [
        ['Obligor', ({ name }) => name],
        ['Role', ({ role }) => role],
        ['Rating then', ({ from }) => (from ? ratingOf(from) : 'not listed')],
        ['Rating now', ({ to }) => (to ? ratingOf(to) : 'not listed')],
        ['Share then', ({ from }) => shareOf(from), 'figure'],
        ['Share now', ({ to }) => shareOf(to), 'figure'],
      ]),
      more > 0 && html`<p class="aside">And ${more} more.</p>`,
    ]
  );
}

export function changes(pack: Pack): Markup {
  const { lastReview, assessment: now, history, alerts } = pack;
  const title = 'What changed since the last review';
  if (!lastReview) return part(title, html`<p>This is its first review.</p>`);
  const { date, assessment: then } = lastReview;
  const raised = alerts.filter(({ openedAt }) => dayOf(pack.timeZone, openedAt) >= date);
  const moves = history
    .filter((point) => point.date > date)
    .flatMap((point) => (point.movement?.sentences ?? []).map((move) => ({ ...move, date: point.date })));
  const basis =
    then?.asOf && then.asOf > date
      ? `Nothing that old is on record, so "then" is the first report since, as of ${then.asOf}.`
      : then?.asOf && `It rested on the report as of ${then.asOf}.`;
  const isRevised =
    then &&
    now &&
    (then.methodologyVersion !== now.methodologyVersion || then.parameterVersion !== now.parameterVersion);
  return part(
    title,
    html`<p>
      The last review was on ${date}. ${basis} Alerts raised since: ${raised.length}, of which
      ${raised.filter(({ severity }) => severity === 'critical').length} critical.
      ${isRevised && 'The methodology or its parameters have changed since.'}
    </p>`,
    then && now?.status === 'scored'
      ? [figures(pack, then, now), obligors(then, now)]
      : html`<p class="bad">
          The figures cannot be compared, because there is no outcome ${then ? 'now' : 'on record'}.
        </p>`,
    moves.length > 0 && [
      html`<h3>
        ${moves.length > MOST_MOVES ? `The last ${MOST_MOVES} of ${moves.length} moves` : 'Moves'} of the
        outcome
      </h3>`,
      table(moves.slice(-MOST_MOVES), [
        ['Date', (move) => move.date],
        ['Move', ({ trancheId, sentence }) => prefixOf(trancheId) + sentence],
      ]),
    ],
  );
}
