import { expect, test } from 'vitest';
import { parseDatabaseUrl } from './database-url.ts';

test.for([
  ['postgresql://', {}],
  [
    'postgres://ana:a%2Fb+c@db:6432/my%20book',
    { user: 'ana', password: 'a/b+c', host: 'db', port: 6432, dbname: 'my book' },
  ],
  [
    'postgresql://ana@corp:p@ss#?%@db/book',
    { user: 'ana@corp', password: 'p@ss#?%', host: 'db', dbname: 'book' },
  ],
  ['postgresql://[::1]:5433', { host: '::1', port: 5433 }],
  ['postgresql://ana@/book?host=/run/postgresql', { user: 'ana', host: '/run/postgresql', dbname: 'book' }],
  [
    'postgresql://%2Frun%2Fpostgresql/a?dbname=b&user=ana@corp',
    { host: '/run/postgresql', dbname: 'b', user: 'ana@corp' },
  ],
  ['postgresql://db?options=-c%20search_path%3Da+b', { host: 'db', options: '-c search_path=a+b' }],
  ['postgresql://db?ssl=true&schema=public', { host: 'db', sslmode: 'verify-full', schema: 'public' }],
  ['postgresql://db?connection_limit=5', { host: 'db', connection_limit: '5' }],
  ['postgresql://db?sslmode=no-verify', { host: 'db', sslmode: 'require' }],
] as const)('reads %s', ([url, parameters]) => {
  expect(parseDatabaseUrl(url, {})).toEqual(parameters);
});

test('the environment fills only what the URL leaves out', () => {
  const env = { PGSSLMODE: 'require', PGSSLROOTCERT: 'ca.pem', PGOPTIONS: '-c jit=off' };
  expect(parseDatabaseUrl('postgresql://?sslmode=verify-ca&options=', env)).toEqual({
    sslmode: 'verify-ca',
    sslrootcert: 'ca.pem',
    options: '',
  });
});

test.for([
  ['ana:hunter2@db?sslmode=on', /^sslmode must be disable or allow/],
  ['ana:hunter2@db?schema=ratings', /^schema .*search_path/],
  ['ana@db?password=a&hunter2=b', /^what follows the password .* %26/],
  ['ana:hunter2@db?hostaddr=127.0.0.1', /^hostaddr is not a parameter/],
  ['ana:hunter2@db?connect_timeout=soon', /^connect_timeout must be a whole number/],
  ['ana:hunter2@one,two/book', /^host must be one host/],
  ['ana:hunter2@one:5432,two:5432/book', /^port must be one number/],
  ['ana:12/hunter2@db/book', /percent-encoded/],
  ['ana:hunter2%ff@db/book', /percent-encoded/],
  ['ana:hunter2/book', /^port must be/],
] as const)('refuses %s without the password', ([rest, cause]) => {
  const read = () => parseDatabaseUrl(`postgresql://${rest}`, {});
  expect(read).toThrow(cause);
  expect(read).not.toThrow('hunter2');
});
