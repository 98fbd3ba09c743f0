import { afterEach, expect, test } from 'vitest';
import { faultInTz } from './machine-zone.ts';

const { TZ: own } = process.env;
afterEach(() => {
  if (own === undefined) delete process.env.TZ;
  else process.env.TZ = own;
});

function faultIn(TZ: string) {
  process.env.TZ = TZ;
  return faultInTz();
}

test.each([
  '',
  'UTC',
  'UTC0',
  'JST-9',
  'EST5EDT',
  'Japan',
  'Europe/London',
  ':Asia/Tokyo',
  ':/etc/localtime',
])('TZ=%s is followed', (TZ) => {
  expect(faultIn(TZ)).toBeUndefined();
});

test.each(['Asia/Tokio', 'Tokyo', 'europe/london', 'Etc/GMT+99', '+09:00', '/no/such/zone'])(
  'TZ=%s is mistyped',
  (TZ) => {
    expect(faultIn(TZ)).toEqual({ mistyped: true, message: `TZ: "${TZ}" is not a time zone.` });
  },
);

test('a POSIX value that Node does not follow is no mistyping, but is told of', () => {
  expect(faultIn('ABC-5:17')).toMatchObject({ mistyped: false });
});
