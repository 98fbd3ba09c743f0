import { readFileSync } from 'node:fs';
import { openStore } from '@notchwatch/host';
import { describeError } from '@notchwatch/runtime';
import { afterAll, beforeAll, beforeEach, expect, inject, test } from 'vitest';
import { startPostgres } from '../distributed/servers/postgres.ts';
import { bookForTest } from '../support/pipeline.ts';
import { expectToWork, isInstalled, makeCertificates, needs, run } from './support.ts';

let files: ReturnType<typeof makeCertificates>;
let server: Awaited<ReturnType<typeof startPostgres>> | undefined;

beforeEach((context) => needs(context, 'openssl'));
beforeAll(async () => {
  if (!isInstalled('openssl')) return;
  files = makeCertificates();
  server = await startPostgres(inject('scratch'), {
    'server.crt': readFileSync(files.cert, 'utf8'),
    'server.key': readFileSync(files.key, 'utf8'),
    'root.crt': readFileSync(files.ca, 'utf8'),
    'postgresql.auto.conf': "ssl = on\nssl_ca_file = 'root.crt'\nfsync = off\n",
    'pg_hba.conf': `host postgres all 127.0.0.1/32 scram-sha-256
      hostssl only_tls all 127.0.0.1/32 scram-sha-256
      hostnossl only_plain all 127.0.0.1/32 scram-sha-256
      hostssl by_certificate all 127.0.0.1/32 cert\n`.replace(/^ +/gm, ''),
  });
  await run(
    server.url,
    ...['only_tls', 'only_plain', 'by_certificate'].map((name) => `CREATE DATABASE ${name}`),
  );
});
afterAll(() => server?.remove());

/** `place` is a database and its parameters, with each file by its name in `files`. */
function urlOf(place: string) {
  const path = place.replace(/<(\w+)>/g, (_, name: keyof typeof files) => encodeURIComponent(files[name]));
  return place.startsWith('no TLS')
    ? path.replace('no TLS', inject('postgresUrl'))
    : `${server?.url.replace(/postgres$/, '')}${path}`;
}

async function outcomeOf(databaseUrl: string) {
  try {
    const store = await openStore({ dataDir: '', databaseUrl });
    const [{ ssl }] = await store.database
      .query<{ ssl: boolean }>('SELECT ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid()')
      .finally(() => store.stop());
    return ssl ? 'encrypted' : 'plain';
  } catch (error) {
    return describeError(error);
  }
}

// As "SSL Support" in libpq's manual has them. The certificate does not name localhost.
test.for([
  ['postgres', /^encrypted/],
  ['postgres?sslmode=disable', /^plain/],
  ['only_tls?sslmode=disable', /^DATABASE_URL: .*no encryption/],
  ['postgres?sslmode=allow', /^plain/],
  ['only_tls?sslmode=allow', /^encrypted/],
  ['postgres?sslmode=prefer', /^encrypted/],
  ['only_plain?sslmode=prefer', /^plain/],
  ['no TLS?sslmode=prefer', /^plain/],
  ['postgres?sslmode=require', /^encrypted/],
  ['only_plain?sslmode=require', /^DATABASE_URL: .*pg_hba/],
  ['no TLS?sslmode=require', /^DATABASE_URL: .*does not support SSL/],
  ['postgres?sslmode=require&sslrootcert=<otherCa>', /^DATABASE_URL: .*certificate/],
  ['postgres?sslmode=verify-ca&sslrootcert=<ca>&host=localhost', /^encrypted/],
  ['postgres?sslmode=verify-ca&sslrootcert=<otherCa>', /^DATABASE_URL: .*certificate/],
  ['postgres?sslmode=verify-ca', /^DATABASE_URL: sslmode=verify-ca needs sslrootcert/],
  ['postgres?sslmode=verify-full&sslrootcert=<ca>&channel_binding=require', /^encrypted/],
  ['postgres?sslmode=verify-full&sslrootcert=<ca>&host=localhost', /^DATABASE_URL: .*does not match/],
  ['postgres?sslmode=verify-full', /^DATABASE_URL: .*certificate/],
  ['postgres?sslrootcert=system', /^DATABASE_URL: .*certificate/],
  [
    'postgres?sslmode=require&sslrootcert=no-such.pem',
    /^DATABASE_URL: sslrootcert no-such.pem cannot be read/,
  ],
  ['postgres?sslmode=require&sslnegotiation=direct', /^encrypted/],
  ['by_certificate?sslmode=require', /^DATABASE_URL: .*client certificate/],
] as const)('%s gives %s', async ([place, outcome]) => {
  expect(await outcomeOf(urlOf(place))).toMatch(outcome);
});

test('every client of a book checks the private authority and shows its certificate', async () => {
  const databaseUrl = urlOf(
    'by_certificate?sslmode=verify-full&sslrootcert=<ca>&sslcert=<cert>&sslkey=<key>',
  );
  const book = await bookForTest(undefined, { databaseUrl });
  await expectToWork(book);
  // Answered in a worker thread, on connections of its own.
  await expect(book.api.get('/subjects/F2/why')).rejects.toMatchObject({ code: 'not-found' });
});
