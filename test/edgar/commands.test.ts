import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { systemClock, todayOn } from '@notchwatch/runtime';
import { expect, onTestFinished, test } from 'vitest';
import { launch, newFolder, notchwatch, notchwatchJson, ROOT } from '../support/cli.ts';
import { eventually } from '../support/eventually.ts';
import { forwardProxy } from '../support/forward-proxy.ts';
import { newDatabase } from '../support/pipeline.ts';
import { ALDER, BIRCHGATE, NEWS } from './mock/market.ts';
import { startMockEdgar } from './mock/server.ts';

const today = todayOn(systemClock);

async function openEdgar() {
  const edgar = await startMockEdgar(() => today);
  onTestFinished(() => edgar.stop());
  return { edgar, env: { NOTCHWATCH_EDGAR_URL: edgar.url, NOTCHWATCH_EDGAR_POLL_SECONDS: '1' } };
}

test("the README's two commands lead from an empty folder to an alert on a new filing", async () => {
  const section = readFileSync(join(ROOT, 'README.md'), 'utf8')
    .split('## Follow a fund')[1]
    .split('\n## ')[0];
  const [follow, start, ...others] = [...section.matchAll(/^notchwatch (.*)/gm)].map(([, line]) =>
    [...line.matchAll(/"([^"]*)"|\S+/g)].map(([word, quoted]) => quoted ?? word),
  );
  expect(others).toEqual([]);
  const { edgar, env } = await openEdgar();
  const cwd = newFolder();

  const proxy = await forwardProxy();
  onTestFinished(() => proxy.stop());
  expect(
    await notchwatch(follow, {
      cwd,
      env: { ...env, HTTP_PROXY: proxy.url, PROGRESS_SECONDS: '0' },
    }),
  ).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/current .* Alder Street Prime Fund[^]*No alerts/),
    stderr: expect.stringMatching(/\[#{30}\] \d+\/\d+ filings/),
  });
  expect(proxy.asked).toHaveLength(edgar.requests.length);
  const [, url] = await launch([...start, '--port', '0'], { cwd, env }).printed(/listening on (\S+)/);
  const headers = { authorization: `Bearer ${readFileSync(join(cwd, '.notchwatch/token'), 'utf8').trim()}` };
  const get = async (path: string) => (await fetch(`${url}/api/v1${path}`, { headers })).json();

  const { history, assessment } = await get(`/subjects/${ALDER.seriesId}`);
  expect(history.filter(({ report }) => report).length).toBeGreaterThanOrEqual(11);
  // Alder prints no ratings, so without Birchgate's its twelve banks, 48% of it, would be unrated.
  expect(assessment.metrics.unratedShare).toBe(0);
  expect((await get('/audit?type=alert')).items).toEqual([]);

  edgar.publish(NEWS.downgrade(today));
  await eventually(async () => (await get(`/alerts?subjectId=${ALDER.seriesId}`)).items).toContainEqual(
    expect.objectContaining({
      kind: 'party-deterioration',
      summary: expect.stringContaining('Aldermoor Bank'),
    }),
  );
});

test('the ingestion service takes up where a killed command stopped', async () => {
  const { edgar, env } = await openEdgar();
  const options = { cwd: newFolder(), env: { ...env, DATABASE_URL: await newDatabase() } };
  expect(await notchwatch(['follow', BIRCHGATE.cik], options)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('--contact'),
  });
  expect(edgar.requests).toEqual([]);

  const documents = () => edgar.requests.map(({ path }) => path).filter((path) => path.endsWith('.txt'));
  edgar.fault = (path) => (path.endsWith('.txt') && documents().length === 2 ? 'hang' : undefined);
  const contact = ['--contact', 'Example Capital ops@example.com'];
  const command = launch(['follow', BIRCHGATE.cik, '--months', '5', ...contact], options);
  await eventually(documents).toHaveLength(3);
  await command.stop('SIGKILL');

  await launch(['serve', 'ingestion', '--metrics-port', '0'], options).printed(/"msg":"Stored"/);
  const [{ listed, loaded }] = await notchwatchJson(['follow', BIRCHGATE.cik], options);
  expect(await notchwatchJson(['loads'], options)).toMatchObject([{ stored: listed, repeated: 0 }]);
  // Only the one that was under way is fetched again.
  expect([loaded, documents().length]).toEqual([listed, listed + 1]);
  expect(await notchwatchJson(['unfollow', BIRCHGATE.cik], options)).toMatchObject([{ id: '0009900002' }]);
});
