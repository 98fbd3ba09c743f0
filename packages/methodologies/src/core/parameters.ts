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

const STATE = Symbol();

/** By each parameter's place in its set. */
interface Tracked {
  readonly [STATE]: { readonly values: readonly unknown[]; readonly read: boolean[] };
}

const READERS = new WeakMap<ParameterSet, new (state: Tracked[typeof STATE]) => Tracked>();

/** One class for each set, since getters that are made anew for each run are slow to call for each holding. */
function readerOf(set: ParameterSet) {
  const known = READERS.get(set);
  if (known) return known;
  class Reader implements Tracked {
    declare readonly [STATE]: Tracked[typeof STATE];

    constructor(state: Tracked[typeof STATE]) {
      Object.defineProperty(this, STATE, { value: state });
    }
  }
  Object.keys(set).forEach((name, at) => {
    Object.defineProperty(Reader.prototype, name, {
      get(this: Tracked) {
        const { values, read } = this[STATE];
        read[at] = true;
        return values[at];
      },
    });
  });
  READERS.set(set, Reader);
  return Reader;
}

/** The values in force, and afterwards the names of those used that are not the agency's. */
export function trackParameters<Set extends ParameterSet>(
  set: Set,
  overrides: Overrides = {},
): { values: ParameterValues<Set>; assumedInUse: () => string[] } {
  const parameters = Object.entries(set);
  const values = parameters.map(([name, { schema, value }]) =>
    Object.hasOwn(overrides, name) ? schema.parse(overrides[name]) : value,
  );
  const read = parameters.map(() => false);
  return {
    values: new (readerOf(set))({ values, read }) as unknown as ParameterValues<Set>,
    assumedInUse: () =>
      parameters
        .filter(
          ([name, { provenance }], at) =>
            read[at] && (provenance === 'assumed' || Object.hasOwn(overrides, name)),
        )
        .map(([name]) => name)
        .sort(),
  };
}
