export const EXIT = { success: 0, failure: 1, usage: 2 } as const;

/** The command was called wrongly. */
export class UsageError extends Error {}

/** Input was refused, and the causes have been printed already. */
export class Refused extends Error {}

/** An error's message with those of its causes, and no stack. */
export function describeError(error: unknown): string {
  if (error instanceof AggregateError && !error.message) return error.errors.map(describeError).join('; ');
  if (!(error instanceof Error)) return String(error);
  return error.cause ? `${error.message}: ${describeError(error.cause)}` : error.message;
}
