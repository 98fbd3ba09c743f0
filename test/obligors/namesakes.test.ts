import { parseEvent } from '@notchwatch/events';
import { assessEvents } from '@notchwatch/methodologies';
import { migrate, openDatabase } from '@notchwatch/store';
import { expect, test } from 'vitest';
import { event, registered } from '../support/events.ts';
import { bookForTest, openBook, type Book } from '../support/pipeline.ts';

const TODAY = '2026-12-10';
const NAME = 'Spruce Bank';
const [ONE, TWO] = ['529900EXAMPLE0000A12', '529900EXAMPLE0000B09'];

const holds = (subjectId: string, party: object, envelope = {}) => {
  const bond = { instrumentType: 'bond', maturityDate: '2031-12-31', marketValue: 100 };
  const holdings = [{ issuer: NAME, ...bond, ratings: [{ agency: 'JCR', rating: 'A' }], ...party }];
  return event('holdings.reported', '2026-11-30', { subjectId, holdings }, envelope);
};
const cut = (data = {}) =>
  event('rating.changed', '2026-12-08', { issuer: NAME, agency: 'JCR', rating: 'BBB', ...data });
const [A, B] = [holds('A', { lei: ONE, country: 'US' }), holds('B', { lei: TWO, country: 'JM' })];
const branch = event('lei.related', '2026-01-01', { lei: TWO, relation: 'head-office', to: ONE });

const [APPLIED, PROPOSED] = ['BBB(fp)', 'A(fp) possible-match'];

// prettier-ignore
test.each<[string, object[], string[]]>([
  ['a bare name is proposed to both', [A, B, cut()], [PROPOSED, PROPOSED]],
  ['one LEI in two funds is no doubt', [A, holds('B', { lei: ONE }), cut()], [APPLIED, APPLIED]],
  ['an LEI chooses', [A, B, cut({ lei: TWO })], [PROPOSED, APPLIED]],
  ['a country chooses', [A, B, cut({ country: 'US' })], [APPLIED, PROPOSED]],
  ['a third country does not', [A, B, cut({ country: 'FR' })], [PROPOSED, PROPOSED]],
  ['nor one that the other may share', [A, holds('B', { lei: TWO }), cut({ country: 'US' })], [PROPOSED, PROPOSED]],
  ['a country takes nothing from a lone holder', [A, cut({ country: 'FR' })], [APPLIED]],
  ['a branch is its bank', [A, B, branch, cut()], [APPLIED, APPLIED]],
  ['an amended report does not count', [A, B, holds('B', { lei: ONE }, { revision: 1 }), cut()], [APPLIED, APPLIED]],
  ['a holder with no LEI is asked', [A, B, holds('C', {}), cut({ lei: ONE })], [APPLIED, PROPOSED, PROPOSED]],
  ['a spelling chooses, and the other is asked', [A, holds('B', { issuer: `${NAME} PLC`, lei: TWO }), cut({ issuer: `${NAME} PLC` })], [PROPOSED, APPLIED]],
  ["another bond's default reaches both", [A, B, cut({ rating: 'D', securityId: 'XS0000000009' })], ['A(fp) other-security-default', 'A(fp) other-security-default']],
])('scoring several funds: %s', (_, given, expected) => {
  const events = given.map(parseEvent).map((one) => ('event' in one ? one.event : expect.fail(JSON.stringify(one))));
  const found = assessEvents(events, TODAY, 'jcr-fund').assessments.map(({ outcome, warnings }) =>
    [outcome, ...new Set(warnings.map(({ code }) => code).filter((code) => /^(possible|other)-/.test(code)))].join(' '),
  );
  expect(found).toEqual(expected);
});

async function stateOf(book: Book, subjectId: string) {
  const alerts = await book.alerts({ subjectId });
  const isProposed = alerts.some(({ details }) => details?.trigger === 'possible-match');
  return `${(await book.subject(subjectId)).outcome}${isProposed ? ' possible-match' : ''}`;
}
const both = (book: Book) => Promise.all(['A', 'B'].map((id) => stateOf(book, id)));
const undo = (book: Book, { loadId }: { loadId?: string | null }) =>
  book.api.send('POST', `/loads/${loadId}/undo`, { reason: 'A mistake.' }, { wait: true });
const FUNDS = ['A', 'B', 'C', 'D'].map((id) => registered(id, 'A(fp)'));

test('a namesake that comes after the news puts it in doubt, until it is amended or undone', async () => {
  const book = await bookForTest(TODAY);
  await book.send(FUNDS, A, holds('D', { issuer: 'Birch Corp' }), cut());
  expect(await stateOf(book, 'A')).toBe(APPLIED);

  const second = await book.send(B);
  expect(second.subjects).toEqual(['A', 'B']);
  expect(await both(book)).toEqual([PROPOSED, PROPOSED]);
  // One more holder of a known namesake rescores nobody else.
  const third = await book.send(holds('C', { lei: ONE, country: 'US' }));
  expect(third.subjects).toEqual(['C']);

  const amendment = await book.send(holds('B', {}, { revision: 1 }));
  expect(await both(book)).toEqual([APPLIED, APPLIED]);
  await undo(book, amendment);
  await undo(book, third);
  expect(await both(book)).toEqual([PROPOSED, PROPOSED]);
  await undo(book, second);
  expect(await stateOf(book, 'A')).toBe(APPLIED);
  expect(await book.api.get('/verification')).toMatchObject({ passed: true, failures: [] });
});

test('namesakes that are loaded at once are found, and each holder can answer the proposal', async () => {
  const book = await bookForTest(TODAY);
  await book.send(FUNDS);
  await Promise.all([book.send(A), book.send(B)]);
  expect(await book.send(cut())).toMatchObject({ names: { matched: 0, nearlyMatched: 1 } });
  expect(await both(book)).toEqual([PROPOSED, PROPOSED]);

  const decide = (decision: string, lei: string) =>
    book.api.send(
      'POST',
      `/obligor-decisions/${decision}`,
      { obligor: { name: NAME, lei }, other: { name: NAME }, reason: 'Asked the agency.' },
      { wait: true },
    );
  await decide('merge', ONE);
  expect(await both(book)).toEqual([APPLIED, PROPOSED]);
  await decide('not-same', TWO);
  expect(await both(book)).toEqual([APPLIED, 'A(fp)']);
});

test('the namesakes of an older book are found when it is opened', async () => {
  const first = await openBook(TODAY);
  await first.send(FUNDS, A, cut());
  await first.stop();
  const { databaseUrl } = first.config;
  const database = openDatabase(databaseUrl);
  await database.query(
    `INSERT INTO events (id, digest, type, effective_date, revision, subject_id, source, data, trace_id, recorded_at)
     VALUES ('old', 'old', $1, $2, 0, 'B', 'file', $3, 'old', now())`,
    [B.type, B.effectiveDate, JSON.stringify(B.data)],
  );
  await database.query(
    `DROP TABLE held_leis; DELETE FROM _prisma_migrations WHERE migration_name = '0013_namesakes'`,
  );
  await migrate(database).finally(() => database.close());

  const book = await bookForTest(TODAY, { databaseUrl });
  await book.pipeline.ingestion.catchUp();
  expect(await stateOf(book, 'A')).toBe(PROPOSED);
});
