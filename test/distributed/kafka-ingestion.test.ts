import { createHash, randomBytes } from 'node:crypto';
import type { DeadLetter } from '@notchwatch/messaging';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { openParts } from '../../services/ingestion/src/kafka-parts.ts';
import { fileWith, notchwatch, notchwatchJson } from '../support/cli.ts';
import { event, registered, report, rerated } from '../support/events.ts';
import { bookForTest, openBook, type Book } from '../support/pipeline.ts';
import {
  describeDistributed,
  environment,
  kcat,
  produce,
  readPublished,
  readTopic,
  settingsOf,
  until,
  withAdmin,
  type Environment,
} from './support.ts';

const HEADINGS = 'fund_id,as_of,security_id,issuer,instrument_type,rating,market_value,maturity_date';

describeDistributed('ingestion from Kafka', () => {
  let env: Environment;
  let book: Book;
  beforeAll(async () => {
    env = environment();
    book = await openBook(undefined, settingsOf(env));
  });
  afterAll(() => book.stop());

  const stored = (subjectId: string) =>
    book.pipeline.database.query<{ source: string }>('SELECT source FROM events WHERE subject_id = $1', [
      subjectId,
    ]);
  const arrival = (subjectId: string) => until(subjectId, async () => (await stored(subjectId)).length > 0);
  const sendFile = (
    topic: string,
    content: string | Buffer,
    headers: Record<string, string | number> = {},
    key = 'K',
  ) =>
    kcat(env, topic, [
      '-P',
      '-k',
      key,
      ...Object.entries(headers).flatMap((pair) => ['-H', pair.join('=')]),
      fileWith('message', content),
    ]);
  const letters = (...args: string[]): Promise<DeadLetter[]> =>
    notchwatchJson(['dead-letters', ...args], { env });
  const setAside = (count: number) =>
    until('dead letters', async () => (await book.pipeline.kafka?.count('dead-letters')) === count);
  const sha256 = (content: Buffer) => createHash('sha256').update(content).digest('hex');

  test.for(['none', 'gzip', 'snappy', 'lz4', 'zstd'])(
    'a downgrade from kcat, compressed with %s, ends as an alert that kcat reads',
    async (codec) => {
      const [fund, issuer] = [`F-${codec}`, `Bank of ${codec}`];
      await book.send(registered(fund, 'AA(fp)'), report(fund, '2026-11-30', [[issuer, 'AA', 100]]));
      // librdkafka sends a batch as it is unless compressing makes it smaller.
      const padded = JSON.stringify(rerated('2026-12-05', issuer, 'BBB')) + ' '.repeat(200_000);
      const { stderr } = await kcat(
        env,
        'rating-changes',
        ['-P', '-k', issuer, '-X', `compression.codec=${codec}`, '-d', 'msg'],
        padded,
      );
      expect(stderr).toMatch(new RegExp(`Produce MessageSet.*${codec === 'none' ? 'uncompressed' : codec}`));

      const published = await until('the alert', async () =>
        (await readPublished(env, 'alerts')).find(
          ({ key, entry }) => key === fund && entry.data.kind === 'scorecard-drift',
        ),
      );
      expect(published.entry).toMatchObject({
        type: 'alert.opened',
        subjectId: fund,
        data: { recommendedRating: 'BBB(fp)' },
      });
    },
  );

  test("reads batches that Java's codecs wrote, in several blocks", async () => {
    // The broker compresses afresh for a topic that names a codec, with the same classes as Java's producer.
    const java = environment();
    const codecs = { holdings: 'snappy', 'fund-events': 'lz4', 'deal-reports': 'zstd' };
    await withAdmin((admin) =>
      admin.createTopics({
        waitForLeaders: false,
        topics: Object.entries(codecs).map(([topic, value]) => ({
          topic: `${java.NOTCHWATCH_PREFIX}.${topic}`,
          configEntries: [{ name: 'compression.type', value }],
        })),
      }),
    );
    const other = await bookForTest(undefined, settingsOf(java));
    const positions = Array.from(
      { length: 2000 },
      (_, index) => [`Issuer ${index}`, 'AA', index + 1] as const,
    );
    for (const [topic, codec] of Object.entries(codecs))
      await produce(java, topic, [report(codec, '2026-11-30', positions)]);
    const totals = await until('the three reports', async () => {
      const rows = await other.pipeline.database.query<{ total: number }>(
        `SELECT sum((holding ->> 'marketValue')::int)::int AS total FROM events, json_array_elements(data -> 'holdings') AS holding GROUP BY id`,
      );
      return rows.length === 3 && rows.map(({ total }) => total);
    });
    expect(totals).toEqual(Array(3).fill((2000 * 2001) / 2));
  });

  test('publishes rating actions, keyed by subject', async () => {
    await book.send(
      registered('F-acted', 'AA(fp)'),
      event('rating.assigned', '2026-12-08', { subjectId: 'F-acted', rating: 'A(fp)' }),
    );
    const actions = await until('the action', async () => {
      const all = await readPublished(env, 'rating-actions');
      return all.length > 0 && all;
    });
    expect(actions).toMatchObject([
      { key: 'F-acted', entry: { type: 'rating.assigned', data: { rating: 'A(fp)' } } },
    ]);
  });

  test("a portfolio over the broker's limit is stored from its parts, in any order and with repeats", async () => {
    const rows = Array.from(
      { length: 12_000 },
      (_, index) =>
        `F-large,2026-11-30,${randomBytes(30).toString('hex')},楓銀行 ${index % 40},bond,AA,1,2031-12-31`,
    );
    const file = Buffer.from([HEADINGS, ...rows].join('\n'));
    await expect(sendFile('holdings', file, {})).rejects.toThrow(/too large/i);

    const size = Math.ceil(file.length / 3);
    for (const part of [2, 2, 3, 1, 2]) {
      const headers = { sha256: sha256(file), part, parts: 3, methodology: 'jcr-fund' };
      await sendFile('holdings', file.subarray((part - 1) * size, part * size), headers, `key ${part}`);
    }
    await arrival('F-large');
    await book.pipeline.ingestion.catchUp();
    expect(await book.subject('F-large')).toMatchObject({ assessment: { outcome: 'AA(fp)' } });
    expect(
      await book.pipeline.database.query(
        `SELECT json_array_length(data -> 'holdings') AS count FROM events WHERE type = 'holdings.reported' AND subject_id = 'F-large'`,
      ),
    ).toEqual([{ count: 12_000 }]);
    expect(await book.pipeline.kafka?.count('dead-letters')).toBe(0);
  });

  test('bad messages are set aside with their reasons, and their neighbours are stored', async () => {
    const good = (fund: string) => JSON.stringify(report(fund, '2026-11-30', [['Alder Bank', 'AA', 1]]));
    const decision = event('rating.assigned', '2026-12-09', { subjectId: 'F-acted', rating: 'AAA(fp)' });
    const lines = [
      good('F-before'),
      '{"type":',
      JSON.stringify(report('F-bad', '2026-02-30', [])),
      JSON.stringify(decision),
      good('F-after'),
    ];
    await kcat(env, 'holdings', ['-P', '-k', 'K'], `${lines.join('\n')}\n`);
    await sendFile('holdings', good('F-header'), { asOf: 'yesterday' });
    await sendFile('holdings', 'half', { sha256: sha256(Buffer.from('whole')), part: 1, parts: 1 });
    await setAside(5);

    const reasons = (await letters()).map(({ reason }) => reason).join('\n');
    for (const reason of [
      /^header asOf: /m,
      /do not have the sha256/,
      /effectiveDate/,
      /is not valid JSON/,
      /Kafka may only send facts/,
    ])
      expect(reasons).toMatch(reason);
    expect(await readTopic(env, 'dead-letters')).toContainEqual(
      expect.objectContaining({ key: 'K', payload: '{"type":' }),
    );
    expect(await stored('F-before')).toEqual([{ source: expect.stringMatching(/\.holdings:\d+:\d+$/) }]);
    expect(await stored('F-after')).toHaveLength(1);

    expect(await letters('discard', '--all')).toHaveLength(5);
    expect(await book.pipeline.kafka?.count('dead-letters')).toBe(0);
  });

  test('a message that the database itself will never take does not block its partition', async () => {
    await book.pipeline.database.query(
      "ALTER TABLE events ADD CONSTRAINT poison CHECK (1 / (subject_id IS DISTINCT FROM 'F-poison')::int = 1)",
    );
    const reports = ['F-first', 'F-poison', 'F-last'].map((fund) =>
      JSON.stringify(report(fund, '2026-11-30', [['Alder Bank', 'AA', 1]])),
    );
    await kcat(env, 'holdings', ['-P', '-k', 'K'], `${reports.join('\n')}\n`);
    await arrival('F-last');
    expect(await stored('F-first')).toHaveLength(1);
    expect(await letters('discard', '--all')).toMatchObject([
      { reason: 'it cannot be stored: division by zero' },
    ]);
  });

  test('a dead letter is replayed once its cause is mended, though it is over the limit, and the others stay', async () => {
    const rows = Array.from(
      { length: 15_000 },
      (_, index) => `F-mapped;2026-11-30;Issuer with a name that is long ${index % 40};bond;AA;1;2031-12-31`,
    );
    const file = fileWith('message', ['Q1;Q2;Q3;Q4;Q5;Q6;Q7', ...rows].join('\n'));
    await kcat(env, 'holdings', [
      '-P',
      '-k',
      'F-mapped',
      '-z',
      'gzip',
      '-X',
      'message.max.bytes=9000000',
      file,
    ]);
    await sendFile('fund-events', 'nonsense');
    // The large one is in two parts.
    await setAside(3);
    const before = await letters();
    const large = before.find(({ key }) => key === 'F-mapped');
    expect(before).toHaveLength(2);

    const names = [
      'fund_id',
      'as_of',
      'issuer',
      'instrument_type',
      'rating',
      'market_value',
      'maturity_date',
    ];
    await book.pipeline.database.prisma.columnMapping.create({
      data: {
        name: 'custodian',
        table: 'holdings',
        columns: Object.fromEntries(names.map((name, index) => [name, `Q${index + 1}`])),
      },
    });
    expect(await notchwatch(['dead-letters', 'replay', 'no-such-id'], { env })).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/no dead letter/),
    });
    expect(await letters('replay', large?.id ?? '')).toEqual([large]);
    await arrival('F-mapped');
    expect(await letters()).toEqual(before.filter((letter) => letter !== large));
  });

  test('a part whose fellows never come is given up on, and a whole that was taken is forgotten', async () => {
    const { database } = book.pipeline;
    await sendFile('holdings', 'first', { sha256: sha256(Buffer.from('first second')), part: 1, parts: 2 });
    await until(
      'the part',
      async () => (await database.query('SELECT FROM message_parts WHERE NOT taken')).length > 0,
    );
    const refused: string[] = [];
    const parts = openParts(
      database,
      async ({ value }, reason) => void refused.push(`${value.toString()}: ${reason}`),
    );
    await parts.expire();
    expect(refused).toEqual([]);
    await database.query("UPDATE message_parts SET received_at = now() - interval '25 hours'");
    await parts.expire();
    expect(refused).toEqual(['first: only 1 of its 2 parts came within a day']);
    expect(await database.query('SELECT FROM message_parts')).toEqual([]);
  });

  test('an offset is committed only after the database has committed', async () => {
    const { database, kafka } = book.pipeline;
    const lag = async () => kafka?.count('deal-reports', 'ingestion-bulk');
    await database.transaction(async (sql) => {
      await sql.query('LOCK TABLE events IN SHARE MODE');
      await produce(env, 'deal-reports', [report('F-held', '2026-11-30', [['Alder Bank', 'AA', 1]])]);
      await until(
        'ingestion to wait for the lock',
        async () =>
          (await database.query("SELECT FROM pg_locks WHERE relation = 'events'::regclass AND NOT granted"))
            .length > 0,
      );
      expect(await lag()).toBe(1);
    });
    await until('the commit', async () => (await lag()) === 0);
    expect(await stored('F-held')).toHaveLength(1);
  });
});
