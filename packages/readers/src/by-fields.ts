import { z } from 'zod';

/** Compiling a field's schema takes longer than checking this many values without. */
const WORTH_COMPILING = 200;

interface FieldCheck {
  schema: z.ZodType;
  uses: number;
  /** Only a plain value is remembered, since an object may change. */
  lastAccepted?: unknown;
}

function accepts(field: FieldCheck, value: unknown): boolean {
  if (++field.uses === WORTH_COMPILING) field.schema = z.compile(field.schema);
  if (!z.validate(field.schema, value)) return false;
  if (typeof value !== 'object') field.lastAccepted = value;
  return true;
}

/**
 * Tells what `z.validate` would of a plain object, by looking only at the fields that it has. That is several times
 * quicker where a schema has many optional fields. The schema must be strict, and have no rule across its fields.
 */
export function checkByFields({
  shape,
  def,
}: z.ZodObject<Record<string, z.ZodType>>): (item: object) => boolean {
  if (def.checks?.length) throw new Error('A rule across fields cannot be checked field by field.');
  const fields = new Map(
    Object.entries(shape).map(([name, schema]): [string, FieldCheck] => [
      name,
      { schema, uses: 0, lastAccepted: NaN },
    ]),
  );
  const required = Object.keys(shape).filter((name) => !shape[name]?.safeParse(undefined).success);
  return (item) => {
    for (const name in item) {
      const field = fields.get(name);
      const value = (item as Record<string, unknown>)[name];
      if (!field || (value !== field.lastAccepted && !accepts(field, value))) return false;
    }
    return required.every((name) => name in item);
  };
}
