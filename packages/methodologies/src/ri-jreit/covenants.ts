import type { ReitProfile } from '@notchwatch/events';
import { settle, sumOf } from '../core/arithmetic.ts';
import type { Headroom, Unit, Warning } from '../core/assessment.ts';
import { formatCell } from '../core/format.ts';
import type { Evaluation } from './evaluation.ts';
import { lowestCover, peakLtv, type Position } from './projection.ts';

export interface CovenantTest {
  readonly covenant: string;
  readonly label: string;
  readonly unit: Unit;
  readonly limit: number;
  /** On the reported figures: an outlook breaches nothing. Null if they do not show it. */
  readonly value: number | null;
  /** The worst of the projection, where it is projected. */
  readonly projected: number | undefined;
  readonly status: 'met' | 'breached' | 'breach projected' | 'not tested';
}

/** Secured debt that is known of proves a breach even where the rest of the schedule is silent. */
function securedShareAgainst(limit: number, { funding }: Position): number | null {
  const { debt, securedShare } = funding.metrics;
  if (debt === 0) return 0;
  const known = sumOf(funding.borrowings, ({ secured, balance }) => (secured ? balance : 0)) / debt;
  return securedShare !== null || known > limit ? known : null;
}

const distanceOf = (covenant: string, limit: number, value: number): number =>
  covenant.startsWith('max') ? limit - settle(value) : settle(value) - limit;

export function testCovenants(
  limits: NonNullable<ReitProfile['covenants']>,
  position: Position,
  { metrics: reported }: Evaluation,
  { years }: Evaluation,
): CovenantTest[] {
  const secured = securedShareAgainst(limits.maxSecuredShare ?? 1, position);
  const terms = [
    ['maxSubstantiveLtv', 'Substantive LTV', 'share', reported.substantiveLtv, peakLtv(years)],
    ['maxBookLtv', 'Book LTV', 'share', reported.bookLtv, undefined],
    ['minInterestCover', 'Interest cover', 'ratio', reported.interestCover, lowestCover(years)],
    ['maxSecuredShare', 'Secured share of debt', 'share', secured, undefined],
  ] as const;

  return terms.flatMap(([covenant, label, unit, value, projected]): CovenantTest[] => {
    const limit = limits[covenant];
    if (limit === undefined) return [];
    const test = { covenant, label, unit, limit, value, projected };
    const fails = (figure: number | undefined) =>
      figure !== undefined && distanceOf(covenant, limit, figure) < 0;
    if (value === null) return [{ ...test, status: 'not tested' }];
    if (fails(value)) return [{ ...test, status: 'breached' }];
    return [{ ...test, status: fails(projected) ? 'breach projected' : 'met' }];
  });
}

export function covenantWarnings(tests: readonly CovenantTest[]): Warning[] {
  return tests.flatMap(({ covenant, label, unit, limit, value, projected, status }): Warning[] => {
    const against = `against a covenant of ${formatCell(limit, unit)}`;
    switch (status) {
      case 'breached': {
        const message = `${label} is ${formatCell(value, unit)}, ${against}.`;
        return [
          {
            code: `covenant-breached:${covenant}`,
            message,
            concern: 'covenant-breach',
            extent: -distanceOf(covenant, limit, value ?? limit),
            monitor: 'negative',
          },
        ];
      }
      case 'breach projected': {
        const message = `${label} is projected to reach ${formatCell(projected, unit)}, ${against}.`;
        return [
          {
            code: `covenant-at-risk:${covenant}`,
            message,
            concern: 'performance',
            extent: -distanceOf(covenant, limit, projected ?? limit),
          },
        ];
      }
      case 'not tested': {
        const needed =
          covenant === 'maxBookLtv' ? 'totalAssets in the financials' : 'secured in the debt schedule';
        const message = `${label} cannot be tested ${against}: give ${needed}.`;
        return [{ code: `covenant-not-tested:${covenant}`, message, concern: 'data-quality' }];
      }
      case 'met':
        return [];
    }
  });
}

/** A breach changes no grade by itself, so there is no outcome past the limit. */
export function covenantHeadroom(tests: readonly CovenantTest[]): Headroom[] {
  return tests.flatMap(({ covenant, label, unit, limit, value, status }) => {
    if (value === null || !Number.isFinite(value)) return [];
    const distance = distanceOf(covenant, limit, value);
    const margin = Math.max(limit, value) > 0 ? distance / Math.max(limit, value) : 1;
    const room =
      status === 'breached'
        ? { threshold: null, distance: null, margin: null }
        : { threshold: limit, distance, margin };
    return [{ metric: covenant, label: `${label} covenant`, unit, value, ...room, outcomeIfCrossed: null }];
  });
}
