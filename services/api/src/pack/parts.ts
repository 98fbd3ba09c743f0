import { dateIn } from '@notchwatch/events';
import {
  formatCell,
  formatRowCell,
  formatThreshold,
  isBreached,
  outcomesOf,
  percent,
  type Assessment,
  type Exposure,
  type Headroom,
  type Section,
} from '@notchwatch/methodologies';
import { largestFirst } from '@notchwatch/ratings';
import { html, outcomeOf, prefixOf, type Content, type Markup } from '@notchwatch/surveillance';

type Cell = string | number | null | undefined;
export type Column<Row> = readonly [heading: string, cell: (row: Row) => Cell, kind?: 'figure' | 'main'];

/** Dates, symbols and amounts are not broken across lines. */
const SHORT = 16;
/** A table of so few rows stays on one page, and one of so many columns is set smaller. */
const [BRIEF, DENSE] = [8, 8];
const MOST_EXPOSURES = 15;

export function table<Row>(rows: readonly Row[], columns: readonly Column<Row>[], none = 'None.'): Markup {
  if (rows.length === 0) return html`<p class="aside">${none}</p>`;
  const cellOf = (row: Row, [, cell, kind]: Column<Row>) => {
    const lines = String(cell(row) ?? '–').split('\n');
    const length = lines.every((line) => line.length <= SHORT) ? 'short' : 'prose';
    return html`<td class="${kind} ${length}">
      ${lines.map((line, at) => [at > 0 && html`<br />`, line])}
    </td>`;
  };
  // It scrolls sideways on a phone, so the keyboard must be able to reach it.
  return html`<div
    class="rows ${rows.length <= BRIEF && 'brief'} ${columns.length >= DENSE && 'dense'}"
    tabindex="0"
  >
    <table>
      <thead>
        <tr>
          ${columns.map(([heading, , kind]) => html`<th class="${kind}">${heading}</th>`)}
        </tr>
      </thead>
      <tbody>
        ${rows.map(
          (row) =>
            html`<tr>
              ${columns.map((column) => cellOf(row, column))}
            </tr>`,
        )}
      </tbody>
    </table>
  </div>`;
}

/** In the book's time zone, as the pack's own date is. */
export const dayOf = (timeZone: string, instant: string): string => dateIn(timeZone, new Date(instant));

export const labelOf = ({ label, trancheId }: Headroom): string => prefixOf(trancheId) + label;

export const sameMeasure =
  ({ metric, trancheId }: Headroom) =>
  (other: Headroom): boolean =>
    other.metric === metric && other.trancheId === trancheId;

/** Whether crossing its threshold would leave the outcome as it is. */
export const changesNothing = (assessment: Assessment, { trancheId, outcomeIfCrossed }: Headroom): boolean =>
  outcomeIfCrossed !== null &&
  outcomeIfCrossed === (trancheId ? outcomeOf(outcomesOf(assessment), trancheId) : assessment.outcome);

/** Breaches, then the thresholds that matter, then the rest; each by the room left. */
export const tightestFirst = (assessment: Assessment): Headroom[] =>
  assessment.headroom.toSorted(
    (a, b) =>
      Number(isBreached(b)) - Number(isBreached(a)) ||
      Number(changesNothing(assessment, a)) - Number(changesNothing(assessment, b)) ||
      (a.margin ?? -1) - (b.margin ?? -1),
  );

export const ratingOf = ({ rating, watch }: Exposure): string =>
  (rating ?? 'unrated') + (watch ? `, ${watch} watch` : '');

export const part = (title: string, ...content: Content[]): Markup =>
  html`<h2>${title}</h2>
    ${content}`;

function sectionOf({ title, reference, note, columns, rows }: Section): Markup {
  const cells = columns.map((column): Column<Section['rows'][number]> => [
    column.label,
    (row) => formatRowCell(row, column),
    column.unit === 'text' ? undefined : 'figure',
  ]);
  return html`<h3>${title} <span class="aside">${reference}</span></h3>
    ${rows.length > 0 && table(rows, cells)} ${note && html`<p class="aside">${note}</p>`}`;
}

export function workings(assessment: Assessment): Content {
  const { warnings, headroom, exposures, explanation, assumedParameters } = assessment;
  return [
    warnings.length > 0 &&
      part(
        "The methodology's warnings",
        html`<ul>
          ${warnings.map(({ message }) => html`<li>${message}</li>`)}
        </ul>`,
      ),
    headroom.length > 0 &&
      part(
        'Headroom',
        table(headroom, [
          ['Metric', labelOf],
          ['Now', ({ value, unit }) => formatCell(value, unit), 'figure'],
          ['Threshold', formatThreshold, 'figure'],
          ['Room left', ({ margin }) => (margin === null ? null : percent(margin, 0)), 'figure'],
          ['Outcome past it', ({ outcomeIfCrossed }) => outcomeIfCrossed],
        ]),
      ),
    exposures.length > 0 &&
      part(
        'Largest exposures',
        table(largestFirst(exposures).slice(0, MOST_EXPOSURES), [
          ['Obligor', ({ name }) => name],
          ['Role', ({ role }) => role],
          ['Rating', ratingOf],
          ['Amount', ({ amount }) => formatCell(amount, 'amount'), 'figure'],
          ['Share', ({ share }) => formatCell(share, 'share'), 'figure'],
        ]),
      ),
    explanation.sections.length + assumedParameters.length > 0 &&
      part(
        'How the outcome was reached',
        assumedParameters.length > 0 &&
          html`<p class="aside">Assumed parameters, not the agency's: ${assumedParameters.join(', ')}.</p>`,
        explanation.sections.map(sectionOf),
      ),
  ];
}
