/** Programs act on these, so a code is never renamed or given another meaning. docs/api.md explains each. */
export const ERROR_CODES = [
  'invalid-request',
  'not-signed-in',
  'sign-in-refused',
  'role-not-allowed',
  'cross-site-request',
  'second-person-needed',
  'not-found',
  'unknown-route',
  'caller-gone',
  'changed-since-read',
  'rescore-pending',
  'assessment-replaced',
  'wrong-state',
  'name-taken',
  'last-admin',
  'too-large',
  'input-refused',
  'value-refused',
  'action-refused',
  'unanswerable',
  'too-many-attempts',
  'failed',
  'source-unavailable',
  'busy',
  'unfinished',
  'unreachable',
  'wrong-usage',
] as const;
export type ErrorCode = (typeof ERROR_CODES)[number];

/** A failure whose sentence is meant for whoever asked, with a code for their program. */
export class CodedError extends Error {
  readonly code: ErrorCode;
  readonly retryAfterSeconds?: number;

  constructor(code: ErrorCode, message: string, options?: ErrorOptions & { retryAfterSeconds?: number }) {
    super(message, options);
    this.code = code;
    this.retryAfterSeconds = options?.retryAfterSeconds;
  }
}

/** A change is stored, but the wait for its rescoring and alerts was given up. */
export class Unfinished extends CodedError {
  /** Of a load. */
  readonly receipt?: object;

  constructor(message: string, receipt?: object) {
    super('unfinished', message);
    this.receipt = receipt;
  }
}

/** A command was called wrongly, or a setting is wrong. */
export class UsageError extends CodedError {
  constructor(message: string, options?: ErrorOptions) {
    super('wrong-usage', message, options);
  }
}

export function found<Value>(value: Value | null | undefined, what: string): Value {
  if (value === null || value === undefined) throw new CodedError('not-found', `There is no ${what}.`);
  return value;
}

/** An error's message with those of its causes, and no stack. */
export function describeError(error: unknown): string {
  if (error instanceof AggregateError && !error.message) return error.errors.map(describeError).join('; ');
  if (!(error instanceof Error)) return String(error);
  return error.cause ? `${error.message}: ${describeError(error.cause)}` : error.message;
}
