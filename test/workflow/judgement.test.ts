import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { watchDropFolder } from '@notchwatch/ingestion';
import { loadConfig } from '@notchwatch/runtime';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { newFolder } from '../support/cli.ts';
import { event, moneyReport, registered, report, rerated } from '../support/events.ts';
import { eventually } from '../support/eventually.ts';
import { openDesk, type Desk } from './desk.ts';

type Client = Desk['ann'];
let desk: Desk;
let feed: Client;
beforeAll(async () => {
  desk = await openDesk();
  feed = await desk.member('prices', 'data', false);
});
afterAll(() => desk.stop());

async function send(client: Client, ...events: object[]) {
  const { status, text } = await client.post('/events?wait=true', events);
  expect(status, text).toBe(200);
}
const opinion = (issuer: string, rating: string, date = '2026-12-02', agency = 'analyst') =>
  event('rating.changed', date, { issuer, agency, rating });
const bond = (issuer: string, more = {}) => ({
  issuer,
  instrumentType: 'bond',
  marketValue: 100,
  maturityDate: '2031-12-31',
  ...more,
});
const holds = (subjectId: string, holdings: object[], more = {}, date = '2026-12-05') =>
  event('holdings.reported', date, { subjectId, holdings, ...more });
const moved = (subjectId: string, methodology: string, date = '2026-12-03') =>
  event('subject.registered', date, { subjectId, methodology });
const alertsOn = (subjectId: string) => desk.book.alerts({ subjectId, kind: 'automated-judgement' });

describe('the data role', () => {
  beforeAll(async () => {
    await desk.fund('D');
    await desk.book.send(moneyReport('UNREGISTERED', '2026-11-30'));
  });
  const own = (type: string, data: object) => event(type, '2026-12-01', { subjectId: 'D', ...data });
  const estimated = { name: 'Cedar', ratings: [{ agency: 'Credit Estimate', rating: 'A' }] };

  // prettier-ignore
  test.each<[string, object]>([
    ['data.methodology', moved('D', 'moodys-mmf')],
    ['data.methodology', moved('D', 'moodys-mmf', '2027-01-10')],
    ['data.methodology', moved('UNREGISTERED', 'jcr-fund', '2020-01-01')],
    ['data.methodology', holds('UNREGISTERED', [bond('Alder')], { methodology: 'jcr-fund' })],
    ['data.methodology', event('deal.described', '2026-12-01', { subjectId: 'UNREGISTERED', methodology: 'jcr-sf' })],
    ['data.methodology', event('debt.reported', '2026-12-01', { subjectId: 'UNREGISTERED', borrowings: [] })],
    ['data.reportEveryMonths', registered('D', undefined, { reportEveryMonths: 0 })],
    ['data.assignedRating', registered('D', 'A(fp)')],
    ['data.agency', opinion('Alder', 'AA')],
    ['data.agency', opinion('Alder', 'AA', '2026-12-02', 'Internal')],
    ['data.holdings[1].ratings[0].agency', holds('D', [bond('Alder'), bond('Birch', { ratings: [{ agency: 'analyst', rating: 'A' }] })])],
    ['data.holdings[0].supports[0].provider.ratings[0].agency', holds('D', [bond('Alder', { supports: [{ role: 'guarantee', provider: estimated }] })])],
    ['data.holdings[0].lookThrough.rating', holds('D', [bond('Alder', { lookThrough: { rating: 'AAA' } })])],
    ['data.sponsor.ratings[0].agency', own('fund.described', { sponsor: estimated })],
    ['data.scoreAdjustments', own('fund.described', { scoreAdjustments: { wam: { score: 1, reason: 'Short' } } })],
    ['data.considerations', own('fund.described', { considerations: { manager: { grade: 'sound', reason: 'Able' } } })],
    ['data.eligibility', own('fund.described', { eligibility: { capableManager: { met: true } } })],
    ['data.properties[0].assessedValue', own('properties.reported', { properties: [{ name: 'Tower', acquisitionPrice: 1, assessedValue: 2 }] })],
    ['type', own('deal.adjusted', { reason: 'Calm', defaultMultiplier: 0.5 })],
    ['type', own('reit.graded', {})],
    ['type', own('reit.outlook-revised', { reason: 'Rents' })],
    ['type', own('rating.assigned', { rating: 'AA(fp)' })],
    ['type', event('parameters.adopted', '2026-12-10', { methodology: 'jcr-fund', version: 'v', overrides: {} })],
  ])('is refused %s (%#)', async (column, given) => {
    const { status, body } = await feed.post('/events', [given]);
    expect(status).toBe(422);
    expect(body.files[0].problems).toMatchObject([{ code: 'judgement-refused', column }]);
  });

  test('may send facts, name a first methodology and restate the one in force', async () => {
    await send(
      feed,
      rerated('2026-12-01', 'Alder', 'BB'),
      registered('D', 'AA(fp)', { reportEveryMonths: 1 }),
      moneyReport('D', '2026-12-01'),
      moneyReport('UNREGISTERED', '2026-12-01'),
      moneyReport('NEW', '2026-11-30'),
      moved('NEW', 'jcr-fund'),
      own('fund.described', { settlementDays: 1 }),
      own('redemptions.restricted', { kind: 'gate' }),
      holds('D', [bond('Analyst Holdings', { lookThrough: { walDays: 30 } })]),
    );
    expect(await desk.book.subject('D')).toMatchObject({ methodology: 'jcr-fund' });
  });

  test('is refused one judgement among the rows of a file that is read in a thread', async () => {
    const rows = Array.from({ length: 7000 }, (_, at) => bond(`Issuer number ${at}`));
    const { body } = await feed.post('/events', [
      holds('D', [...rows, bond('Last', { ratings: estimated.ratings })]),
    ]);
    expect(body.files[0].problems).toMatchObject([
      {
        column: 'data.holdings[7000].ratings[0].agency',
        message: expect.stringContaining('a credit estimate of Last'),
      },
    ]);
  });

  test('can be given to the drop folder and to Kafka', async () => {
    const config = loadConfig({}, { NOTCHWATCH_DROP_FOLDER_ROLE: 'data', NOTCHWATCH_KAFKA_ROLE: 'data' });
    expect(config.kafkaRole).toBe('data');
    expect(() => loadConfig({}, { NOTCHWATCH_KAFKA_ROLE: 'admin' })).toThrow('must be data or ingest');
    const folder = newFolder();
    const watching = await watchDropFolder(folder, desk.book.pipeline, {
      quietMs: 100,
      role: config.dropFolderRole,
    });
    onTestFinished(() => watching.stop());
    writeFileSync(join(folder, 'r.csv'), 'date,agency,issuer,rating\n2026-12-02,analyst,Alder,AA\n');
    await eventually(() => existsSync(join(folder, 'refused/r.csv'))).toBe(true);
    expect(readFileSync(join(folder, 'refused/r.csv.reason.txt'), 'utf8')).toMatch(
      /row 2, column data.agency: an analyst's rating of Alder/,
    );
  });
});

// A fund of one issuer has that issuer's category as its outcome.
describe('a judgement that no person sent', () => {
  test('alerts when it comes with the news that it hides, until a person gives their own', async () => {
    await desk.fund('A');
    await send(
      desk.loader,
      event('fund.described', '2026-12-01', {
        subjectId: 'A',
        eligibility: { capableManager: { met: true } },
      }),
      rerated('2026-12-01', 'Issuer A', 'BBB'),
      opinion('Issuer A', 'AA'),
    );
    expect(await desk.book.subject('A')).toMatchObject({ outcome: 'AA(fp)' });
    expect(await alertsOn('A')).toMatchObject([
      {
        severity: 'critical',
        summary:
          "A judgement that no person sent has improved the outcome: an analyst's rating of Issuer A (AA), dated 2026-12-02, from token:loader in request. The outcome is AA(fp) with it, and BBB(fp) without.",
      },
    ]);
    await send(desk.ann, opinion('Issuer A', 'AA', '2026-12-03'));
    expect(await alertsOn('A')).toEqual([]);
  });

  test('alerts only once it matters, and again when a resolved one hides more', async () => {
    await desk.fund('B');
    await send(desk.loader, opinion('Issuer B', 'AA'));
    expect(await alertsOn('B')).toEqual([]);
    await send(feed, rerated('2026-12-04', 'Issuer B', 'A'));
    await desk.ann.handle((await alertsOn('B'))[0].id, 'resolve', { note: 'Agreed' });
    expect(await alertsOn('B')).toEqual([]);
    await send(feed, rerated('2026-12-05', 'Issuer B', 'BBB'));
    expect(await alertsOn('B')).toMatchObject([
      { details: { outcomes: [{ with: 'AA(fp)', without: 'BBB(fp)' }] } },
    ]);
  });

  test('does not when it lowers the outcome, but does when it takes that back', async () => {
    await desk.fund('C');
    await send(desk.loader, opinion('Issuer C', 'BBB'));
    expect(await alertsOn('C')).toEqual([]);
    await send(desk.loader, opinion('Issuer C', 'AA', '2026-12-03'));
    expect(await alertsOn('C')).toMatchObject([
      { details: { judgements: [{ effectiveDate: '2026-12-03' }] } },
    ]);
  });

  test('still does after a report that cannot be scored', async () => {
    await desk.fund('G');
    await send(desk.loader, rerated('2026-12-01', 'Issuer G', 'BBB'), opinion('Issuer G', 'AA'));
    await send(feed, holds('G', [bond('Issuer G', { instrumentType: 'cash' })]));
    expect(await desk.book.subject('G')).toMatchObject({ status: 'insufficient-data' });
    expect(await alertsOn('G')).toMatchObject([{ severity: 'critical' }]);
  });

  test('alerts when it is printed in a report', async () => {
    await desk.fund('E');
    const ratings = [
      { agency: 'JCR', rating: 'A' },
      { agency: 'analyst', rating: 'AA' },
    ];
    await send(desk.loader, holds('E', [bond('Issuer E', { ratings })]));
    expect(await alertsOn('E')).toMatchObject([
      { details: { outcomes: [{ with: 'AA(fp)', without: 'A(fp)' }] } },
    ]);
  });

  test('alerts when it ends a default that the outcome does not show', async () => {
    const sponsor = { name: 'Sponsor H' };
    await desk.fund('H');
    await send(
      feed,
      event('fund.described', '2026-01-15', { subjectId: 'H', sponsor }),
      rerated('2026-12-01', sponsor.name, 'D'),
    );
    await send(desk.loader, opinion(sponsor.name, 'A'));
    expect(await alertsOn('H')).toMatchObject([
      { severity: 'critical', details: { hidden: ['Sponsor H is in default.'] } },
    ]);
  });

  test('alerts when a change of methodology clears a drift, however often it is repeated', async () => {
    await desk.fund('M');
    await send(desk.loader, rerated('2026-12-01', 'Issuer M', 'BBB'), moved('M', 'moodys-mmf'));
    expect(await desk.book.alerts({ subjectId: 'M', kind: 'scorecard-drift' })).toEqual([]);
    const alert = {
      severity: 'critical',
      summary: expect.stringMatching(/from jcr-fund to moodys-mmf.*BBB\(fp\) without/),
    };
    expect(await alertsOn('M')).toMatchObject([alert]);
    await send(feed, moved('M', 'moodys-mmf', '2026-12-04'));
    expect(await alertsOn('M')).toMatchObject([alert]);
    await send(desk.ann, moved('M', 'moodys-mmf', '2026-12-05'));
    expect(await alertsOn('M')).toEqual([]);
  });

  test("and when a report's own field changes it, to one that cannot score the fund", async () => {
    const held = [bond('Issuer R', { ratings: [{ agency: 'JCR', rating: 'BBB' }] })];
    await send(desk.loader, holds('R', held, { methodology: 'jcr-fund' }, '2026-11-30'));
    await send(desk.loader, holds('R', held, { methodology: 'ri-jreit' }));
    expect(await alertsOn('R')).toMatchObject([
      { details: { outcomes: [{ with: null, without: 'BBB(fp)' }] } },
    ]);
  });

  test("is not a person's: an analyst, a user's ingest token, or the local command", async () => {
    const { token } = (await desk.ada.post('/tokens', { name: 'hers', role: 'ingest', user: 'Ann' })).body;
    const local = (given: object) =>
      desk.book.api.ingest(
        [{ name: 'e.json', read: async () => Buffer.from(JSON.stringify(given)) }],
        {},
        { wait: true },
      );
    await desk.book.send(
      registered('P', 'AA(fp)'),
      report('P', '2026-11-30', [
        ['P1', 'BBB', 1],
        ['P2', 'BBB', 1],
        ['P3', 'BBB', 1],
      ]),
    );
    await send(desk.ann, opinion('P1', 'AA'));
    await desk.nobody.call('POST', '/events?wait=true', opinion('P2', 'AA'), {
      authorization: `Bearer ${token}`,
    });
    await local(opinion('P3', 'AA'));
    // A repeat stays its first sender's.
    await send(desk.loader, opinion('P1', 'AA'));
    expect(await desk.book.subject('P')).toMatchObject({ outcome: 'AA(fp)' });
    expect(await alertsOn('P')).toEqual([]);
  });

  test("nor a person's rating of a REIT that is passed on, though a feed's load sets that off", async () => {
    await desk.book.send(
      registered('HOLDER', 'AA(fp)'),
      report('HOLDER', '2026-11-30', [['Quay REIT', 'BBB', 1]]),
    );
    await send(
      desk.ann,
      event('subject.registered', '2026-12-01', {
        subjectId: 'Q',
        methodology: 'ri-jreit',
        assignedRating: 'AA',
      }),
    );
    await send(desk.loader, event('reit.described', '2026-12-02', { subjectId: 'Q', name: 'Quay REIT' }));
    expect(await desk.book.subject('HOLDER')).toMatchObject({ outcome: 'AA(fp)' });
    expect(await alertsOn('HOLDER')).toEqual([]);
  });
});
