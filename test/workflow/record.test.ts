import { once } from 'node:events';
import { connect } from 'node:net';
import Papa from 'papaparse';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { recordsIn } from '../support/csv.ts';
import { eventually } from '../support/eventually.ts';
import { registered, report, rerated } from '../support/events.ts';
import { openDesk, type Desk } from './desk.ts';

const [FORMULA, SCRIPT] = ['=1+1', '<script>alert("x")</script>'];
let desk: Desk;
let alertId: string;

beforeAll(async () => {
  desk = await openDesk('2026-12-10');
  await desk.book.send(
    registered('F1', 'AA(fp)', { name: FORMULA, owner: '@Ann' }),
    report('F1', '2026-11-30', [[SCRIPT, 'A', 100]]),
    registered('F2', 'AA(fp)', { name: SCRIPT, lastReviewDate: '2025-12-01' }),
    report('F2', '2026-11-30', [['+Plus, "Ltd" 東京', 'AA', 100]]),
  );
  alertId = (await desk.book.alerts({ subjectId: 'F1' }))[0].id;
  await desk.ann.post(`/alerts/${alertId}/comment`, { note: `-2+3\n${SCRIPT}` });
  await desk.ann.act('F1', {
    action: 'place-monitor',
    direction: 'negative',
    reason: `=HYPERLINK("x")\n${SCRIPT}`,
  });
  // Starting announces the overdue review, which would otherwise join the trail in the middle of a test.
  await desk.restartOn('2026-12-10');
});
afterAll(() => desk.stop());

const csvOf = async (path: string) => recordsIn((await desk.ada.call('GET', path)).text);

describe('CSV', () => {
  test('every list has it, with every row, and no cell that a spreadsheet would run', async () => {
    const { paths } = await desk.nobody.get('/openapi.json');
    const lists = Object.keys(paths).filter((path) => {
      const answer = paths[path].get?.responses[200]?.content?.['application/json']?.schema;
      return answer?.type === 'array' || (answer?.properties?.items && answer.properties.total);
    });
    expect(lists.length).toBeGreaterThan(12);
    for (const path of lists.map((list) =>
      list.replace('/api/v1', '').replace('{subjectId}', 'F2').replace('{id}', 'jcr-fund'),
    )) {
      const json = await desk.ada.call('GET', path);
      const csv = await desk.ada.call('GET', `${path}?format=csv&limit=1`);
      expect(csv.status, path).toBe(json.status);
      if (json.status !== 200) continue;
      expect(csv.headers.get('content-type'), path).toBe('text/csv; charset=utf-8');
      const rows = await csvOf(`${path}?format=csv&limit=1`);
      expect(rows, path).toHaveLength(json.body.total ?? json.body.length);
      expect(
        rows.flatMap(Object.values).filter((cell) => /^[=+@]|^-(?![\d.e-]+$)/.test(cell)),
        path,
      ).toEqual([]);

      const [headings = [], ...plain] = Papa.parse<string[]>(
        (await desk.ada.call('GET', `${path}?format=plain-csv&limit=1`)).text,
        { skipEmptyLines: true, delimiter: ',' },
      ).data;
      expect(plain, path).toHaveLength(rows.length);
      expect(
        headings.filter((heading) => /^[a-z]|[a-z][A-Z]/.test(heading)),
        path,
      ).toEqual([]);
      expect(
        plain.flat().filter((cell) => /^[=+@{[]/.test(cell)),
        path,
      ).toEqual([]);
    }
  });

  test('keeps the filters, the text and negative numbers', async () => {
    expect(await csvOf('/subjects?format=csv&search=F1')).toMatchObject([{ name: "'=1+1", owner: "'@Ann" }]);
    expect(await csvOf('/reviews?format=csv&overdue=true')).toMatchObject([
      { subjectName: SCRIPT, daysLeft: '-9' },
    ]);
    expect(await csvOf('/audit?format=csv&type=alert.commented')).toMatchObject([
      { note: `'-2+3\n${SCRIPT}` },
    ]);
    expect((await csvOf('/obligors?format=csv')).map(({ name }) => name)).toContain(`'+Plus, "Ltd" 東京`);
    expect(await csvOf('/subjects?format=plain-csv&search=F1')).toMatchObject([
      { Name: "'=1+1", 'Assigned rating': 'AA(fp)', Monitor: 'negative', 'Indicated outcome': 'A(fp)' },
    ]);
    expect(await csvOf(`/obligors/${encodeURIComponent(SCRIPT)}?format=plain-csv`)).toMatchObject([
      { 'Subject ID': 'F1', 'Rating used': 'A', Share: '1' },
    ]);
  });

  test('a list longer than one read loses and repeats nothing', async () => {
    await desk.book.pipeline.database.query(
      `INSERT INTO reviews (subject_id, occasion, reason, summary, priority, due_date, status, opened_at)
       SELECT 'F2', n, 'launch', n, 'normal', '2020-01-01', 'closed', now() FROM generate_series(1, 10001) AS n`,
    );
    const rows = await csvOf('/reviews?format=csv&status=closed&reason=launch');
    expect([rows.length, new Set(rows.map(({ summary }) => summary)).size]).toEqual([10_001, 10_001]);
    expect(await csvOf('/reviews?format=plain-csv&status=closed&reason=launch')).toHaveLength(10_001);
  });
});

test('the review pack holds the rating, alerts, notes, actions and workings, with names as text', async () => {
  const { text } = await desk.vic.call('GET', '/subjects/F1/pack');
  for (const expected of [
    '<h1>=1+1</h1>',
    '#AA(fp)/Negative',
    'Indicated A(fp) is below',
    'Ann, 2026-12-10: -2+3',
    '=HYPERLINK(',
    '2027-01-15',
    'How the outcome was reached',
    '&#60;script&#62;',
  ])
    expect(text).toContain(expected);
  expect(text).not.toMatch(/<script|<style|style=/);
  const stylesheet = new URL(/href="(.*?)"/.exec(text)?.[1] ?? '', `${desk.url()}/api/v1/subjects/F1/pack`);
  expect((await fetch(stylesheet, { headers: desk.vic.headers })).headers.get('content-type')).toContain(
    'text/css',
  );
  const saved = await desk.vic.call('GET', '/subjects/F2/pack?download=true');
  expect([saved.text.includes('<style>'), saved.text.includes('<script')]).toEqual([true, false]);
});

describe('server-sent events', () => {
  /** Opens a stream, and gathers its messages. */
  async function follow(query: string, headers: Record<string, string>) {
    const closer = new AbortController();
    onTestFinished(() => closer.abort());
    const response = await fetch(`${desk.url()}/api/v1/stream${query}`, { headers, signal: closer.signal });
    let text = '';
    const ended = (async () => {
      for await (const chunk of response.body?.pipeThrough(new TextDecoderStream()) ?? []) text += chunk;
    })().catch(() => {});
    const messages = () => text.split('\n\n').slice(0, -1);
    return {
      ended,
      close: () => (closer.abort(), ended),
      lastId: () => /^id: (\d+)/m.exec(messages().at(-1) ?? '')?.[1] ?? '',
      entries: () =>
        messages()
          .flatMap((message) => /^data: (.*)/m.exec(message)?.[1] ?? [])
          .map((data) => JSON.parse(data)),
    };
  }
  const comment = (note: string) => desk.ann.post(`/alerts/${alertId}/comment`, { note });

  test('resume with no gap and no repeat, across concurrent writers and a restart', async () => {
    const first = await follow('', desk.vic.headers);
    const notes = Array.from({ length: 30 }, (_, index) => `note\n\ndata: ${index}`);
    const writing = Promise.all(notes.slice(0, 20).map(comment));
    await eventually(() => first.entries().length).toBeGreaterThan(0);
    await writing;
    // As a browser does, ahead of need. Neither it nor the stream may keep the server from stopping.
    const spare = connect(Number(new URL(desk.url()).port), '127.0.0.1').resume();
    await once(spare, 'connect');
    await desk.restartOn('2026-12-10');
    await first.ended;
    await Promise.all(notes.slice(20, 25).map(comment));
    const second = await follow('?after=0', { ...desk.vic.headers, 'last-event-id': first.lastId() });
    await Promise.all(notes.slice(25).map(comment));
    const all = () => [...first.entries(), ...second.entries()];
    await eventually(() =>
      all()
        .flatMap(({ note }): string => note ?? [])
        .sort(),
    ).toEqual(notes.toSorted());
    expect(all().map(({ position }) => position)).toEqual(all().map((_, index) => all()[0].position + index));
  });

  test('are filtered, keep access matters for admins, and end with their token', async () => {
    const tem = await desk.member('Tem', 'viewer');
    const everything = await follow('?after=0', tem.headers);
    const critical = await follow('?minSeverity=critical&kind=scorecard-drift&owner=@ann', desk.vic.headers);
    await desk.book.send(
      rerated('2026-12-09', SCRIPT, 'BBB'),
      rerated('2026-12-09', '+Plus, "Ltd" 東京', 'BBB'),
    );
    await eventually(() => critical.lastId()).toBe(String((await desk.ada.get('/audit')).items[0].position));
    expect(critical.entries()).toMatchObject([{ type: 'alert.worsened', subjectId: 'F1', alertId }]);
    await desk.ada.call('DELETE', `/tokens/${tem.tokenId}`);
    await everything.ended;
    const types = everything.entries().map(({ type }) => type);
    expect([types.includes('monitor.placed'), types.includes('user.created')]).toEqual([true, false]);
    expect([
      (await desk.vic.get('/audit?type=user,token')).total,
      (await desk.ada.get('/audit?type=token.revoked')).total,
    ]).toEqual([0, 1]);
  });
});

test('the audit trail refuses change, and shows where it was forced', async () => {
  const { database } = desk.book.pipeline;
  const { total } = await desk.ada.get('/audit');
  expect(await desk.ada.get('/audit/verification')).toMatchObject({ intact: true, entries: total });
  const rewrite = `UPDATE audit_trail SET actor = 'Ben' WHERE position = 3`;
  for (const statement of [rewrite, 'DELETE FROM audit_trail', 'TRUNCATE audit_trail'])
    await expect(database.query(statement)).rejects.toThrow('append-only');
  await database.query(`ALTER TABLE audit_trail DISABLE TRIGGER append_only; ${rewrite}`);
  expect(await desk.ada.get('/audit/verification')).toMatchObject({ intact: false, brokenAt: 3 });
});
