import { findMethodology, formatCell, isBreached, listOf, type Headroom } from '@notchwatch/methodologies';
import { inTermsOf, isShortTerm, SHORT_TERM_SCALE } from '@notchwatch/ratings';
import { html, outcomeOf, type Content, type Recommendation } from '@notchwatch/surveillance';
import type { Pack } from '@notchwatch/workflow';
import { chart, valueAxis, type Chart, type Line } from './chart.ts';
import { labelOf, part, sameMeasure, tightestFirst } from './parts.ts';

const MOST_MEASURES = 7;
const MOST_RATING_TICKS = 7;

function outcomeChart(pack: Pack, { item: { trancheId, rating } }: Recommendation): Chart[] {
  const { subject, history, charted, ratingHistory } = pack;
  const scale = isShortTerm(rating)
    ? SHORT_TERM_SCALE
    : (findMethodology(subject.methodology ?? '')?.scale ?? []);
  const [first] = charted;
  if (!first) return [];
  const dates = [...new Set([...charted, ...ratingHistory].map(({ date }) => date))]
    .filter((date) => date >= first.date)
    .sort();
  const stepOf = (symbol: string | null | undefined) =>
    symbol && scale.includes(symbol) ? scale.indexOf(symbol) : null;
  const outcomes = dates.map((day) => {
    const point = history.findLast(({ date }) => date <= day);
    return stepOf(
      inTermsOf(rating, trancheId ? outcomeOf(point?.outcomes ?? {}, trancheId) : point?.outcome),
    );
  });
  const ratings = dates.map((day) =>
    stepOf(
      ratingHistory.findLast(({ date }) => date <= day)?.ratings.find((one) => one.trancheId === trancheId)
        ?.rating,
    ),
  );
  if (outcomes.every((step) => step === null)) return [];
  const steps = [...outcomes, ...ratings].filter((step) => step !== null);
  const [best, worst] = [
    Math.max(Math.min(...steps) - 1, 0),
    Math.min(Math.max(...steps) + 1, scale.length - 1),
  ];
  const every = Math.ceil((worst - best + 1) / MOST_RATING_TICKS);
  const ticks = [...scale.keys()].filter(
    (step) => step >= best && step <= worst && (step - best) % every === 0,
  );
  const format = (step: number) => scale[step] ?? '';
  const lines: Line[] = [
    { name: 'Indicated', role: 'actual', values: outcomes, stepped: true },
    { name: 'Assigned', role: 'base-case', values: ratings, stepped: true },
  ];
  const title = trancheId ? `Tranche ${trancheId}: Outcome against rating` : 'Outcome against rating';
  return [
    {
      title,
      dates,
      lines: lines.filter(hasFigures),
      axis: { ends: [worst, best], ticks, tick: format },
      format,
    },
  ];
}

const hasFigures = ({ values }: Line): boolean => values.some((value) => value !== null);

function measureChart({ charted }: Pack, now: Headroom): Chart {
  const rooms = charted.map(({ assessment }) => assessment?.headroom.find(sameMeasure(now)));
  const lines = (
    [
      { name: 'Actual', role: 'actual', values: rooms.map((room) => room?.value ?? null) },
      {
        name: 'Next threshold',
        role: 'limit',
        values: rooms.map((room) => room?.threshold ?? null),
        stepped: true,
      },
    ] as const
  ).filter(hasFigures);
  return {
    title: labelOf(now),
    flag: isBreached(now) ? 'Breached' : now.threshold === null ? 'In its worst band' : undefined,
    note: now.outcomeIfCrossed
      ? `Past the threshold, the outcome would be ${now.outcomeIfCrossed}.`
      : undefined,
    dates: charted.map(({ date }) => date),
    lines,
    axis: valueAxis(lines, now.unit === 'share'),
    format: (value) => formatCell(value, now.unit),
  };
}

const dealCharts = ({ performance }: Pack): Chart[] =>
  (performance?.charts ?? []).map(({ series, unit, breached, ...rest }) => ({
    ...rest,
    flag: breached.length > 0 ? 'Trigger breached' : undefined,
    lines: series,
    axis: valueAxis(series, unit === 'share'),
    format: (value) => formatCell(value, unit),
  }));

/** A deal's performance against its base case and triggers; for any other subject, the measures with least room left. */
export function charts(pack: Pack): Content {
  const { charted, recommendations, lastReview, performance } = pack;
  const latest = charted.findLast(({ assessment }) => assessment)?.assessment;
  const ofDeal = dealCharts(pack);
  const measures = latest ? tightestFirst(latest).slice(0, MOST_MEASURES) : [];
  const all = [
    ...recommendations.flatMap((recommendation) => outcomeChart(pack, recommendation)),
    ...(ofDeal.length > 0 ? ofDeal : measures.map((room) => measureChart(pack, room))),
  ];
  const unscored = performance?.unscored ?? [];
  return (
    all.length > 0 &&
    part(
      'Against thresholds',
      unscored.length > 0 &&
        html`<p class="bad">
          The reports of ${listOf(unscored)} could not be scored, and are not in these charts.
        </p>`,
      Array.from(
        { length: Math.ceil(all.length / 2) },
        (_, row) =>
          html`<div class="charts">
            ${all.slice(row * 2, row * 2 + 2).map((one) => chart({ ...one, reviewedOn: lastReview?.date }))}
          </div>`,
      ),
    )
  );
}
