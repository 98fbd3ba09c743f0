import { printableJson } from '@notchwatch/events/printable';
import { pino, type DestinationStream, type Logger } from 'pino';
import { describeError } from './errors.ts';

/** Client libraries hang what they were sending on their errors: ioredis its AUTH command, pg its whole client. */
function withoutBaggage(error: unknown): object {
  if (!(error instanceof Error)) return { message: String(error) };
  const code = 'code' in error ? String(error.code) : undefined;
  return { type: error.name, message: describeError(error), code, stack: error.stack };
}

/** JSON lines on standard error. */
export const openLog = (level = 'warn', output: DestinationStream = process.stderr): Logger =>
  pino(
    {
      level,
      base: undefined,
      timestamp: pino.stdTimeFunctions.isoTime,
      serializers: { err: withoutBaggage },
      hooks: { streamWrite: printableJson },
    },
    output,
  );
