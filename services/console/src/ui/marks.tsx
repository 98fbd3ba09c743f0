import { stepsBetween } from '@notchwatch/ratings';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { path } from '../api/client.ts';
import { label, percent, plural } from './words.ts';

export type Tone = 'critical' | 'warning' | 'info' | 'good';

/** Each tone has a shape of its own, so that none rests on colour. */
const SHAPES: Record<Tone, string> = {
  critical: 'M4 .5h4L11.5 4v4L8 11.5H4L.5 8V4zM5.2 2.8v4h1.6v-4zm0 5v1.5h1.6V7.8z',
  warning: 'M6 .6 12 11.2H0zM5.3 4.4v3.3h1.4V4.4zm0 4.2v1.3h1.4V8.6z',
  info: 'M6 .5a5.5 5.5 0 1 0 0 11 5.5 5.5 0 0 0 0-11zm0 1a4.5 4.5 0 1 1 0 9 4.5 4.5 0 0 1 0-9zM5.3 3v1.4h1.4V3zm0 2.2V9h1.4V5.2z',
  good: 'M4.6 10.2.8 6.4 2 5.2l2.6 2.6L10 2.4l1.2 1.2z',
};

export const Icon = ({ tone }: { readonly tone: Tone }) => (
  <svg className={`icon ${tone}`} viewBox="0 0 12 12" aria-hidden>
    <path d={SHAPES[tone]} fillRule="evenodd" />
  </svg>
);

export const Mark = ({ tone, children }: { readonly tone: Tone; readonly children: ReactNode }) => (
  <span className={`mark ${tone}`}>
    <Icon tone={tone} />
    {children}
  </span>
);

export const toneOf = (severity: string): Tone =>
  severity === 'critical' || severity === 'warning' ? severity : 'info';

export const Severity = ({ severity }: { readonly severity: string }) => (
  <Mark tone={toneOf(severity)}>{label(severity)}</Mark>
);

export const Tag = ({ tone, children }: { readonly tone?: Tone; readonly children: ReactNode }) => (
  <span className={`tag ${tone ?? ''}`}>{children}</span>
);

export const Nothing = ({ children = '–' }: { readonly children?: ReactNode }) => (
  <span className="faint">{children}</span>
);

interface RatingProps {
  readonly symbol: string | null | undefined;
  readonly monitor?: string | null;
  readonly preliminary?: boolean;
}

/** A rating on Monitor is written #AA(fp)/Negative. */
export function Rating({ symbol, monitor, preliminary }: RatingProps) {
  if (!symbol) return <Nothing />;
  return (
    <span className="nowrap">
      <span className="rating" title={monitor ? `On Monitor, direction ${monitor}` : undefined}>
        {monitor ? `#${symbol}/${label(monitor)}` : symbol}
      </span>
      {preliminary && <small> preliminary</small>}
    </span>
  );
}

interface GapProps {
  /** Best first. */
  readonly scale: readonly string[] | undefined;
  readonly from: string | null | undefined;
  readonly to: string | null | undefined;
}

/** How many steps of the scale `to` lies below or above `from`. */
export function Gap({ scale = [], from, to }: GapProps) {
  const down = stepsBetween(scale, from, to);
  if (!down) return null;
  const [steps, lower] = [Math.abs(down), down > 0];
  const words = `${plural(steps, 'step')} ${lower ? 'below' : 'above'} ${from}`;
  return (
    <span className={`gap ${lower ? 'critical' : 'good'}`} role="img" aria-label={words} title={words}>
      {lower ? '▼' : '▲'}
      {steps}
    </span>
  );
}

/** A fraction of 1 as a bar. The figure itself belongs beside it. */
export const Bar = ({ share, tone }: { readonly share: number; readonly tone?: Tone }) => (
  <span className={`bar ${tone ?? ''}`} aria-hidden>
    <span style={{ width: `${Math.max(0, Math.min(1, share)) * 100}%` }} />
  </span>
);

export function Margin({ margin, thin }: { readonly margin: number | null; readonly thin: number }) {
  if (margin === null) return <Nothing />;
  return (
    <span className="measure">
      {margin > 0 && margin < 0.005 ? '<1%' : percent(margin, 0)}
      <Bar share={margin} tone={margin < thin ? 'warning' : undefined} />
    </span>
  );
}

export const subjectPath = (subjectId: string): string => path`/subjects/${subjectId}`;

export const SubjectLink = ({ id, name }: { readonly id: string; readonly name?: string | null }) => (
  <Link to={subjectPath(id)}>{name ?? id}</Link>
);

export const ObligorLink = ({ id, name }: { readonly id: string; readonly name: string }) => (
  <Link to={path`/obligors/${id}`}>{name}</Link>
);
