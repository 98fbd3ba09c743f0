import { execFileSync, spawnSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describeError, freePort } from '@notchwatch/runtime';
import pg from 'pg';
import { expect, inject, onTestFinished, type TestContext } from 'vitest';
import { startProgram } from '../distributed/servers/hosts.ts';
import { newFolder } from '../support/cli.ts';
import { registered, report } from '../support/events.ts';
import type { Book } from '../support/pipeline.ts';

/** Debian keeps pgbouncer where an ordinary user's PATH does not look. */
const WITH_SBIN = 'PATH=$PATH:/usr/sbin;';

export const isInstalled = (program: string) =>
  spawnSync('sh', ['-c', `${WITH_SBIN} command -v ${program}`]).status === 0;

/** Skips a test whose programs are missing, unless REQUIRE_PROGRAMS is set. */
export function needs({ skip }: TestContext, ...programs: string[]) {
  const missing = programs.filter((program) => !isInstalled(program)).join(', ');
  if (missing && process.env.REQUIRE_PROGRAMS) throw new Error(`Install ${missing}.`);
  if (missing) skip(`Not installed: ${missing}.`);
}

/** Runs statements through node-postgres alone, and returns the last one's rows. */
export async function run(url: string, ...statements: string[]) {
  const client = new pg.Client({ connectionString: url });
  await client.connect();
  try {
    let rows: Record<string, unknown>[] = [];
    for (const statement of statements) ({ rows } = await client.query(statement));
    return rows;
  } finally {
    await client.end();
  }
}

/** A role that may log in and no more, and the database's URL for it. */
export async function newRole(databaseUrl: string) {
  const [role, password] = [`role_${randomUUID().slice(0, 8)}`, randomUUID()];
  await run(databaseUrl, `CREATE ROLE ${role} LOGIN PASSWORD '${password}'`);
  return { role, url: databaseUrl.replace(/\/\/.*@/, `//${role}:${password}@`) };
}

/** The message that a user would see. */
export const failureOf = (work: Promise<unknown>) => work.then(() => 'It did not fail.', describeError);

/** A fund rated AAA that holds only a B bond is scored and alerted on, which takes the pool, the queue and the listeners. */
export async function expectToWork(book: Book, subjectId = 'F1') {
  await book.send(
    registered(subjectId, 'AAA(fp)'),
    report(subjectId, '2026-11-30', [['Alder Bank', 'B', 100]]),
  );
  expect(await book.alerts({ subjectId })).toContainEqual(
    expect.objectContaining({ kind: 'scorecard-drift' }),
  );
}

/** A private authority, and a certificate from it for 127.0.0.1 and the user "notchwatch", as paths. */
export function makeCertificates() {
  const folder = newFolder();
  const make = (name: string, subject: string, more = '') =>
    execFileSync(
      'openssl',
      `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -subj /CN=${subject} -keyout ${name}.key -out ${name}.pem${more}`.split(
        ' ',
      ),
      { cwd: folder, stdio: 'pipe' },
    );
  make('ca', 'authority');
  make('other', 'stranger');
  make(
    'leaf',
    'notchwatch',
    ' -CA ca.pem -CAkey ca.key -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:FALSE',
  );
  const [ca, otherCa, cert, key] = ['ca.pem', 'other.pem', 'leaf.pem', 'leaf.key'].map((name) =>
    join(folder, name),
  );
  return { ca, otherCa, cert, key };
}

/** PgBouncer in front of a database until the test ends. Returns the URL through it. */
export async function behindPgBouncer(databaseUrl: string, settings: string) {
  const { port: serverPort, username, password } = new URL(databaseUrl);
  const [folder, port] = [mkdtempSync(join(inject('scratch'), 'pgbouncer-')), await freePort()];
  writeFileSync(join(folder, 'users'), `"${username}" "${password}"\n`);
  writeFileSync(
    join(folder, 'pgbouncer.ini'),
    `[databases]
* = host=127.0.0.1 port=${serverPort}
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = ${port}
unix_socket_dir =
auth_type = scram-sha-256
auth_file = users
${settings}
`,
  );
  const server = await startProgram('native', {
    image: '',
    script: `${WITH_SBIN} exec pgbouncer ${process.getuid?.() === 0 ? '-u nobody' : ''} pgbouncer.ini`,
    folder,
    ports: [port],
    ready: /process up/,
  });
  onTestFinished(() => server.remove());
  return databaseUrl.replace(`:${serverPort}/`, `:${port}/`);
}
