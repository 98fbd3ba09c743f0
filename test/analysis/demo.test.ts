import type { VerificationJson } from '@notchwatch/api';
import { loadDemo } from '@notchwatch/demo';
import { serveApi } from '@notchwatch/host';
import { newToken, registerToken } from '@notchwatch/store';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { storeWhole } from '../support/assessments.ts';
import { fileWith, notchwatch } from '../support/cli.ts';
import { registered, report, rerated } from '../support/events.ts';
import { openBook, type Book } from '../support/pipeline.ts';

const BANK = 'Kitahama Trust Bank';
let book: Book;
let server: Awaited<ReturnType<typeof serveApi>>;
const token = newToken();
const run = (...args: string[]) => notchwatch([...args, '--url', server.url, '--token', token]);

beforeAll(async () => {
  book = await openBook('2026-12-21');
  await loadDemo(book.pipeline, () => {});
  await registerToken(book.pipeline.database, token, 'test', 'admin');
  server = await serveApi(book.pipeline, '127.0.0.1', [0]);
});
afterAll(async () => {
  await server.stop();
  await book.stop();
});

test('every drift alert says in one sentence what moved it', async () => {
  const drifts = await book.alerts({ kind: 'scorecard-drift' });
  expect(drifts.length).toBeGreaterThan(3);
  for (const { summary, details } of drifts) {
    expect(details.attribution).toMatch(/ (through|from) /);
    expect(summary).toContain(details.attribution);
  }
  expect(drifts.find(({ subjectId }) => subjectId === 'BOND-KOYO').summary).toContain(
    `through rating changes (${BANK} A+ to BBB-).`,
  );
});

test.each([
  // 9% of the fund went from a score of 0.631 to one of 5.328.
  [
    ['why', 'BOND-KOYO'],
    0,
    new RegExp(`${BANK} +ratings +A\\+ to BBB- +9.0% +\\+${(0.09 * (5.328 - 0.631)).toFixed(4)}`),
  ],
  [
    ['what-if', '--subject', 'BOND-KOYO', '--sell', BANK, '--buy', 'Tokiwano Gas=1e9,2030-01-31'],
    0,
    /BOND-KOYO +A\(fp\) +AA\(fp\)/,
  ],
  [['what-if', '--downgrade', 'Kitahamma'], 0, /No subject is reached by a 1-notch downgrade of Kitahamma/],
  [['what-if', '--redeem', '20'], 2, /written as 20% or 0.2/],
  [['weakest', 'BOND-KOYO'], 0, /into cash rescores to AA\(fp\)\n.*\n.*Kitahama/],
  // Defaults of 710 million in nine months, against 9 × 17 and 9 × 23, on pools of 20,000 million.
  [
    ['peers', 'SME-MINAMO'],
    0,
    /worst on cumulative defaults \(3.55% at month 9, against a median of 0.90%\)/,
  ],
  [['peers', 'BOND-KOYO'], 1, /Peers are found for deals/],
  [['book', '--as-of', '2026-12-01'], 0, /BOND-KOYO +2026-11-30 +AA\(fp\) +AA\(fp\)/],
])('notchwatch %j', async (args, status, printed) => {
  const result = await run(...args);
  expect([result.status, result.stdout + result.stderr]).toEqual([status, expect.stringMatching(printed)]);
});

test('a file of rating changes, and a file of parameters, can be tried', async () => {
  const changes = fileWith('changes.csv', `date,agency,issuer,rating,watch\n2026-12-21,JCR,${BANK},A+,\n`);
  expect((await run('what-if', changes)).stdout).toMatch(/BOND-KOYO +A\(fp\) +AA\(fp\)/);
  expect(
    (await run('parameters', 'compare', 'jcr-fund', fileWith('set.yaml', 'unratedAs: B\n'))).stdout,
  ).toMatch(/BOND-TSUBAME +A\(fp\) +N\(fp\)/);
});

describe('verify', () => {
  // The demo's simulations make each verification slow, so the kinds of alteration are tried on one fund.
  let small: Book;
  beforeAll(async () => {
    small = await openBook();
    await small.send(
      registered('BOND-KOYO', 'AA(fp)'),
      report('BOND-KOYO', '2026-11-30', [[BANK, 'AA', 1]]),
      rerated('2026-12-01', BANK, 'BBB'),
    );
  });
  afterAll(() => small.stop());
  const verification = (head?: string) => small.api.get<VerificationJson>('/verification', { head });

  /** Changes one row behind the product's back, and puts it back afterwards. */
  async function withAltered<Result>(
    { pipeline: { database } }: Book,
    table: string,
    key: string,
    where: string,
    change: string | undefined,
    look: (id: string) => Promise<Result>,
  ) {
    const unguarded = (text: string, values: unknown[]) =>
      database.transaction(async (sql) => {
        await sql.query('SET LOCAL session_replication_role = replica');
        await sql.query(text, values);
      });
    const [{ id, row }] = await database.query<{ id: string; row: string }>(
      `SELECT ${key}::text AS id, t::text AS row FROM ${table} t WHERE ${where} ORDER BY t.${key} DESC LIMIT 1`,
    );
    const remove = `DELETE FROM ${table} WHERE ${key} = $1`;
    await unguarded(change ? `UPDATE ${table} SET ${change} WHERE ${key} = $1` : remove, [id]);
    try {
      return await look(id);
    } finally {
      await unguarded(remove, [id]);
      await unguarded(`INSERT INTO ${table} SELECT ($1::${table}).*`, [row]);
    }
  }

  test('passes on the demo book, and prints the head of the chain', async () => {
    const [{ hash }] = await book.pipeline.database.query<{ hash: string }>(
      'SELECT hash FROM audit_trail ORDER BY position DESC LIMIT 1',
    );
    expect(await run('verify')).toMatchObject({
      status: 0,
      stdout: expect.stringContaining(`${hash}\nVerification passed.`),
    });
  });

  const KOYO = "subject_id = 'BOND-KOYO'";
  const REGISTRATION = `${KOYO} AND type = 'subject.registered'`;

  test('exits 1 and names an assessment whose figure was altered', async () => {
    await storeWhole(book.pipeline.database, 'BOND-KOYO');
    await withAltered(
      book,
      'assessments',
      'id',
      KOYO,
      `body = jsonb_set(body::jsonb, '{metrics,score}', '0.5')::json`,
      async (id) => {
        const { status, stdout } = await run('verify');
        expect(status).toBe(1);
        expect(stdout.match(/^FAILED.*/gm)).toEqual([
          expect.stringContaining(
            `assessment ${id} of BOND-KOYO differs from what its inputs give: metrics.score is stored as 0.5`,
          ),
        ]);
      },
    );
  });

  test.each([
    [
      'a rating change',
      'event',
      'events',
      'sequence',
      "type = 'rating.changed'",
      `data = jsonb_set(data::jsonb, '{rating}', '"AAA"')::json`,
    ],
    ['an assigned rating, deleted', 'audit entry', 'events', 'sequence', REGISTRATION, undefined],
    ['an outcome', 'assessment', 'assessments', 'id', KOYO, "outcome = 'AAA(fp)'"],
    [
      'an assessment, damaged',
      'assessment',
      'assessments',
      'id',
      KOYO,
      'packed = set_byte(packed, 20, get_byte(packed, 20) # 1)',
    ],
    ['an assessment, deleted', 'assessment', 'assessments', 'id', KOYO, undefined],
    ["a subject's rating", 'subject', 'subjects', 'id', "id = 'BOND-KOYO'", "assigned_rating = 'AAA(fp)'"],
    ['who acted', 'audit entry', 'audit_trail', 'position', REGISTRATION, "actor = 'someone else'"],
    ['an audit entry, deleted', 'audit entry', 'audit_trail', 'position', REGISTRATION, undefined],
  ])('names the record after a change to %s', (_, noun, table, key, where, change) =>
    withAltered(small, table, key, where, change, async (id) => {
      const { passed, failures } = await verification();
      // A deleted event is known only by the entry that recorded it.
      const named = table === 'events' && !change ? '\\d+ \\(subject.registered\\)' : id;
      expect([passed, failures[0].record]).toEqual([
        false,
        expect.stringMatching(new RegExp(`^${noun} ${named}( |$)`)),
      ]);
    }),
  );

  test('sees the end of the trail cut off, given the head that it printed before', async () => {
    const { passed, head } = await verification();
    expect(passed).toBe(true);
    await withAltered(small, 'audit_trail', 'position', 'true', undefined, async () =>
      expect((await verification(head.hash)).failures).toMatchObject([{ record: 'audit trail' }]),
    );
  });
});
