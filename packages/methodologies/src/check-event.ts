import { traitsOf, type DomainEvent, type Problem } from '@notchwatch/events';
import type { Methodology } from './core/methodology.ts';
import { checkOverrides } from './core/parameters.ts';
import { findMethodology, METHODOLOGIES } from './registry.ts';

const refusal = (column: string, message: string): Problem => ({
  severity: 'error',
  code: 'bad-value',
  column: `data.${column}`,
  message,
});

const symbolsOf = ({ scale, shortTermScale = [] }: Methodology): string[] => [
  ...new Set([...scale, ...shortTermScale]),
];

function ratingsIn(event: DomainEvent): Record<string, string | undefined> {
  if (event.type === 'rating.assigned')
    return { rating: event.data.rating, indicatedOutcome: event.data.indicatedOutcome };
  if (event.type !== 'subject.registered') return {};
  return { assignedRating: event.data.assignedRating, indicatedOutcome: event.data.indicatedOutcome };
}

/** What an event's schema cannot know: whether its methodology, ratings and parameters exist. */
export function checkEvent(event: DomainEvent, subjectsMethodology?: string): Problem[] {
  if (traitsOf(event.type).mending) {
    const message =
      'is recorded when an analyst mends the book, and cannot be sent in; see notchwatch subjects --help';
    return [{ severity: 'error', code: 'bad-value', column: 'type', message: `${event.type} ${message}` }];
  }
  if (traitsOf(event.type).derived) {
    const message = `${event.type} is worked out from funds' reports, and cannot be sent in; send a rating.changed`;
    return [{ severity: 'error', code: 'bad-value', column: 'type', message }];
  }
  const named = 'methodology' in event.data ? event.data.methodology : undefined;
  if (named !== undefined && !findMethodology(named)) {
    return [
      refusal(
        'methodology',
        `"${named}" is not a methodology; use one of ${METHODOLOGIES.map(({ id }) => id).join(', ')}`,
      ),
    ];
  }
  const methodology = findMethodology(named ?? subjectsMethodology ?? '');
  if (methodology && event.type === 'parameters.adopted') {
    return checkOverrides(methodology.parameters, event.data.overrides).map(({ column, message }) =>
      refusal(column ? `overrides.${column}` : 'overrides', message),
    );
  }

  return Object.entries(ratingsIn(event)).flatMap(([column, symbol]) => {
    const candidates = methodology ? [methodology] : METHODOLOGIES;
    if (symbol === undefined || candidates.some((one) => symbolsOf(one).includes(symbol))) return [];
    const scale = methodology
      ? `the ${methodology.id} scale (${symbolsOf(methodology).join(', ')})`
      : 'any rating scale';
    return [refusal(column, `"${symbol}" is not on ${scale}`)];
  });
}
