import { expect, test } from 'vitest';
import { z } from 'zod';
import { apiBreaks, inputBreaks, outputBreaks } from './breaks.ts';

const before = z.object({
  kind: z.enum(['a', 'b']),
  name: z.string().max(9),
  rows: z.array(z.object({ value: z.number().nullable() })),
  note: z.string().optional(),
});
const compare = (find: typeof inputBreaks, now: z.ZodType) =>
  find(z.toJSONSchema(before), z.toJSONSchema(now), 'x');

test.each([
  [
    before.extend({
      extra: z.string().optional(),
      kind: z.enum(['a', 'b', 'c']),
      name: z.string().optional(),
    }),
    [],
  ],
  [before.extend({ extra: z.string() }), ['x.extra is now required']],
  [before.omit({ note: true }), ['x.note is gone']],
  [before.extend({ kind: z.literal('a') }), ['x.kind no longer takes b']],
  [before.extend({ name: z.string().max(8) }), ['x.name has a stricter maxLength']],
  [
    before.extend({ rows: z.array(z.object({ value: z.number() })) }),
    ['x.rows[].value no longer takes null'],
  ],
])('an input may only widen (%#)', (now, breaks) => {
  expect(compare(inputBreaks, now)).toEqual(breaks);
});

test.each([
  [
    before.extend({ extra: z.string(), note: z.string(), rows: z.array(z.object({ value: z.number() })) }),
    [],
  ],
  [before.omit({ name: true }), ['x.name is gone']],
  [before.partial({ name: true }), ['x.name may now be missing']],
  [before.extend({ name: z.string().nullable() }), ['x.name may now be null']],
])('an answer may only grow (%#)', (now, breaks) => {
  expect(compare(outputBreaks, now)).toEqual(breaks);
});

test('a route, a parameter or a role may not go', () => {
  const limit = { in: 'query', name: 'limit', schema: { type: 'integer' } };
  const released = {
    paths: { '/a': { get: { parameters: [limit], 'x-roles': ['viewer', 'admin'] }, post: {} } },
  };
  expect(apiBreaks(released, released)).toEqual([]);
  expect(apiBreaks(released, { paths: { '/a': { get: { 'x-roles': ['admin'] } } } })).toEqual([
    'get /a is closed to viewer',
    'get /a.query:limit is gone',
    'post /a is gone',
  ]);
});
