import { definitionOf, parseEvent, type DomainEvent, type ParsedEvent } from '@notchwatch/events';
import { z } from 'zod';

const compiled = new Map<string, z.ZodType>();

/** Compiling a schema takes milliseconds, so it waits until this many events or holdings have been met. */
const WORTH_COMPILING = 500;
let met = 0;

function schemaFor(candidate: unknown, size: number): z.ZodType | undefined {
  if (typeof candidate !== 'object' || !candidate || !('type' in candidate)) return undefined;
  const definition = typeof candidate.type === 'string' ? definitionOf(candidate.type) : undefined;
  if (!definition || (met += size) < WORTH_COMPILING) return definition?.schema;
  if (!compiled.has(definition.type)) compiled.set(definition.type, z.compile(definition.schema));
  return compiled.get(definition.type);
}

/** A holdings report that a reader has built. Its text is trimmed already, so parsing would only copy it. */
export class BuiltReport {
  readonly event: DomainEvent & { type: 'holdings.reported' };

  constructor(event: BuiltReport['event']) {
    this.event = event;
  }
}

/** `parseEvent`, by a compiled copy of the same schema where there is much to check. Either gives the same event. */
export function validateEvent(candidate: unknown): ParsedEvent {
  if (candidate instanceof BuiltReport) {
    const { event } = candidate;
    const schema = schemaFor(event, event.data.holdings.length);
    return schema && z.validate(schema, event) ? { event } : parseEvent(event);
  }
  const result = schemaFor(candidate, 1)?.safeParse(candidate);
  return result?.success ? { event: result.data as DomainEvent } : parseEvent(candidate);
}
