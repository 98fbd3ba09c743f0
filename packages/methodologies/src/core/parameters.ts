import { problemsOf, type Problem } from '@notchwatch/events';
import { z } from 'zod';

/** In the publication's text; following from published figures; or ours. */
export type Provenance = 'published' | 'derived' | 'assumed';

export interface Parameter<Value = unknown> {
  readonly provenance: Provenance;
  readonly value: Value;
  readonly schema: z.ZodType<Value>;
  readonly description: string;
}

const withProvenance =
  (provenance: Provenance) =>
  <Value>(schema: z.ZodType<Value>, value: NoInfer<Value>, description: string): Parameter<Value> => ({
    provenance,
    value,
    schema,
    description,
  });

export const published = withProvenance('published');
export const derived = withProvenance('derived');
export const assumed = withProvenance('assumed');

export type ParameterSet = Readonly<Record<string, Parameter>>;

/** Reading a property records that the parameter was used, so read one only where it bears on the result. */
export type ParameterValues<Set extends ParameterSet> = { readonly [Name in keyof Set]: Set[Name]['value'] };

export type Overrides = Readonly<Record<string, unknown>>;

export function checkOverrides(set: ParameterSet, overrides: Overrides): Problem[] {
  const shape = Object.fromEntries(
    Object.entries(set).map(([name, { schema }]) => [name, schema.optional()]),
  );
  const { error } = z.strictObject(shape).safeParse(overrides);
  return error ? problemsOf(error) : [];
}

/** The values in force, and afterwards the names of those used that are not the agency's. */
export function trackParameters<Set extends ParameterSet>(
  set: Set,
  overrides: Overrides = {},
): { values: ParameterValues<Set>; assumedInUse: () => string[] } {
  const used = new Set<string>();
  const values = {};
  for (const [name, parameter] of Object.entries(set)) {
    const overridden = Object.hasOwn(overrides, name);
    const value = overridden ? parameter.schema.parse(overrides[name]) : parameter.value;
    const ours = overridden || parameter.provenance === 'assumed';
    Object.defineProperty(values, name, {
      get: () => {
        if (ours) used.add(name);
        return value;
      },
    });
  }
  return { values: values as ParameterValues<Set>, assumedInUse: () => [...used].sort() };
}
