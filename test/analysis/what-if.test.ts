import { createHash } from 'node:crypto';
import type { WhatIfJson } from '@notchwatch/api';
import fc from 'fast-check';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { event } from '../support/events.ts';
import { openBook, type Book } from '../support/pipeline.ts';
import {
  BANKS,
  deal,
  financials,
  fund,
  FUND_METHODOLOGIES,
  linkedNote,
  moved,
  NOVEMBER,
  OCTOBER,
  positions,
  reit,
  tape,
  TODAY,
} from './books.ts';

let book: Book;
const whatIf = (body: object) => book.api.send<WhatIfJson>('POST', '/what-if', body);

beforeAll(async () => {
  book = await openBook(TODAY);
  const held = BANKS.slice(0, 4).map((issuer, at) => ({
    issuer,
    notch: 2 + at,
    value: 40 - 10 * at,
    days: 30 * (at + 1),
  }));
  await book.send(
    FUND_METHODOLOGIES.flatMap((methodology) =>
      [OCTOBER, NOVEMBER].map((date) => fund(methodology, methodology, date, held, { cash: 30 })),
    ),
    fund('apart', 'jcr-fund', NOVEMBER, [{ issuer: 'Oak Bank', notch: 3, value: 1 }]),
    deal('pool'),
    linkedNote('note', [3, 4]),
    reit('reit'),
  );
});
afterAll(() => book.stop());

/** A digest of every row of every table of the book's own. */
async function databaseDigest(): Promise<string> {
  const { database } = book.pipeline;
  const tables = await database.query<{ name: string }>(
    `SELECT tablename AS name FROM pg_tables WHERE schemaname = 'public' ORDER BY 1`,
  );
  const hash = createHash('sha256');
  for (const { name } of tables)
    hash.update(JSON.stringify(await database.query(`SELECT t::text FROM "${name}" t ORDER BY 1`)));
  expect(tables.map(({ name }) => name)).toEqual(
    expect.arrayContaining(['events', 'assessments', 'subjects', 'alerts', 'audit_trail']),
  );
  return hash.digest('hex');
}

async function assessments() {
  const subjects = await Promise.all((await book.subjects()).map(({ subjectId }) => book.subject(subjectId)));
  return new Map(subjects.map(({ subjectId, assessment }) => [subjectId, assessment]));
}

const date = fc.constantFrom('2026-10-15', NOVEMBER, '2026-12-03', TODAY);
const bank = fc.constantFrom(...BANKS);
const fundId = fc.constantFrom(...FUND_METHODOLOGIES);
const anEvent = fc.oneof(
  {
    weight: 4,
    arbitrary: fc
      .tuple(
        fc.constantFrom('jcr-fund', 'moodys-mmf', 'ri-jreit'),
        date,
        bank,
        fc.integer({ min: 1, max: 13 }),
        fc.constantFrom({}, { watch: 'negative' }),
      )
      .map((given) => moved(...given)),
  },
  fc.tuple(fundId, date, positions).map(([id, on, held]) => fund(id, id, on, held, { cash: 30 })),
  fc.tuple(date, positions).map(([on, held]) => fund('new', 'jcr-fund', on, held)),
  fc.tuple(date, bank, bank).map(([on, name, parent]) => event('obligor.registered', on, { name, parent })),
  fc.tuple(date, bank).map(([on, name]) => event('obligor.registered', on, { name, aliases: ['Oak Bank'] })),
  fc
    .tuple(date, fc.integer({ min: 10, max: 40 }))
    .map(([on, pd]) => tape('pool', on < OCTOBER ? OCTOBER : on, pd / 1000)),
  fc.tuple(date, fc.integer({ min: 35, max: 60 })).map(([on, noi]) => financials('reit', on, noi * 1e8)),
  fc.integer({ min: 40, max: 70 }).map((edge) =>
    event('parameters.adopted', TODAY, {
      methodology: 'jcr-fund',
      version: `v${edge}`,
      overrides: { thresholds: [0.078, edge / 100, 1.47, 6.367] },
    }),
  ),
  fc.constant(event('redemptions.restricted', TODAY, { subjectId: 'moodys-mmf', kind: 'gate' })),
);
const share = fc.integer({ min: 1, max: 9 }).map((percent) => percent / 100);
const aStep = fc.oneof(
  fc.record({
    kind: fc.constant('redeem'),
    subjectId: fundId,
    share,
    paidFrom: fc.constantFrom('shortest', 'pro-rata'),
  }),
  fc.record({ kind: fc.constant('raise-defaults'), multiplier: fc.constantFrom(0.8, 1.3) }),
  fc.record({ kind: fc.constant('cut-rents'), share }),
  fc.tuple(fundId, bank).map(([subjectId, issuer]) => ({
    kind: 'trade',
    subjectId,
    sell: [{ line: 1, amount: 0.25 }],
    buy: [{ issuer, instrumentType: 'bond', marketValue: 0.25, maturityDate: '2027-06-30' }],
  })),
);

test('a what-if stores nothing, and gives the assessments that really ingesting its events then gives', async () => {
  const changed = new Set<string>();
  await fc.assert(
    // Each case is really ingested, so the book that the next one meets has moved on, and a failure cannot be shrunk.
    fc.asyncProperty(
      fc.array(anEvent, { minLength: 1, maxLength: 3 }),
      fc.array(aStep, { maxLength: 2 }),
      async (events, steps) => {
        const [digest, before] = [await databaseDigest(), await assessments()];
        const { subjects, failures } = await whatIf({ events, steps, detail: true });
        expect(failures).toEqual([]);
        // Without detail it reads less of each fund, which must not show in any figure.
        const figuresOf = (some: typeof subjects) =>
          some
            .filter(({ figures }) => figures.length > 0)
            .map(({ outcomes, figures }) => ({ outcomes, figures }));
        expect(figuresOf((await whatIf({ events, steps })).subjects)).toEqual(figuresOf(subjects));
        expect(await databaseDigest()).toBe(digest);

        await book.send(
          events,
          subjects.flatMap((subject) => subject.events),
        );
        const hypothesis = new Map(subjects.map(({ subjectId, assessment }) => [subjectId, assessment]));
        for (const [subjectId, real] of await assessments())
          expect(hypothesis.get(subjectId) ?? before.get(subjectId)).toEqual(real);
        for (const subject of subjects) if (subject.changed) changed.add(subject.methodology);
      },
    ),
    {
      seed: 7,
      numRuns: 20,
      endOnFailure: true,
      examples: [[[moved('jcr-fund', '2026-11-01', BANKS[1], 9)], [{ kind: 'cut-rents', share: 0.25 }]]],
    },
  );
  expect([...changed].sort()).toEqual(['jcr-fund', 'jcr-sf', 'moodys-mmf', 'ri-jreit', 'ri-sme-cdo']);
});

test('a family named by one member is found in a fund that holds only another', async () => {
  await book.send(
    ['Yew Bank', 'Yew Leasing'].map((name) =>
      event('obligor.registered', OCTOBER, { name, parent: 'Yew Group' }),
    ),
    fund('yew', 'jcr-fund', NOVEMBER, [{ issuer: 'Yew Leasing', notch: 3, value: 1 }]),
  );
  const { subjects, causes } = await whatIf({
    steps: [
      { kind: 'downgrade', scope: 'family', name: 'Yew Bank', notches: 3 },
      { kind: 'downgrade', name: 'Nobody' },
    ],
  });
  expect(subjects).toMatchObject([{ subjectId: 'yew', outcomes: [{ before: 'AA(fp)', after: 'A(fp)' }] }]);
  expect(causes.map(({ reached }) => reached)).toEqual([1, 0]);
});

test('a rating change on one security reaches its holder, whoever is named as the issuer', async () => {
  await book.send(fund('holder', 'jcr-fund', NOVEMBER, [{ issuer: 'Pine Trust', notch: 3, value: 1 }]));
  const { subjects } = await whatIf({
    events: [moved('jcr-fund', TODAY, 'Another Name', 9, { securityId: 'Pine Trust-60' })],
  });
  expect(subjects).toMatchObject([
    { subjectId: 'holder', outcomes: [{ before: 'AA(fp)', after: 'BBB(fp)' }] },
  ]);
});

test('a large book is split between threads, and each exposed fund is answered for once', async () => {
  const ids = Array.from({ length: 110 }, (_, index) => `large-${100 + index}`);
  await book.send(
    ids.map((id) => fund(id, 'jcr-fund', NOVEMBER, [{ issuer: 'Larch Bank', notch: 3, value: 1 }])),
  );
  const { subjects, causes } = await whatIf({ steps: [{ kind: 'downgrade', name: 'Larch Bank' }] });
  expect([subjects.map(({ subjectId }) => subjectId), causes[0].reached]).toEqual([ids, 110]);
});

test.each([
  [{}, 'needs at least one event or step'],
  [{ subjectId: 'nobody', steps: [{ kind: 'resolve-monitors' }] }, 'There is no subject nobody'],
  [{ steps: [{ kind: 'redeem', share: 20 }] }, 'must be a fraction of 1'],
  [{ steps: [{ kind: 'trade', sell: [{ line: 1 }] }] }, 'A trade needs the fund'],
  [
    { events: [event('rating.changed', '2026-02-30', { issuer: 'Alder Bank', rating: 'A' })] },
    'Event 1: column effectiveDate',
  ],
  [
    { events: [event('rating.assigned', TODAY, { subjectId: 'reit', rating: 'A' })] },
    'a rating action changes no outcome',
  ],
])('%j is refused', (body, cause) => expect(whatIf(body)).rejects.toThrow(cause));
