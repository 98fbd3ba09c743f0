import {
  formatCell,
  formatRowCell,
  formatThreshold,
  percent,
  type Assessment,
  type Section,
} from '@notchwatch/methodologies';
import { html, type Content, type Markup } from '@notchwatch/surveillance';

type Cell = string | number | null | undefined;
export type Column<Row> = readonly [heading: string, cell: (row: Row) => Cell, kind?: 'figure'];

/** Dates, symbols and amounts are not broken across lines. */
const SHORT = 16;
const MOST_EXPOSURES = 15;

export function table<Row>(rows: readonly Row[], columns: readonly Column<Row>[], none = 'None.'): Markup {
  if (rows.length === 0) return html`<p class="aside">${none}</p>`;
  const cellOf = (row: Row, [, cell, kind]: Column<Row>) => {
    const text = String(cell(row) ?? '–');
    return html`<td class="${kind} ${text.split('\n').every((line) => line.length <= SHORT) && 'short'}">
      ${text}
    </td>`;
  };
  return html`<table>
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
  </table>`;
}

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

export function findings({ explanation, recommendation, warnings }: Assessment): Markup {
  return html`<p>${explanation.summary}</p>
    ${recommendation && html`<p><b>Recommended: ${recommendation.rating}.</b> ${recommendation.reason}</p>`}
    ${
      warnings.length > 0 &&
      html`<ul>
        ${warnings.map(({ message }) => html`<li>${message}</li>`)}
      </ul>`
    }`;
}

export function workings({ headroom, exposures, explanation, assumedParameters }: Assessment): Content {
  return [
    headroom.length > 0 &&
      part(
        'Headroom',
        table(headroom, [
          ['Metric', ({ label, trancheId }) => (trancheId ? `${trancheId}: ${label}` : label)],
          ['Now', ({ value, unit }) => formatCell(value, unit), 'figure'],
          ['Threshold', formatThreshold, 'figure'],
          ['Room left', ({ margin }) => (margin === null ? null : percent(margin, 0)), 'figure'],
          ['Outcome past it', ({ outcomeIfCrossed }) => outcomeIfCrossed],
        ]),
      ),
    exposures.length > 0 &&
      part(
        'Largest exposures',
        table(exposures.slice(0, MOST_EXPOSURES), [
          ['Obligor', ({ name }) => name],
          ['Role', ({ role }) => role],
          ['Rating', ({ rating, watch }) => (rating ?? 'unrated') + (watch ? `, ${watch} watch` : '')],
          ['Amount', ({ amount }) => formatCell(amount, 'amount'), 'figure'],
          ['Share', ({ share }) => formatCell(share, 'share'), 'figure'],
        ]),
      ),
    explanation.sections.length > 0 &&
      part('How the outcome was reached', explanation.sections.map(sectionOf)),
    assumedParameters.length > 0 &&
      html`<p class="aside">Assumed parameters, not the agency's: ${assumedParameters.join(', ')}.</p>`,
  ];
}
