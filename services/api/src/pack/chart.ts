import { html, type Markup } from '@notchwatch/surveillance';
import { scaleLinear } from 'd3-scale';

export interface Line {
  readonly name: string;
  /** Each has a dash pattern of its own, so that a grey print can be read. */
  readonly role: 'actual' | 'base-case' | 'limit';
  /** One for each date. Null leaves a gap. */
  readonly values: readonly (number | null)[];
  /** It keeps its value until the next date, as a rating does. */
  readonly stepped?: boolean;
}

export interface Chart {
  readonly title: string;
  /** Beside the title, in the colour of a warning. */
  readonly flag?: string;
  readonly note?: string;
  readonly dates: readonly string[];
  readonly lines: readonly Line[];
  /** The values at the bottom and the top, and those to mark. */
  readonly axis: {
    readonly ends: readonly number[];
    readonly ticks: readonly number[];
    tick(value: number): string;
  };
  /** A line's latest value, for the key. */
  readonly format: (value: number) => string;
  readonly reviewedOn?: string;
}

const [WIDTH, HEIGHT] = [330, 128];
const [TOP, RIGHT, BOTTOM] = [12, WIDTH - 6, HEIGHT - 18];
const CHARACTER_WIDTH = 5.6;
const TICKS = 4;

export function valueAxis(lines: readonly Line[], isShare: boolean): Chart['axis'] {
  const values = lines.flatMap((line) => line.values.filter((value) => value !== null));
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const slack = (most - least) / 20 || Math.abs(most) / 10 || 0.01;
  const scale = scaleLinear(
    [least < 0 ? least - slack : Math.max(0, least - slack), most + slack],
    [0, 1],
  ).nice(TICKS);
  const tick = scale.tickFormat(TICKS, isShare ? '%' : most >= 100_000 ? '~s' : ',f');
  return { ends: scale.domain(), ticks: scale.ticks(TICKS), tick: (value) => tick(value).replace('G', 'B') };
}

const rounded = (length: number): number => Math.round(length * 10) / 10;

function keyFor({ name, role, values }: Line, format: Chart['format']): Markup {
  const last = values.at(-1) ?? null;
  return html`<li>
    <svg viewBox="0 0 20 8" aria-hidden="true"><path class="${role}" d="M0 4H20" /></svg>
    ${name}${last !== null && html` <b>${format(last)}</b>`}
  </li>`;
}

/** Inline SVG, with classes and no styles, as the content security policy requires. */
export function chart({ title, flag, note, dates, lines, axis, format, reviewedOn }: Chart): Markup {
  const left = 8 + CHARACTER_WIDTH * Math.max(3, ...axis.ticks.map((value) => axis.tick(value).length));
  const times = dates.map((date) => Date.parse(date));
  const across = scaleLinear([times[0] ?? 0, times.at(-1) ?? 0], [left + 4, RIGHT - 4]);
  const up = scaleLinear(axis.ends, [BOTTOM, TOP]);
  const [x, y] = [(at: number) => rounded(across(times[at] ?? 0)), (value: number) => rounded(up(value))];

  function drawn({ role, values, stepped }: Line): Markup {
    const steps = values.map((value, at) => {
      const isFirst = (values[at - 1] ?? null) === null;
      if (value === null) return stepped && !isFirst ? `H${x(at)}` : '';
      if (!isFirst) return stepped ? `H${x(at)}V${y(value)}` : `L${x(at)} ${y(value)}`;
      const isAlone = role !== 'actual' && (values[at + 1] ?? null) === null;
      if (isAlone && dates.length === 1) return `M${left} ${y(value)}H${RIGHT}`;
      return isAlone ? `M${x(at) - 4} ${y(value)}h8` : `M${x(at)} ${y(value)}`;
    });
    const dots = values.map(
      (value, at) => value !== null && html`<circle cx="${x(at)}" cy="${y(value)}" r="1.8" />`,
    );
    return html`<path class="${role}" d="${steps.join('')}" />${role === 'actual' && dots}`;
  }

  const last = dates.length - 1;
  const dateAt = (at: number, anchor: string) =>
    html`<text x="${x(at)}" y="${HEIGHT - 4}" text-anchor="${anchor}">${dates[at]}</text>`;
  const middle = times.findIndex((_, at) => Math.abs(x(at) - (left + RIGHT) / 2) < 35);
  const isInView =
    last > 0 && reviewedOn && reviewedOn >= (dates[0] ?? '') && reviewedOn <= (dates[last] ?? '');
  const review = isInView ? rounded(across(Date.parse(reviewedOn))) : undefined;
  return html`<figure>
    <figcaption>${title} ${flag && html`<span class="bad">${flag}</span>`}</figcaption>
    <svg viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img" aria-label="${title}">
      ${axis.ticks.map(
        (value) =>
          html`<path class="grid" d="M${left} ${y(value)}H${RIGHT}" />
            <text x="${left - 4}" y="${y(value) + 3}" text-anchor="end">${axis.tick(value)}</text>`,
      )}
      ${last > 0 ? [dateAt(0, 'start'), middle > 0 && dateAt(middle, 'middle'), dateAt(last, 'end')] : dateAt(0, 'middle')}
      ${
        review !== undefined &&
        html`<path class="review" d="M${review} ${TOP - 2}V${BOTTOM}" />
          <text x="${review}" y="${TOP - 4}" text-anchor="${review > WIDTH / 2 ? 'end' : 'start'}"
            >last review</text
          >`
      }
      ${lines.toReversed().map(drawn)}
    </svg>
    <ul class="key">
      ${lines.map((line) => keyFor(line, format))}
    </ul>
    ${note && html`<p class="aside">${note}</p>`}
  </figure>`;
}
