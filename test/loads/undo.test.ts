import { randomBytes } from 'node:crypto';
import { appendEvents, loadOriginal, openOriginals, packFile } from '@notchwatch/store';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import type { DomainEvent } from '@notchwatch/events';
import type { LoadJson, Receipt } from '@notchwatch/workflow';
import { openWithoutWorkers, restore } from '../compatibility/recorded.ts';
import { event, registered, report, rerated } from '../support/events.ts';
import { eventually } from '../support/eventually.ts';
import { bookForTest, noonOn } from '../support/pipeline.ts';
import { openDesk, type Desk } from '../workflow/desk.ts';
import { webhookReceiver } from '../workflow/receivers.ts';

let desk: Desk;
beforeAll(async () => void (desk = await openDesk('2026-12-10')));
afterAll(() => desk.stop());

const reason = 'The wrong file.';
const undo = ({ loadId }: Pick<Receipt, 'loadId'>, who = desk.ann) =>
  who.post(`/loads/${loadId}/undo?wait=true`, { reason });
const send = (...events: unknown[]) => desk.book.send(...events);
const outcome = async (id: string) => (await desk.book.subject(id)).outcome;
const kinds = async (subjectId: string) => (await desk.book.alerts({ subjectId })).map(({ kind }) => kind);
const reasons = async (subjectId: string) =>
  (await desk.book.reviews({ subjectId })).map((review) => review.reason);
const verify = async () => expect(await desk.ada.get('/verification')).toMatchObject({ failures: [] });

describe('undoing a load', () => {
  test('takes back a mistyped default, resolves its alerts as raised in error, and tells whoever was told', async () => {
    const web = await webhookReceiver();
    const feed = {
      name: 'desk',
      channel: 'webhook',
      url: `${web.url}/desk`,
      route: { minSeverity: 'critical' },
    };
    const { id: feedId } = await desk.book.api.send<{ id: string }>('POST', '/feeds', feed);
    const told = (type: string) =>
      web
        .at('/desk')
        .flatMap(({ body }) => JSON.parse(body).data.items)
        .filter((item) => item.type === type);
    await desk.fund('U1');
    const wrong = await send(rerated('2026-12-02', 'Issuer U1', 'D'));
    const raised = await desk.book.alerts({ subjectId: 'U1' });
    expect(await reasons('U1')).toContain('alert');
    expect((await desk.vic.get(`/loads/${wrong.loadId}`)).alerts).toHaveLength(raised.length);
    await eventually(async () => told('alert.opened').length).toBeGreaterThan(0);

    expect((await undo(wrong, desk.vic)).status).toBe(403);
    expect((await undo(wrong, desk.loader)).status).toBe(403);
    expect((await desk.ann.post(`/loads/${wrong.loadId}/undo`, { reason: ' ' })).status).toBe(400);
    expect((await undo(wrong)).body).toMatchObject({ retracted: 1, subjects: ['U1'] });
    expect((await undo(wrong)).body).toMatchObject({ code: 'wrong-state' });

    expect(await outcome('U1')).toBe('AA(fp)');
    expect(await reasons('U1')).toEqual(['annual']);
    for (const { id } of raised)
      expect(await desk.vic.get(`/alerts/${id}`)).toMatchObject({
        status: 'resolved',
        resolution: 'raised-in-error',
      });
    const idsOf = (type: string) => new Set(told(type).map(({ id }) => id));
    await eventually(async () => idsOf('alert.cleared')).toEqual(idsOf('alert.opened'));
    expect(told('alert.cleared')[0].summary).toContain(
      `Raised in error. Ann retracted what it rested on: ${reason}`,
    );
    expect(await desk.vic.get(`/loads/${wrong.loadId}`)).toMatchObject({
      undoneBy: 'Ann',
      undoReason: reason,
    });
    await verify();
    await desk.ada.call('DELETE', `/feeds/${feedId}`);
    await web.down();
  });

  test('does not let a gap that was accepted on a mistyped rating hide a later fall', async () => {
    await desk.fund('U20');
    const wrong = await send(rerated('2026-12-02', 'Issuer U20', 'D'));
    await desk.ann.act('U20', { action: 'affirm', reason: 'The bond is being sold.' });
    expect(await kinds('U20')).not.toContain('scorecard-drift');
    await undo(wrong);
    await send(rerated('2026-12-03', 'Issuer U20', 'BBB'));
    expect(await kinds('U20')).toContain('scorecard-drift');
    await verify();
  });

  test('leaves a gap accepted when the remaining facts give the same outcome', async () => {
    await desk.fund('U21');
    await send(rerated('2026-12-02', 'Issuer U21', 'A+'));
    const wrong = await send(rerated('2026-12-03', 'Issuer U21', 'A'));
    await desk.ann.act('U21', { action: 'affirm', reason: 'The bond is being sold.' });
    await undo(wrong);
    expect(await outcome('U21')).toBe('A(fp)');
    expect(await kinds('U21')).not.toContain('scorecard-drift');
  });

  test('gives back the handling of an alert that the load made worse, unless it is still worse', async () => {
    await desk.fund('U22');
    await send(rerated('2026-12-02', 'Issuer U22', 'A'));
    const [{ id }] = await desk.book.alerts({ subjectId: 'U22', kind: 'scorecard-drift' });
    const status = async () => (await desk.vic.get(`/alerts/${id}`)).status;
    await desk.ann.handle(id, 'acknowledge');
    const wrong = await send(rerated('2026-12-03', 'Issuer U22', 'B'));
    expect(await status()).toBe('open');
    await undo(wrong);
    expect(await status()).toBe('acknowledged');

    await send(rerated('2026-12-04', 'Issuer U22', 'BBB'));
    await undo(await send(rerated('2026-12-05', 'Issuer U22', 'B')));
    expect(await status()).toBe('open');
    await verify();
  });

  test('gives back the alerts that the load cleared, with their notes, handling and age, and counts them once', async () => {
    await send(registered('U23', 'AA(fp)'), report('U23', '2026-11-30', [['Issuer U23', 'BB', 100]]));
    const [first, second] = await desk.book.alerts({ subjectId: 'U23' });
    await desk.ann.handle(first?.id ?? '', 'acknowledge', { note: 'Rang the manager.' });
    await desk.ann.handle(second?.id ?? '', 'snooze', { until: '2027-01-10', reason: 'Committee.' });
    const standing = async () => ({
      alerts: await desk.book.pipeline.database.query(
        `SELECT id, status, resolution, resolved_at, snoozed_until, handled_by, note_count, opened_at FROM alerts
         WHERE subject_id = 'U23' AND resolution IS DISTINCT FROM 'raised-in-error' ORDER BY id`,
      ),
      due: (await desk.book.reviews({ subjectId: 'U23' })).map(({ dueDate }) => dueDate),
    });
    const before = await standing();
    expect(before.alerts).toMatchObject([{ note_count: 1 }, { note_count: 1 }]);
    const wrong = await send(report('U23', '2026-12-01', [['Issuer U23', 'AA', 100]]));
    expect(await kinds('U23')).not.toContain('scorecard-drift');
    await undo(wrong);
    expect(await standing()).toEqual(before);
    await verify();
  });

  test('is not needed for a suspect report that an analyst vouches for', async () => {
    await send(registered('U24', 'AA(fp)'), report('U24', '2026-11-30', [['Issuer U24', 'BB', 1000]]));
    await send(report('U24', '2026-12-01', [['Issuer U24', 'AA', 3]]));
    expect(await kinds('U24')).toContain('scorecard-drift');
    const [doubt] = await desk.book.alerts({ subjectId: 'U24', kind: 'data-quality' });
    await desk.ann.handle(doubt?.id ?? '', 'resolve');
    await desk.restartOn('2026-12-10');
    await eventually(() => kinds('U24')).not.toContain('scorecard-drift');
    await verify();
  });

  test('of a default under a like name takes the waiting match off both names', async () => {
    await send(registered('U25'), report('U25', '2026-11-30', [['Osprey Marine Holdings', 'AA', 100]]));
    const wrong = await send(rerated('2026-12-02', 'Osprey Marine Hldgs Group', 'D'));
    const found = await desk.vic.get('/obligors?search=osprey');
    expect(found).toMatchObject({ items: [{ matchWaiting: true }], others: [{ matchWaiting: true }] });
    for (const { key } of [...found.items, ...found.others])
      expect((await desk.vic.get(`/obligors/${encodeURIComponent(key)}`)).proposedMatches).toMatchObject([
        { rating: 'D' },
      ]);
    await undo(wrong);
    expect((await desk.vic.get('/obligors?search=osprey')).items[0].matchWaiting).toBeUndefined();
  });

  test('says when a new report gives way to a higher revision, and can put it in force', async () => {
    const rated = (rating: string, revision = 0) =>
      report('U23', '2026-11-30', [['Issuer U23', rating, 100]], { revision });
    await send(registered('U23', 'AA(fp)'), rated('AA', 2));
    expect(await send(rated('A'))).toMatchObject({
      stored: 1,
      notInForce: 1,
      files: [
        { problems: [{ code: 'not-in-force', message: expect.stringContaining('higher revision (2)') }] },
      ],
    });
    expect(await outcome('U23')).toBe('AA(fp)');
    const { body } = await desk.loader.post('/events?replace=true&wait=true', rated('BBB'));
    expect(await outcome('U23')).toBe('BBB(fp)');
    await undo(body);
    expect(await outcome('U23')).toBe('AA(fp)');
  });

  test('leaves a fact that another load brought, until that is undone too', async () => {
    await desk.fund('U2');
    const cut = rerated('2026-12-02', 'Issuer U2', 'A');
    const [first, second] = [await send(cut), await send(cut)];
    expect((await undo(first)).body).toMatchObject({ retracted: 0, keptForOtherLoads: 1 });
    expect(await outcome('U2')).toBe('A(fp)');
    expect((await undo(second)).body).toMatchObject({ retracted: 1 });
    expect(await outcome('U2')).toBe('AA(fp)');

    expect(await send(cut)).toMatchObject({
      notInForce: 1,
      files: [
        { problems: [{ code: 'not-in-force', message: expect.stringMatching(/retracted.*--replace/) }] },
      ],
    });
    expect(await outcome('U2')).toBe('AA(fp)');
    expect((await desk.loader.post('/events?replace=true&wait=true', cut)).body).toMatchObject({
      restored: 1,
    });
    expect(await outcome('U2')).toBe('A(fp)');
    expect(await send(cut)).toMatchObject({ repeated: 1, notInForce: 0 });
  });

  test('takes a subject with no event left out of the book, and keeps its rating actions', async () => {
    const typo = await send(registered('U3', 'AA(fp)'), report('U3', '2026-11-30', [['Issuer U3', 'B', 1]]));
    expect(await kinds('U3')).toContain('scorecard-drift');
    await undo(typo);
    const inBook = async () => (await desk.book.subjects()).some(({ subjectId }) => subjectId === 'U3');
    expect([await inBook(), await kinds('U3'), await reasons('U3')]).toEqual([false, [], []]);

    await desk.fund('U3', { name: 'Meant after all' });
    expect([await inBook(), await outcome('U3')]).toEqual([true, 'AA(fp)']);
    const placed = await send(
      event('monitor.placed', '2026-12-01', { subjectId: 'U3', direction: 'negative' }),
    );
    expect((await undo(placed)).body).toMatchObject({ code: 'action-refused' });
    const mixed = await send(
      event('monitor.placed', '2026-12-02', { subjectId: 'U3', direction: 'developing' }),
      rerated('2026-12-02', 'Issuer U3', 'A'),
    );
    expect((await undo(mixed)).body).toMatchObject({ retracted: 1, keptRatingActions: 1 });
    expect(await desk.book.subject('U3')).toMatchObject({ outcome: 'AA(fp)', monitor: 'developing' });
  });

  test('ends an alert that outlasts its cause, and brings back one that the load cleared', async () => {
    const holding = (date: string, small: number) =>
      report('U4', date, [
        ['Large U4', 'AAA', 1000 - small],
        ...(small > 0 ? [['Small U4', 'AA', small] as const] : []),
      ]);
    await send(registered('U4'), holding('2026-10-31', 1), rerated('2026-11-20', 'Small U4', 'BB'));
    expect(await kinds('U4')).not.toContain('party-deterioration');
    const inflated = await send(holding('2026-11-30', 300));
    expect(await kinds('U4')).toContain('party-deterioration');
    await undo(inflated);
    expect(await kinds('U4')).not.toContain('party-deterioration');

    await send(holding('2026-11-29', 300));
    await send(holding('2026-12-01', 1));
    expect(await kinds('U4')).toContain('party-deterioration');
    const sold = await send(holding('2026-12-05', 0));
    expect(await kinds('U4')).not.toContain('party-deterioration');
    await undo(sold);
    expect(await kinds('U4')).toContain('party-deterioration');
  });

  test('ends a review that is kept for a significant change only if the load brought that change', async () => {
    const realigned = (date: string, issuer = 'Other U5') => report('U5', date, [[issuer, 'AA-', 100]]);
    await desk.fund('U5');
    const wrong = await send(realigned('2026-12-01'));
    expect(await kinds('U5')).toContain('significant-change');
    expect(await reasons('U5')).toContain('alert');
    await undo(wrong);
    expect([await kinds('U5'), await reasons('U5')]).toEqual([[], ['annual']]);

    const other = await send(rerated('2026-12-01', 'Issuer U5', 'AA+'));
    await send(realigned('2026-12-02', 'Third U5'));
    await send(realigned('2026-12-03', 'Third U5'));
    expect(await kinds('U5')).not.toContain('significant-change');
    await undo(other);
    expect(await reasons('U5')).toContain('alert');
  });

  test('takes back the rating that a registration passed on to holders', async () => {
    await send(
      registered('U6'),
      report('U6', '2026-11-30', [
        ['Harbor REIT', undefined, 1],
        ['Issuer U6', 'AA', 99],
      ]),
    );
    const unrated = async () => (await desk.book.subject('U6')).assessment.metrics.unratedShare;
    const reit = registered('U6-REIT', 'A', { name: 'Harbor REIT', methodology: 'ri-jreit' });
    const wrong = await send(reit);
    expect(await unrated()).toBe(0);
    await undo(wrong);
    expect(await unrated()).toBeCloseTo(0.01);
    await desk.ann.post('/events?replace=true&wait=true', reit);
    expect(await unrated()).toBe(0);
    await verify();
  });

  test('lets no program put a retracted judgement back unnoticed', async () => {
    await desk.fund('U7');
    await send(rerated('2026-12-01', 'Issuer U7', 'A'));
    const opinion = event('rating.changed', '2026-12-02', {
      issuer: 'Issuer U7',
      agency: 'analyst',
      rating: 'AA',
    });
    await undo((await desk.ann.post('/events?wait=true', opinion)).body);
    const again = await desk.loader.post('/events?replace=true&wait=true', opinion);
    expect(await kinds('U7')).toContain('automated-judgement');
    await undo(again.body);
    expect(await kinds('U7')).not.toContain('automated-judgement');
  });

  test('of adopted parameters takes an admin', async () => {
    const adoption = await send(
      event('parameters.adopted', '2026-12-10', { methodology: 'ri-sme-cdo', version: 'v2', overrides: {} }),
    );
    expect((await undo(adoption)).body).toMatchObject({ code: 'role-not-allowed' });
    expect((await undo(adoption, desk.ada)).body).toMatchObject({ retracted: 1 });
  });

  test('forgets the days on which only it had a rating change', async () => {
    const days = () =>
      desk.book.pipeline.database.query("SELECT date FROM rating_days WHERE agency = 'Fitch'");
    const change = (date: string, issuer: string) =>
      event('rating.changed', date, { issuer, agency: 'Fitch', rating: 'A' });
    await send(change('2026-12-01', 'One'));
    await undo(await send(change('2026-12-01', 'Two'), change('2026-12-02', 'Two')));
    expect(await days()).toEqual([{ date: '2026-12-01' }]);
  });
});

describe('facts dated ahead', () => {
  test('a report may be 45 days ahead, and a model portfolio more', async () => {
    const status = async (date: string, more = {}) => {
      const sent = report('A1', date, [['Issuer A1', 'AA', 1]]);
      return (await desk.loader.post('/events?dryRun=true', { ...sent, data: { ...sent.data, ...more } }))
        .status;
    };
    // 21 days to the end of December, and 24 of January.
    expect([await status('2027-01-24'), await status('2027-01-25')]).toEqual([200, 422]);
    expect(await status('2027-06-30', { model: true })).toBe(200);
  });

  test('others are noted, and those on record are listed and can be retracted one by one', async () => {
    await desk.fund('A2');
    const { files } = await send(rerated('2027-03-01', 'Issuer A2', 'A'));
    expect(files[0].problems).toMatchObject([
      { severity: 'warning', message: expect.stringContaining('effect on 2027-03-01') },
    ]);
    const { database } = desk.book.pipeline;
    const stored = {
      event: report('A2', '2062-11-30', [['Issuer A2', 'B', 1]]) as DomainEvent,
      source: 'old.csv',
    };
    await database.transaction((sql) =>
      appendEvents(sql, [stored], 'before the guard', noonOn('2026-12-01')),
    );

    const { items } = await desk.vic.get('/events/ahead');
    expect(items).toMatchObject([{ effectiveDate: '2062-11-30' }, { summary: 'Issuer A2, JCR, A' }]);
    for (const { sequence } of items)
      expect((await desk.ann.post(`/events/${sequence}/retract?wait=true`, { reason })).body).toMatchObject({
        retracted: 1,
      });
    expect((await desk.vic.get('/events/ahead')).items).toEqual([]);
    expect(await desk.vic.get(`/events/${items[0].sequence}`)).toHaveProperty('retractedAt');
    expect(await database.query("SELECT wake_on FROM subjects WHERE id = 'A2'")).toEqual([{ wake_on: null }]);
  });
});

describe('the original file', () => {
  test('is downloaded from an assessment, byte for byte, under a name that stays text', async () => {
    const csv =
      'fund_id,as_of,issuer,instrument_type,rating,market_value,maturity_date\r\nO1,2026-11-30,港銀行,bond,AA,5,2030-01-01\r\n';
    await send(registered('O1'));
    await desk.loader.post(`/uploads?wait=true&name=${encodeURIComponent('港 "a";.csv')}`, csv);
    const [file] = await desk.vic.get(`/assessments/${(await desk.book.subject('O1')).assessmentId}/files`);
    const { text, headers } = await desk.vic.call('GET', `/loads/${file.loadId}/files/${file.place}`);
    expect(text).toBe(csv);
    expect(headers.get('content-disposition')).toMatch(
      /^attachment; filename="_a_.csv"; filename\*=UTF-8''[%\da-f]+$/,
    );
    expect(await desk.vic.get(`/loads/${file.loadId}`)).toMatchObject({
      sender: 'token:loader',
      channel: 'API',
    });
  });

  test('is kept whole when it is larger than one part', async () => {
    const bytes = randomBytes(9 * 2 ** 20);
    const [packed, originals] = [await packFile(bytes), openOriginals(desk.book.pipeline.database)];
    await originals.add(packed);
    await originals.flush();
    expect((await loadOriginal(desk.book.pipeline.database, packed.sha256)).equals(bytes)).toBe(true);
  });
});

test('the book as known earlier still shows what was known then, and verify notices an event set aside by hand', async () => {
  await desk.fund('K1');
  const wrong = await send(
    rerated('2026-12-02', 'Issuer K1', 'A'),
    registered('K2'),
    report('K2', '2026-11-30', [['K', 'AAA', 1]]),
  );
  desk.book.turnTo('2026-12-12');
  await undo(wrong);
  const bookOn = async (asOf: string, view: string) =>
    (await desk.vic.get(`/book?asOf=${asOf}${view}`)).subjects
      .filter(({ subjectId }: { subjectId: string }) => subjectId.startsWith('K'))
      .map((subject: { name: string; outcome: string }) => `${subject.name} ${subject.outcome}`);
  expect(await bookOn('2026-12-11', '&view=known')).toEqual(['Fund K1 A(fp)', 'Fund K2 AAA(fp)']);
  expect(await bookOn('2026-12-12', '&view=known')).toEqual(['Fund K1 AA(fp)']);
  expect(await bookOn('2026-12-11', '')).toEqual(['Fund K1 AA(fp)']);
  await verify();

  await desk.book.pipeline.database.query(
    "INSERT INTO retractions SELECT sequence, 1, now() FROM events WHERE subject_id = 'K1' AND type = 'holdings.reported'",
  );
  expect((await desk.ada.get('/verification')).failures).toMatchObject([
    { problem: expect.stringContaining('set aside') },
  ]);
});

test('what 0.1.0 stored is listed as loads, and can be undone', async () => {
  const { databaseUrl } = await restore('0.1.0');
  // Before any worker starts, which would first simulate its deals again.
  const { api } = await openWithoutWorkers(databaseUrl);
  const loads = await api.list<LoadJson>('/loads');
  expect(loads.length).toBeGreaterThan(0);
  for (const { id } of loads) await api.send('POST', `/loads/${id}/undo`, { reason });
  const book = await bookForTest('2026-12-10', { databaseUrl });
  expect((await book.subjects()).filter(({ outcome: left }) => left !== null)).toEqual([]);
});
