import { useLayoutEffect, useRef, useState, type ReactNode } from 'react';

export interface Axis {
  /** From 0 at the left or the foot to 1 at the other end. */
  readonly place: (value: number) => number;
  readonly ticks: readonly number[];
  readonly format: (value: number) => string;
}

export interface Series {
  readonly name: string;
  /** Solid, dotted or dashed. */
  readonly line: 'main' | 'second' | 'limit';
  /** A null breaks the line. */
  readonly points: readonly { readonly x: number; readonly y: number | null; readonly words?: string }[];
  /** Each value holds until the next. */
  readonly stepped?: boolean;
}

export interface Band {
  readonly from: number;
  readonly to: number;
  readonly name: string;
  /** Goes before the name where there is room. */
  readonly noun: string;
  readonly words?: string;
}

/** The lowest and highest of several series, at whole steps of x. A step that is missing breaks it. */
export interface Range {
  readonly name: string;
  readonly spans: readonly { readonly x: number; readonly low: number; readonly high: number }[];
}

interface ChartProps {
  /** What it shows, for whoever cannot see it. */
  readonly label: string;
  readonly x: Axis;
  readonly y: Axis;
  readonly series: readonly Series[];
  /** Stretches of the x axis, drawn behind the lines. */
  readonly bands?: readonly Band[];
  readonly range?: Range;
  readonly height?: number;
  readonly caption?: ReactNode;
}

function useWidth() {
  const figure = useRef<HTMLElement>(null);
  const [width, setWidth] = useState(0);
  useLayoutEffect(() => {
    const observer = new ResizeObserver(([entry]) => setWidth(entry?.contentRect.width ?? 0));
    if (figure.current) observer.observe(figure.current);
    return () => observer.disconnect();
  }, []);
  return [figure, width] as const;
}

const CHARACTER_WIDTH = 6.8;
/** With more points than this, their marks would hide the line. */
const SPARSE = 24;

export function LineChart({ label, x, y, series, bands = [], range, height = 170, caption }: ChartProps) {
  const [figure, width] = useWidth();
  const left = 14 + CHARACTER_WIDTH * Math.max(4, ...y.ticks.map((tick) => y.format(tick).length));
  const [right, top, foot] = [width - 34, bands.length > 0 ? 40 : 10, height - 24];
  const across = (value: number) => left + x.place(value) * (right - left);
  const up = (value: number) => foot - y.place(value) * (foot - top);

  const pathOf = ({ points, stepped }: Series) =>
    points
      .map((point, at) => {
        const joined = (points[at - 1]?.y ?? null) !== null;
        if (point.y === null) return joined && stepped ? `H${across(point.x)}` : '';
        if (!joined) return `M${across(point.x)} ${up(point.y)}`;
        return stepped ? `H${across(point.x)}V${up(point.y)}` : `L${across(point.x)} ${up(point.y)}`;
      })
      .join('');
  const shade = range?.spans.map((span, at, all) => {
    const next = all[at + 1]?.x === span.x + 1 ? (all[at + 1] ?? span) : span;
    return `M${across(span.x)} ${up(span.low)}V${up(span.high)}L${across(next.x)} ${up(next.high)}V${up(next.low)}Z`;
  });
  const room = CHARACTER_WIDTH * (1 + Math.max(...x.ticks.map((tick) => x.format(tick).length)));
  const legible = x.ticks.reduceRight<number[]>(
    (kept, tick) =>
      kept[0] === undefined || across(kept[0]) - across(tick) >= room ? [tick, ...kept] : kept,
    [],
  );

  return (
    <figure className="chart" ref={figure}>
      <svg width="100%" height={height} role="img" aria-label={label}>
        {width > 0 && (
          <>
            {bands.map(({ from, to, name, noun, words = '' }, at) => {
              const [start, span] = [across(from), across(to) - across(from)];
              const fits = (text: string) => span > CHARACTER_WIDTH * text.length;
              return (
                <g key={at}>
                  <title>{`${name} ${words}: ${x.format(from)} to ${x.format(to)}`}</title>
                  <rect
                    className={at % 2 ? 'band alternate' : 'band'}
                    x={start}
                    width={span}
                    y={0}
                    height={foot}
                  />
                  <text className="band-name" x={start + span / 2} y={16} textAnchor="middle">
                    {[`${noun} ${name}`, name].find(fits)}
                  </text>
                  <text x={start + span / 2} y={30} textAnchor="middle">
                    {fits(words) && words}
                  </text>
                </g>
              );
            })}
            {shade && <path className="range" d={shade.join('')} />}
            {y.ticks.map((tick) => (
              <g key={tick} transform={`translate(0 ${up(tick)})`}>
                <line className="grid" x1={left} x2={right} />
                <text x={left - 8} dy="0.32em" textAnchor="end">
                  {y.format(tick)}
                </text>
              </g>
            ))}
            {legible.map((tick) => (
              <text key={tick} x={across(tick)} y={height - 6} textAnchor="middle">
                {x.format(tick)}
              </text>
            ))}
            {series.toReversed().map((one) => (
              <g key={one.name} className={one.line}>
                <path className="series" d={pathOf(one)} />
                {one.points.map(
                  (point, at) =>
                    point.words &&
                    point.y !== null && (
                      <circle
                        key={at}
                        className="point"
                        cx={across(point.x)}
                        cy={up(point.y)}
                        r={one.line === 'main' && one.points.length <= SPARSE ? 3 : 1.25}
                      >
                        <title>{point.words}</title>
                      </circle>
                    ),
                )}
              </g>
            ))}
          </>
        )}
      </svg>
      <figcaption>
        {series.map(({ name, line }) => (
          <span key={name}>
            <svg width={20} height={8} className={line} aria-hidden>
              <path className="series" d="M0 4H20" />
            </svg>
            {name}
          </span>
        ))}
        {range && (
          <span>
            <svg width={20} height={8} aria-hidden>
              <path className="range" d="M0 0H20V8H0Z" />
            </svg>
            {range.name}
          </span>
        )}
        {caption && <span>{caption}</span>}
      </figcaption>
    </figure>
  );
}
