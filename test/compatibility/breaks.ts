/** Finds the changes to JSON Schemas and to an OpenAPI document that would break a program written against the old. */

type Json = ReturnType<typeof JSON.parse>;

const alternativesOf = (schema: Json): Json[] =>
  (schema.anyOf ?? schema.oneOf)?.flatMap(alternativesOf) ??
  (Array.isArray(schema.type) ? schema.type.map((type: string) => ({ ...schema, type })) : [schema]);
const valuesOf = (schema: Json): unknown[] | undefined =>
  schema.enum ?? ('const' in schema ? [schema.const] : undefined);

const LOWER_BOUNDS = ['minimum', 'exclusiveMinimum', 'minLength', 'minItems'];
const UPPER_BOUNDS = ['maximum', 'exclusiveMaximum', 'maxLength', 'maxItems'];

/** Each of `wanted` needs a counterpart in `offered` with no breaks; otherwise those of the closest are given. */
function eachMatched(
  wanted: Json[],
  offered: Json[],
  compare: (one: Json, other: Json) => string[],
): string[] {
  return wanted.flatMap(
    (one) => offered.map((other) => compare(one, other)).sort((a, b) => a.length - b.length)[0] ?? [],
  );
}

function childBreaks(before: Json, now: Json, path: string, compare: typeof inputBreaks): string[] {
  const properties = Object.entries<Json>(before.properties ?? {}).flatMap(([name, schema]) =>
    now.properties?.[name]
      ? compare(schema, now.properties[name], `${path}.${name}`)
      : [`${path}.${name} is gone`],
  );
  const others = ['items', 'additionalProperties'].flatMap((part) =>
    typeof before[part] === 'object' && typeof now[part] === 'object'
      ? compare(before[part], now[part], `${path}[]`)
      : [],
  );
  return [...properties, ...others];
}

/** What was accepted must still be. */
export function inputBreaks(before: Json, now: Json, path: string): string[] {
  return eachMatched(alternativesOf(before), alternativesOf(now), (was, is) => {
    if (is.type && is.type !== was.type && !(is.type === 'number' && was.type === 'integer'))
      return [`${path} no longer takes ${was.type}`];
    const allowed = valuesOf(is);
    const refused = allowed
      ? (valuesOf(was) ?? ['any value']).filter((value) => !allowed.includes(value))
      : [];
    const narrowed = [
      ...LOWER_BOUNDS.filter((bound) => is[bound] > (was[bound] ?? -Infinity)),
      ...UPPER_BOUNDS.filter((bound) => is[bound] < (was[bound] ?? Infinity)),
      ...['pattern', 'format'].filter((rule) => is[rule] && is[rule] !== was[rule]),
    ];
    return [
      ...refused.map((value) => `${path} no longer takes ${String(value)}`),
      ...narrowed.map((rule) => `${path} has a stricter ${rule}`),
      ...(is.required ?? [])
        .filter((name: string) => !was.required?.includes(name))
        .map((name: string) => `${path}.${name} is now required`),
      ...childBreaks(was, is, path, inputBreaks),
    ];
  });
}

/** What was promised must still come. New fields and new values of a list are no break. */
export function outputBreaks(before: Json, now: Json, path: string): string[] {
  return eachMatched(alternativesOf(now), alternativesOf(before), (is, was) => {
    if (was.type && is.type !== was.type && !(was.type === 'number' && is.type === 'integer'))
      return [`${path} may now be ${is.type}`];
    const optional = (was.required ?? []).filter(
      (name: string) => is.properties?.[name] && !is.required?.includes(name),
    );
    return [
      ...optional.map((name: string) => `${path}.${name} may now be missing`),
      ...childBreaks(was, is, path, outputBreaks),
    ];
  });
}

const bodyOf = (holder: Json): Json => holder?.content?.['application/json']?.schema;

function parametersOf({ parameters = [] }: Json): Json {
  const nameOf = (parameter: Json) => `${parameter.in}:${parameter.name}`;
  return {
    properties: Object.fromEntries(
      parameters.map((parameter: Json) => [nameOf(parameter), parameter.schema]),
    ),
    required: parameters.filter((parameter: Json) => parameter.required).map(nameOf),
  };
}

export function apiBreaks(before: Json, now: Json): string[] {
  return Object.entries<Json>(before.paths).flatMap(([path, methods]) =>
    Object.entries<Json>(methods).flatMap(([method, was]) => {
      const [route, is] = [`${method} ${path}`, now.paths[path]?.[method]];
      if (!is) return [`${route} is gone`];
      return [
        ...(was['x-roles'] ?? [])
          .filter((role: string) => is['x-roles'] && !is['x-roles'].includes(role))
          .map((role: string) => `${route} is closed to ${role}`),
        ...inputBreaks(parametersOf(was), parametersOf(is), route),
        ...inputBreaks(bodyOf(was.requestBody) ?? {}, bodyOf(is.requestBody) ?? {}, `${route} body`),
        ...Object.entries<Json>(was.responses ?? {}).flatMap(([status, answer]) =>
          outputBreaks(bodyOf(answer) ?? {}, bodyOf(is.responses?.[status]) ?? {}, `${route} ${status}`),
        ),
      ];
    }),
  );
}
