import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { fileWith, launch, newFolder, notchwatch } from './support/cli.ts';
import { registered, report } from './support/events.ts';
import { newDatabase, openBook } from './support/pipeline.ts';

const AT_ONCE = { PROGRESS_SECONDS: '0' };
const HOLDINGS = 'examples/funds/holdings.csv';

/** A server that holds the answer to a command's request back until `finish`, and meanwhile answers with `counts`. */
async function slowServer(counts: (path: string, asked: URL) => object | undefined) {
  let [asked, finish] = [new URL('http://127.0.0.1'), () => {}];
  const server = createServer((request, response) => {
    const url = new URL(request.url ?? '', asked);
    const path = url.pathname.replace('/api/v1', '');
    request.resume();
    if (/^\/(progress|status|health)/.test(path)) {
      const answer = path === '/health' ? {} : counts(path, asked);
      return void response.writeHead(answer ? 200 : 404).end(JSON.stringify(answer));
    }
    asked = url;
    finish = () => response.end(JSON.stringify({ accepted: true, files: [], unscored: [] }));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  const flags = [
    '--url',
    `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    '--token',
    'any',
    '--json',
  ];
  return { flags, finish: () => finish() };
}

async function expectProgress(args: string[], counts: Parameters<typeof slowServer>[0], line: RegExp) {
  const server = await slowServer(counts);
  const command = launch([...args, ...server.flags], { env: AT_ONCE });
  await command.printed(line);
  server.finish();
  const { status, stdout, stderr } = await command.ended;
  expect([status, JSON.parse(stdout).accepted]).toEqual([0, true]);
  expect(stderr).toMatch(/^([ -~]+\n)+$/);
}

test("with --url, a question shows the server's count, a load what is left to rescore, and either the time if there is no count", async () => {
  let unscored = 50;
  await Promise.all([
    expectProgress(
      ['weakest', '--notches', '2'],
      (path, { searchParams }) =>
        path === `/progress/${searchParams.get('progress')}` && searchParams.get('notches') === '2'
          ? { unit: 'subjects', done: 1, total: 3 }
          : undefined,
      /^Searching \[#{10}\.{20}\] 1\/3 subjects, \d+ s$/m,
    ),
    expectProgress(
      ['ingest', HOLDINGS],
      () => ({ backlog: { unscored: (unscored = Math.max(unscored - 10, 30)), failing: 2, unalerted: 2 } }),
      /^Rescoring \[.*\] 10\/40 subjects/m,
    ),
    expectProgress(['what-if', '--downgrade', 'Alder Bank'], () => undefined, /^Rescoring, ([2-9]|\d\d) s$/m),
  ]);
});

test('score counts its files on standard error, and prints the same result', async () => {
  // Large enough for a thread to take over the drawing.
  const lines = Array.from({ length: 1000 }, (_, at): [string, string, number] => [`Issuer ${at}`, 'AA', 1]);
  const files = ['F1', 'F2'].map((id) => fileWith(`${id}.jsonl`, [report(id, '2026-11-30', lines)]));
  const args = ['score', ...files, '--methodology', 'jcr-fund', '--json'];
  const [shown, quick] = await Promise.all([notchwatch(args, { env: AT_ONCE }), notchwatch(args)]);
  expect(shown.stderr).toMatch(/Reading \[#{15}\.{15}\] 1\/2 files[^]*Scoring, \d+ s\n$/);
  expect(quick).toEqual({ status: 0, stdout: shown.stdout, stderr: '' });
});

test('migrate, backup and restore say what they are doing', async () => {
  const [from, to] = [await newDatabase(), await newDatabase()];
  const file = join(newFolder(), 'book.gz');
  for (const [args, url, doing] of [
    [['migrate'], from, /^Migrating, /],
    [['backup', file], from, /^Backing up, /],
    [['restore', file], to, /^Restoring, /],
  ] as const)
    expect(await notchwatch(args, { env: { ...AT_ONCE, DATABASE_URL: url } })).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(doing),
    });
});

test('the API counts each long question under its key, and a sliced book keeps its order', async () => {
  const book = await openBook();
  onTestFinished(() => book.stop());
  const ids = Array.from({ length: 12 }, (_, at) => `F${10 + at}`);
  await book.send(
    ...ids.flatMap((id) => [
      registered(id, 'AA(fp)'),
      report(id, '2026-11-30', [
        ['Alder Bank', 'AA', 99],
        ['Fir Rail', 'AA', 1],
      ]),
    ]),
  );
  const { api } = book;
  const subjects = { unit: 'subjects', done: 12, total: 12 };
  const asking: [string, (progress: string) => Promise<unknown>, object][] = [
    ['book', (progress) => api.get('/book', { asOf: '2026-11-30', progress }), subjects],
    ['verify', (progress) => api.get('/verification', { progress }), subjects],
    ['one', (progress) => api.get('/subjects/F10/weakest', { progress }), { unit: 'obligors', total: 2 }],
    [
      'what-if',
      (progress) =>
        api.send('POST', '/what-if', { steps: [{ kind: 'downgrade', name: 'Fir Rail' }] }, { progress }),
      subjects,
    ],
    [
      'compare',
      (progress) =>
        api.send(
          'POST',
          '/methodologies/jcr-fund/comparison',
          { overrides: { unratedAs: 'B' } },
          { progress },
        ),
      subjects,
    ],
  ];
  for (const [key, ask, count] of asking) {
    expect(await api.get(`/progress/${key}`)).toEqual({ unit: null, done: 0, total: 0 });
    await ask(key);
    expect([key, await api.get(`/progress/${key}`)]).toMatchObject([key, count]);
  }

  const inOrder = ids.map((subjectId) => ({ subjectId }));
  expect(await api.get('/weakest', { progress: 'all' })).toMatchObject({
    obligors: [{ name: 'Alder Bank', ratings: 12, subjectsExposed: 12, subjects: inOrder }],
    subjects: inOrder,
  });
  expect(await api.get('/progress/all')).toEqual(subjects);
});
