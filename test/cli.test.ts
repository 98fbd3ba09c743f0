import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { fileWith, newFolder, notchwatch, notchwatchJson, ROOT, startServer } from './support/cli.ts';
import { event, registered, report } from './support/events.ts';
import { describeWithSamples, samplePath } from './support/samples.ts';

const HEADER = 'fund_id,as_of,issuer,instrument_type,rating,market_value,maturity_date\n';
const BAD_ROW = `${HEADER}B1,2026-11-30,Alder Bank,bond,AA,10,2030-01-31\nB1,2026-11-30,Birch Bank,bond,AA,ten,2030-01-31\n`;
const STACK_TRACE = /^\s+at /m;

describe('score', () => {
  test('takes holdings and rating changes together, as of any date', async () => {
    const before = 0.3 * 0.043 + 0.22 * 0.143 + 0.2 * 0.328 + 0.18 * 0.631 + 0.1 * 1;
    expect(await notchwatchJson(['score', 'examples/funds', '--as-of', '2026-12-07'])).toMatchObject([
      {
        subjectId: 'F1',
        methodology: 'jcr-fund',
        asOf: '2026-11-30',
        outcome: 'AA(fp)',
        metrics: { score: expect.closeTo(before), unratedShare: 0 },
      },
    ]);
    expect(await notchwatchJson(['score', 'examples/funds'])).toMatchObject([
      { outcome: 'A(fp)', metrics: { score: expect.closeTo(before + 0.18 * (2.153 - 0.631)) } },
    ]);
  });

  test.each(readdirSync(join(ROOT, 'examples')))('scores examples/%s', async (folder) => {
    const { status, stdout, stderr } = await notchwatch(['score', join('examples', folder), '--json']);
    expect([status, stderr]).toEqual([0, '']);
    expect(new Set(JSON.parse(stdout).map((assessment: { status: string }) => assessment.status))).toEqual(
      new Set(['scored']),
    );
  });

  test('warns of a rating change whose symbol is on no scale', async () => {
    const { status, stderr } = await notchwatch([
      'score',
      'examples/funds',
      fileWith('typo.jsonl', [
        event('rating.changed', '2026-12-09', { issuer: 'Tokiwano Gas', rating: 'Baa4' }),
      ]),
    ]);
    expect([status, stderr]).toEqual([
      0,
      expect.stringMatching(
        /warning: .*typo\.jsonl, row 1, column data\.rating: "Baa4" is on a national or unknown scale/,
      ),
    ]);
  });

  test('prints a name that holds terminal codes as text', async () => {
    const file = fileWith('fund.jsonl', [
      registered('T1'),
      report('T1', '2026-11-30', [['Alder\u001b[2J Bank', 'AA', 1]]),
    ]);
    const { stdout } = await notchwatch(['score', file, '--explain']);
    expect(stdout).toContain('Alder\ufffd[2J Bank');
    expect(stdout).not.toContain('\u001b');
  });
});

test.each([
  [
    1,
    () => ['score', fileWith('bad.csv', BAD_ROW), '--methodology', 'jcr-fund'],
    /bad\.csv, row 3, column market_value: .*ten/,
  ],
  [1, () => ['check', 'no-such-file.csv'], /no-such-file\.csv: there is no such file/],
  [
    1,
    () => ['check', fileWith('book.jsonl', [registered('A'), registered('B', 'Aaa-mf')])],
    /book\.jsonl, row 2, column data\.assignedRating: "Aaa-mf" is not on the jcr-fund scale/,
  ],
  [1, () => ['score', 'examples/funds/holdings.csv'], /which methodology applies to F1\. Give --methodology/],
  [1, () => ['score', 'examples/funds/downgrade.csv'], /no fund, deal or REIT/],
  [2, () => ['score'], /missing required argument/],
  [2, () => ['score', 'examples/funds', '--as-of', '30/11/2026'], /YYYY-MM-DD/],
  [2, () => ['score', 'examples/funds', '--methodology', 'other'], /jcr-fund/],
  [2, () => ['alerts', '--url', 'http://127.0.0.1:1'], /needs a token/],
  [2, () => ['rescore'], /unknown command/],
])('ends with status %i and a cause, and nothing on standard output (%#)', async (status, args, cause) => {
  const result = await notchwatch(args());
  expect(result).toMatchObject({ status, stderr: expect.stringMatching(cause) });
  expect(result.stderr).not.toMatch(STACK_TRACE);
  if (args()[0] !== 'check') expect(result.stdout).toBe('');
});

describeWithSamples('a real filing', () => {
  test('and then a gate print a redemption-gate alert', async () => {
    const state = ['--data-dir', newFolder()];
    expect(
      (await notchwatch(['ingest', samplePath('n-mfp', 'franklin-government-2026-06-30.xml'), ...state]))
        .status,
    ).toBe(0);
    const gate = fileWith('gate.json', [
      event('redemptions.restricted', '2026-07-01', {
        subjectId: 'S000067043',
        kind: 'gate',
        expectedRecovery: 0.97,
      }),
    ]);
    expect((await notchwatch(['ingest', gate, ...state])).stdout).toMatch(
      /critical +redemption-gate +S000067043 .*B-mf is recommended/,
    );
  });
});

test('a running server needs its token, and stores all of a load or none', async () => {
  const dataDir = newFolder();
  const { url, stop } = await startServer(['--data-dir', dataDir]);
  const remote = ['--url', url, '--token', readFileSync(join(dataDir, 'token'), 'utf8').trim()];
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:/);
  expect((await fetch(`${url}/api/v1/health`)).status).toBe(200);
  expect(await notchwatch(['alerts', '--url', url, '--token', 'wrong'])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('token'),
  });

  const mixed = ['examples/funds', fileWith('bad.csv', BAD_ROW)];
  const refused = await notchwatch(['ingest', ...mixed, ...remote]);
  expect(refused).toMatchObject({
    status: 1,
    stdout: '',
    stderr: expect.stringMatching(/bad\.csv, row 3, column market_value[^]*Nothing was stored/),
  });
  expect(await notchwatchJson(['subjects', ...remote])).toEqual([]);

  expect((await notchwatch(['ingest', ...mixed, '--skip-refused', ...remote])).status).toBe(1);
  // A command on the same folder joins the running instance, and leaves it running.
  expect(await notchwatchJson(['subjects', '--data-dir', dataDir])).toMatchObject([
    { subjectId: 'F1', assignedRating: 'AA(fp)' },
  ]);
  expect(await notchwatchJson(['reviews', ...remote])).toContainEqual(
    expect.objectContaining({ subjectId: 'F1', reason: 'annual', dueDate: '2027-01-15' }),
  );

  const post = (body: unknown) =>
    fetch(`${url}/api/v1/events`, {
      method: 'POST',
      headers: { authorization: `Bearer ${remote[3]}`, 'content-type': 'application/json' },
      body: JSON.stringify(body),
    });
  expect((await post({ ...registered('F2'), id: 'one' })).status).toBe(200);
  const reused = await post([registered('F3'), { ...registered('F4'), id: 'one' }]);
  expect([reused.status, await reused.text()]).toEqual([
    422,
    expect.stringContaining('already belongs to a different event'),
  ]);
  expect(await notchwatchJson(['subjects', ...remote])).toHaveLength(2);

  expect((await stop()).status).toBe(0);
  expect(readdirSync(join(dataDir, 'postgres', 'data'))).not.toContain('postmaster.pid');
});
