import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { endOfMonth } from '@notchwatch/events';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { notchwatchJson } from './support/cli.ts';
import { eventually } from './support/eventually.ts';
import { event, moneyReport, registered, report, rerated } from './support/events.ts';
import { bookForTest } from './support/pipeline.ts';
import { describeWithSamples, samplePath } from './support/samples.ts';
import { openDesk, type Desk } from './workflow/desk.ts';
import { webhookReceiver } from './workflow/receivers.ts';

const CASES = join(import.meta.dirname, 'cases/news');

let desk: Desk;
beforeAll(async () => void (desk = await openDesk('2026-12-24')));
afterAll(() => desk.stop());

const alerts = (subjectId: string, kind?: string) => desk.book.alerts({ subjectId, kind });
const reasons = async (subjectId: string) =>
  (await desk.book.reviews({ subjectId })).map(({ reason }) => reason);

async function load(name: string, bytes: Buffer) {
  const receipt = await desk.book.pipeline.ingestion.files(
    [{ name, read: async () => bytes }],
    {},
    {
      wait: true,
    },
  );
  expect(receipt.accepted).toBe(true);
  return receipt;
}

describe('the cases', () => {
  /** They share a book, so each has its own subject, and its own Alder Mills. */
  async function ingest(name: string) {
    for (const file of readdirSync(join(CASES, name))
      .filter((one) => one !== 'README.md')
      .sort()) {
      const text = readFileSync(join(CASES, name, file), 'utf8')
        .replace(/"S"|^S(?=,)/gm, `"${name}"`)
        .replaceAll('Alder Mills', `Alder ${name} Mills`);
      await load(file, Buffer.from(text));
    }
    return desk.book.subject(name);
  }
  const party = (name: string, words: string) => [
    {
      severity: 'critical',
      status: 'open',
      summary: expect.stringMatching(new RegExp(`^${name} .*in default.*${words}`)),
    },
  ];

  test('stale-print', async () => {
    const { assessment } = await ingest('stale-print');
    expect(assessment.metrics.score).toBeCloseTo((2.153 + 3 * 0.328) / 4, 9);
    expect(await alerts('stale-print', 'scorecard-drift')).toMatchObject([{ recommendedRating: 'A(fp)' }]);
  });

  test('withdrawn-after-default', async () => {
    const { assessment } = await ingest('withdrawn-after-default');
    expect([assessment.outcome, assessment.metrics.score]).toEqual([
      'N(fp)',
      expect.closeTo((170.659 + 3 * 0.328) / 4, 9),
    ]);
  });

  test('worthless-default', async () => {
    expect((await ingest('worthless-default')).outcome).toBe('N(fp)');
    expect(await alerts('worthless-default', 'party-deterioration')).toMatchObject(
      party('Alder', '2026-11-30'),
    );
  });

  test('old-class-masks-default', async () => {
    const { assessment } = await ingest('old-class-masks-default');
    expect(assessment.metrics.expectedLoss).toBeCloseTo(0.1, 5);
    expect(await alerts('old-class-masks-default', 'party-deterioration')).toMatchObject(
      party('Larch Bank', 'moved'),
    );
  });

  test('other-agency-default', async () => {
    expect((await ingest('other-agency-default')).outcome).toBe('Aaa-mf');
    expect(await alerts('other-agency-default', 'party-deterioration')).toMatchObject(
      party('Ivy Funding', 'takes it as Aa2'),
    );
  });

  test('repo-dealer-defaults', async () => {
    await ingest('repo-dealer-defaults');
    expect(await alerts('repo-dealer-defaults', 'party-deterioration')).toMatchObject(
      party('Hazel Securities', 'looks through'),
    );
  });

  test('fee-becomes-suspension', async () => {
    await ingest('fee-becomes-suspension');
    expect(await alerts('fee-becomes-suspension', 'redemption-gate')).toMatchObject([
      { severity: 'critical', details: { trigger: 'suspension' } },
    ]);
  });

  test('short-suspension', async () => {
    await ingest('short-suspension');
    const [alert, ...others] = await alerts('short-suspension', 'redemption-gate');
    expect([alert.status, others]).toEqual(['open', []]);
    await desk.ann.handle(alert.id, 'resolve');
    await desk.book.send(moneyReport('short-suspension', '2026-12-18'));
    expect(await alerts('short-suspension', 'redemption-gate')).toEqual([]);
  });

  test('lapsed-put', async () => {
    const [{ metrics }] = await notchwatchJson([
      'score',
      join(CASES, 'lapsed-put/1.csv'),
      '--methodology',
      'moodys-mmf',
    ]);
    expect(metrics.walDays).toBe(1000);
  });
});

describe('rating actions and reviews', () => {
  test('affirming a gated fund holds its review, and leaves the gate alert open', async () => {
    await desk.book.send(
      registered('G1', 'Aaa-mf', { methodology: 'moodys-mmf' }),
      moneyReport('G1', '2026-11-30'),
      event('redemptions.restricted', '2026-12-01', { subjectId: 'G1', kind: 'gate' }),
    );
    expect(await reasons('G1')).toContain('alert');
    expect((await desk.ann.act('G1', { action: 'affirm', reason: 'It will reopen.' })).status).toBe(200);
    await desk.book.pipeline.ingestion.catchUp();
    expect(await alerts('G1', 'redemption-gate')).toMatchObject([{ status: 'open', severity: 'critical' }]);
    expect(await reasons('G1')).toEqual(['annual']);

    await desk.book.send(
      event('redemptions.restricted', '2026-12-20', { subjectId: 'G1', kind: 'suspension' }),
    );
    expect(await reasons('G1')).toContain('alert');
  });

  test("acting on one tranche leaves the deal's and the other tranche's alerts", async () => {
    const tranches = ['A', 'B'].map((trancheId) => ({ trancheId, balance: 100 }));
    await desk.book.send(
      event('deal.described', '2026-06-30', {
        subjectId: 'T1',
        methodology: 'jcr-sf',
        product: 'repackaged',
        tranches,
        creditLinks: [{ name: 'Teasel Gas', ratings: [{ rating: 'AA' }] }],
      }),
      tranches.map(({ trancheId }) =>
        event('rating.assigned', '2026-06-30', { subjectId: 'T1', trancheId, rating: 'AA' }),
      ),
      rerated('2026-12-02', 'Teasel Gas', 'BBB'),
    );
    const before = await alerts('T1');
    const [{ id: reviewId }] = await desk.book.reviews({ subjectId: 'T1', reason: 'alert' });
    const { body } = await desk.ann.act('T1', {
      action: 'downgrade',
      trancheId: 'A',
      rating: 'BBB',
      reviewId,
    });
    expect(before.map(({ kind }) => kind)).toContain('party-deterioration');
    expect(body.resolvedAlerts).toEqual(
      before.filter(({ trancheId }) => trancheId === 'A').map(({ id }) => id),
    );
    expect(await alerts('T1')).toHaveLength(before.length - 1);
  });

  const realigned = (id: string) => [
    report(id, '2026-09-30', [[`${id} Old`, 'AA', 100]]),
    report(id, '2026-10-31', [[`${id} New`, 'AA+', 100]]),
    report(id, '2026-11-30', [[`${id} New`, 'AA+', 100]]),
  ];

  test('the review of a significant change outlasts a calm report, loaded apart or together, until it is held', async () => {
    for (const one of [registered('C1', 'AA(fp)'), ...realigned('C1')]) await desk.book.send(one);
    await desk.book.send(registered('C2', 'AA(fp)'), realigned('C2'));
    for (const id of ['C1', 'C2']) {
      expect([await alerts(id), await reasons(id)]).toEqual([[], ['alert', 'annual']]);
      await desk.ann.act(id, { action: 'affirm' });
      await desk.book.pipeline.ingestion.catchUp();
      expect(await reasons(id)).toEqual(['annual']);
    }
  });

  test('as does that of a default which is sold before the next report', async () => {
    await desk.book.send(
      registered('C3', 'AA(fp)'),
      report('C3', '2026-10-31', [
        ['C3 Bad', 'AA', 1],
        ['C3 Good', 'AA', 9999],
      ]),
    );
    await desk.book.send(rerated('2026-11-10', 'C3 Bad', 'D'));
    await desk.book.send(report('C3', '2026-11-30', [['C3 Good', 'AA', 9999]]));
    expect([await alerts('C3'), await reasons('C3')]).toEqual([[], ['alert', 'annual']]);
  });
});

test("one party's fall across subjects is one group and one message, which tells each drift once", async () => {
  const web = await webhookReceiver();
  const ids = ['N1', 'N2'];
  await desk.book.send(
    ids.flatMap((id) => [registered(id, 'AA(fp)'), report(id, '2026-11-30', [['Nettle Bank', 'AA', 100]])]),
  );
  const feed = await desk.book.api.send<{ id: string }>('POST', '/feeds', {
    name: 'desk',
    channel: 'webhook',
    url: `${web.url}/desk`,
  });
  await desk.book.send(rerated('2026-12-02', 'Nettle Bank', 'A'));
  await eventually(() => web.at('/desk').length).toBe(1);
  await desk.ada.call('DELETE', `/feeds/${feed.id}`);
  await web.down();
  expect(JSON.parse(web.at('/desk')[0].body).data.items).toMatchObject(
    ids.map(() => ({ kind: 'scorecard-drift' })),
  );
  const group = await desk.book.alerts({ group: 'obligor:name:nettle bank' });
  expect(group.filter(({ kind }) => kind === 'party-deterioration')).toMatchObject(
    ids.map(() => ({ details: { linkedTo: 'scorecard-drift' } })),
  );
});

test('facts that contradict each other leave a deal on its last good ones, which a downgrade still reaches', async () => {
  const facts = (subjectId: string) => [
    event('deal.described', '2026-05-31', {
      subjectId,
      methodology: 'ri-sme-cdo',
      tranches: [{ trancheId: 'A', balance: 400 }],
      guarantee: { guarantor: { name: `${subjectId} Guarantee`, ratings: [{ rating: 'AA' }] }, share: 1 },
    }),
    event('loans.reported', '2026-05-31', {
      subjectId,
      loans: Array.from({ length: 400 }, (_, at) => ({
        obligor: `Borrower ${at}`,
        balance: 1,
        pd: 0.02,
        termMonths: 36,
      })),
    }),
    event('performance.reported', '2026-10-31', {
      subjectId,
      poolBalance: 400,
      tranches: [{ trancheId: 'A', balance: 400_000 }],
    }),
    rerated('2026-12-02', `${subjectId} Guarantee`, 'BBB'),
  ];
  for (const one of facts('K1')) await desk.book.send(one);
  for (const one of facts('K2').toReversed()) await desk.book.send(one);
  for (const id of ['K1', 'K2']) {
    expect(await desk.book.subject(id)).toMatchObject({
      status: 'scored',
      asOf: '2026-05-31',
      outcome: 'BBB',
    });
    expect(await alerts(id, 'data-quality')).toMatchObject([{ details: { trigger: 'refused' } }]);
    expect(await alerts(id, 'party-deterioration')).toMatchObject([{ details: { role: 'guarantor' } }]);
  }
  expect((await desk.ann.get('/book?asOf=2026-12-24&subjectId=K1')).subjects).toMatchObject([
    { outcome: 'BBB' },
  ]);
});

test('a report that cannot be scored clears neither the drift nor the default that came before it', async () => {
  await desk.book.send(
    registered('U1', 'AA(fp)'),
    report('U1', '2026-11-30', [['Upas Bank', 'AA', 100]]),
    rerated('2026-12-10', 'Upas Bank', 'D'),
  );
  const before = (await alerts('U1')).map(({ id }) => id);
  await desk.book.send(
    event('holdings.reported', '2026-12-15', {
      subjectId: 'U1',
      holdings: [{ instrumentType: 'cash', marketValue: 100 }],
    }),
  );
  expect((await desk.book.subject('U1')).status).toBe('insufficient-data');
  expect((await alerts('U1')).map(({ id }) => id)).toEqual(expect.arrayContaining(before));
  expect((await alerts('U1')).map(({ kind }) => kind)).toEqual(
    expect.arrayContaining(['scorecard-drift', 'party-deterioration', 'data-quality']),
  );
});

test('what old reports printed is remembered without reading them again, and is rebuilt when one is corrected', async () => {
  const month = (nth: number, rating?: string) =>
    report('M1', endOfMonth('2026-01-31', nth), [
      ['Medlar Bank', rating, 100],
      ['Medlar Gas', 'AAA', 100],
    ]);
  const score = async () => (await desk.book.subject('M1')).assessment.metrics.score;
  await desk.book.send(registered('M1'), month(0, 'AA'), month(1, 'CCC'));
  for (let nth = 2; nth < 8; nth++) await desk.book.send(month(nth));
  expect(await score()).toBeCloseTo((91.97 + 0.043) / 2, 9);
  const saved = await desk.book.pipeline.database.query(
    `SELECT json_array_length(body -> 'events') AS reports FROM earlier_reports WHERE subject_id = 'M1' ORDER BY 1`,
  );
  expect(saved).toEqual([{ reports: 8 - 3 }, { reports: 8 - 2 }, { reports: 8 - 1 }]);

  await desk.book.send(month(1, 'B'));
  await desk.book.send(month(8));
  expect(await score()).toBeCloseTo((57 + 0.043) / 2, 9);
  expect(await desk.ada.get('/verification')).toMatchObject({ passed: true, notRecomputedCount: 0 });
});

describeWithSamples('real filings', () => {
  /** Real funds hold the same banks, so each has a book of its own. */
  async function bookWith(name: string, options = {}) {
    const book = await bookForTest('2026-12-24');
    const file = { name, read: async () => readFileSync(samplePath(name)) };
    const [subjectId] = (await book.pipeline.ingestion.files([file], options, { wait: true })).subjects;
    return { book, subjectId, exposures: (await book.subject(subjectId)).assessment.exposures };
  }

  test("Franklin's fund is quiet, until one of its repo dealers fails", async () => {
    const { book, subjectId, exposures } = await bookWith('n-mfp/franklin-government-2026-06-30.xml');
    await book.send(registered(subjectId, 'Aaa-mf', { methodology: 'moodys-mmf', reportEveryMonths: 0 }));
    expect(await book.alerts()).toEqual([]);
    const dealer = exposures.find(({ role }) => role === 'repo counterparty')?.name;
    await book.send(event('rating.changed', '2026-12-02', { issuer: dealer, agency: 'S&P', rating: 'D' }));
    expect(await book.alerts()).toMatchObject([
      {
        kind: 'party-deterioration',
        severity: 'critical',
        details: { obligor: dealer, role: 'repo dealer' },
      },
    ]);
  });

  test("GSY's largest company of investment grade falls out of it", async () => {
    const { book, exposures } = await bookWith('holdings/invesco-gsy-2020-10-09.csv', {
      methodology: 'jcr-fund',
    });
    const falls = () => book.alerts({ kind: 'party-deterioration' });
    expect(await falls()).toEqual([]);
    const issuer = exposures.find(
      ({ key, rating }) => key.startsWith('name:') && /^(A|BBB)/.test(rating ?? ''),
    )?.name;
    await book.send(event('rating.changed', '2026-12-02', { issuer, agency: "Moody's", rating: 'B1' }));
    expect(await falls()).toMatchObject([{ details: { obligor: issuer, to: 'B1' } }]);
  });
});

// Last, because it turns the calendar.
test('a feed that stops is told of in one group, until it brings a change again', async () => {
  const fitch = (date: string) =>
    event('rating.changed', date, { issuer: 'Quince Gas', agency: 'Fitch', rating: 'AA' });
  const stopped = async () =>
    (await desk.book.alerts({ group: 'feed:fitch' })).map(({ subjectId }) => subjectId);
  await desk.book.send(
    registered('Q1'),
    report('Q1', '2026-11-30', [['Quince Gas', undefined, 100]]),
    [14, 15, 16, 17, 18, 21].map((day) => fitch(`2026-12-${day}`)),
  );
  await desk.restartOn('2027-01-04');
  expect(await stopped()).toEqual([]);
  await desk.restartOn('2027-01-05');
  expect(await stopped()).toContain('Q1');
  await desk.book.send(fitch('2027-01-05'));
  await desk.restartOn('2027-01-05');
  expect(await stopped()).toEqual([]);
});
