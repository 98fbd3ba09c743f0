import type { z } from 'zod';
import { definitionOf, EVENT_DEFINITIONS, type DomainEvent } from './catalogue.ts';

/** The kinds of problem. Programs act on these, so none is ever renamed; sentences may change. */
export const PROBLEM_CODES = [
  'unknown-format',
  'malformed',
  'over-limit',
  'no-data',
  'missing-column',
  'ambiguous',
  'bad-option',
  'bad-value',
  'no-report',
  'smaller-report',
  'near-subject',
  'merged-subject',
  'archived-subject',
  'totals-differ',
  'doubtful',
  'judgement-refused',
  'more-problems',
  'dated-ahead',
  'not-in-force',
  'unreadable',
  'not-allowed',
] as const;
export type ProblemCode = (typeof PROBLEM_CODES)[number];

/** Something wrong with an input, and where. */
export interface Problem {
  readonly severity: 'error' | 'warning';
  /** Always set by the readers. */
  readonly code?: ProblemCode;
  readonly message: string;
  readonly file?: string;
  /** The line of a text file or the row of a sheet, from 1. */
  readonly row?: number;
  /** A column's heading, an XML element or a JSON path. */
  readonly column?: string;
}

export function describeProblem({ file, row, column, message }: Problem): string {
  const place = [file, row !== undefined && `row ${row}`, column && `column ${column}`]
    .filter(Boolean)
    .join(', ');
  return place ? `${place}: ${message}` : message;
}

const jsonPath = (path: readonly PropertyKey[]): string =>
  path
    .map((step) => (typeof step === 'number' ? `[${step}]` : `.${String(step)}`))
    .join('')
    .replace(/^\./, '');

export function problemsOf(error: z.ZodError): Problem[] {
  return error.issues.map(({ path, message }) => ({
    severity: 'error',
    code: 'bad-value',
    column: jsonPath(path) || undefined,
    message,
  }));
}

const sayMissing: z.core.$ZodErrorMap = (issue) => (issue.input === undefined ? 'is missing' : undefined);

export type ParsedEvent = { readonly event: DomainEvent } | { readonly problems: Problem[] };

export function parseEvent(input: unknown): ParsedEvent {
  if (typeof input !== 'object' || input === null || Array.isArray(input)) {
    return {
      problems: [
        {
          severity: 'error',
          code: 'bad-value',
          message: 'an event must be an object with type, effectiveDate and data',
        },
      ],
    };
  }
  const type = 'type' in input ? input.type : undefined;
  const definition = typeof type === 'string' ? definitionOf(type) : undefined;
  if (!definition) {
    const cause =
      typeof type === 'string' ? `${JSON.stringify(type.slice(0, 80))} is not an event type` : 'is missing';
    const known = EVENT_DEFINITIONS.flatMap((one) =>
      one.traits.mending || one.traits.derived ? [] : one.type,
    ).join(', ');
    return {
      problems: [
        { severity: 'error', code: 'bad-value', column: 'type', message: `${cause}; use one of ${known}` },
      ],
    };
  }
  const result = definition.schema.safeParse(input, { error: sayMissing });
  return result.success ? { event: result.data } : { problems: problemsOf(result.error) };
}

/** For events that are written in code, where a problem is a mistake. */
export function eventOf(type: string, effectiveDate: string, data: object): DomainEvent {
  const parsed = parseEvent({ type, effectiveDate, data });
  if ('problems' in parsed) throw new Error(JSON.stringify(parsed.problems));
  return parsed.event;
}
