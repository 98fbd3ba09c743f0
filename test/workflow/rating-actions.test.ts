import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { ROOT } from '../support/cli.ts';
import { event, moneyReport, registered, report, rerated } from '../support/events.ts';
import { openDesk, statusesOf, type Desk } from './desk.ts';

let desk: Desk;
beforeAll(async () => void (desk = await openDesk('2026-12-10')));
afterAll(() => desk.stop());

const reviewsOf = async (subjectId: string) =>
  (await desk.book.reviews({ subjectId })).map(({ reason, dueDate }) => `${reason} ${dueDate}`);
const ratingOf = async (subjectId: string) => (await desk.book.subject(subjectId)).assignedRating;
const BOOK = 'subject_id,methodology,assigned_rating,last_review_date,owner\n';

describe('rating actions', () => {
  test('a filing and a downgrade raise an alert; Monitor, then the review, leaves the next one due in a year', async () => {
    const { ann, loader, book } = desk;
    await ann.post('/uploads?wait=true', `${BOOK}S1,jcr-fund,AA(fp),2026-02-02,Ann\n`);
    await loader.post(
      '/uploads?wait=true',
      'fund_id,as_of,issuer,instrument_type,rating,market_value,maturity_date\nS1,2026-11-30,Sorrel Bank,bond,AA,100,2030-01-31\n',
    );
    await loader.post(
      '/uploads?wait=true',
      'date,agency,issuer,rating,watch\n2026-12-09,JCR,Sorrel Bank,BBB,\n',
    );
    expect(await book.alerts({ subjectId: 'S1', kind: 'scorecard-drift' })).toMatchObject([
      { severity: 'critical', recommendedRating: 'BBB(fp)', owner: 'Ann' },
    ]);
    expect(await reviewsOf('S1')).toEqual(['alert 2026-12-17', 'annual 2027-02-02']);

    const placed = await ann.act('S1', {
      action: 'place-monitor',
      direction: 'negative',
      reason: 'Awaiting the manager.',
    });
    expect(placed.body).toMatchObject({
      summary: 'Placed on Monitor: #AA(fp)/Negative.',
      completedReviews: [],
    });
    const [review] = await book.reviews({ subjectId: 'S1' });
    const { assessmentId } = await book.subject('S1');
    const done = await ann.act('S1', { action: 'downgrade', rating: 'BBB(fp)', reviewId: review.id });
    expect(done.body.completedReviews).toHaveLength(2);
    expect(await reviewsOf('S1')).toEqual(['annual 2027-12-10']);
    expect(await book.alerts({ subjectId: 'S1' })).toEqual([]);
    expect(await book.subject('S1')).toMatchObject({ assignedRating: 'BBB(fp)', monitor: null });
    expect(await ann.get(`/reviews/${review.id}`)).toMatchObject({
      status: 'closed',
      closedBy: 'Ann',
      conclusion: 'Downgraded from AA(fp) to BBB(fp).',
    });
    expect((await ann.get('/rating-actions?subjectId=S1')).items).toMatchObject([
      {
        action: 'downgrade',
        by: 'Ann',
        effectiveDate: '2026-12-10',
        assessmentId,
        reason: 'In line with the indicated outcome.',
      },
      { action: 'place-monitor', by: 'Ann', assessmentId, reason: 'Awaiting the manager.' },
    ]);
  });

  test('a review may end with the rating on Monitor, either way round', async () => {
    const { ann, book } = desk;
    for (const id of ['M1', 'M2']) await desk.fund(id);
    await book.send(rerated('2026-12-09', 'Issuer M1', 'BBB'), rerated('2026-12-09', 'Issuer M2', 'BBB'));
    const monitor = { action: 'place-monitor', direction: 'negative', reason: 'A sale is planned.' };
    await ann.act('M1', { ...monitor, reviewId: (await book.reviews({ subjectId: 'M1' }))[0].id });
    await ann.act('M2', monitor);
    await ann.act('M2', { action: 'affirm', keepMonitor: true, reason: 'A sale is planned.' });
    for (const subjectId of ['M1', 'M2']) {
      expect(await reviewsOf(subjectId)).toEqual(['annual 2027-12-10']);
      expect(await book.subject(subjectId)).toMatchObject({ assignedRating: 'AA(fp)', monitor: 'negative' });
      expect(await book.alerts({ subjectId })).toMatchObject([{ details: { trigger: 'placed' } }]);
    }
    const [first] = await book.reviews({ subjectId: 'M1', status: 'closed', reason: 'alert' });
    await book.send(rerated('2026-12-10', 'Issuer M1', 'BB'));
    expect(await reviewsOf('M1')).toEqual(['alert 2026-12-17', 'annual 2027-12-10']);
    expect(await ann.get(`/reviews/${first.id}`)).toMatchObject({ status: 'closed', closedBy: 'Ann' });
  });

  test('a gap needs a reason, and then is the baseline for drift', async () => {
    const { ann, book } = desk;
    await desk.fund('G1');
    await book.send(rerated('2026-12-02', 'Issuer G1', 'A'));
    expect(await ann.act('G1', { action: 'affirm' })).toMatchObject({
      status: 422,
      body: { error: expect.stringContaining('indicated A(fp)') },
    });
    await ann.act('G1', { action: 'affirm', reason: 'The bond is being sold.' });
    expect(await book.alerts({ subjectId: 'G1' })).toEqual([]);
    await book.send(rerated('2026-12-10', 'Issuer G1', 'BBB'));
    expect(await book.alerts({ subjectId: 'G1' })).toMatchObject([
      { kind: 'party-deterioration', details: { from: 'AA', to: 'BBB' } },
      { kind: 'scorecard-drift', details: { steps: 1 } },
    ]);
  });

  test('affirming through a gate needs a reason, although the scorecard agrees', async () => {
    await desk.book.send(
      registered('G2', 'Aaa-mf', { methodology: 'moodys-mmf' }),
      moneyReport('G2', '2026-11-30'),
      event('redemptions.restricted', '2026-12-01', { subjectId: 'G2', kind: 'gate' }),
    );
    const { outcome } = await desk.book.subject('G2');
    const refused = await desk.ann.act('G2', {
      action: outcome === 'Aaa-mf' ? 'affirm' : 'downgrade',
      rating: outcome,
    });
    expect(refused.body.error).toContain('recommended B-mf');
  });

  test('what does not fit the standing is refused, and leaves no trace', async () => {
    await desk.fund('V1');
    const reason = 'Because.';
    for (const [request, status, error] of [
      [{ action: 'upgrade', rating: 'A(fp)', reason }, 422, 'is a downgrade'],
      [{ action: 'downgrade', rating: 'AA(fp)', reason }, 422, 'is an affirmation'],
      [{ action: 'downgrade', rating: 'Aa-mf', reason }, 422, 'not on the jcr-fund scale'],
      [{ action: 'assign', rating: 'AA(fp)' }, 422, 'already rated'],
      [{ action: 'affirm', trancheId: 'A' }, 422, 'no tranche A'],
      [{ action: 'remove-monitor', reason }, 422, 'not on Monitor'],
      [{ action: 'place-monitor', reason }, 422, 'direction'],
      [{ action: 'withdraw' }, 422, 'reason'],
      [{ action: 'withdraw', rating: 'A(fp)', reason }, 422, 'does not go with'],
      [{ action: 'affirm', by: 'Ben' }, 400, 'by'],
      [{ action: 'affirm', reviewId: '999999' }, 409, 'not open'],
      [{ action: 'affirm', assessmentId: '999999' }, 409, 'is in force'],
      [{ action: 'affirm', ratingVersion: 'old' }, 409, 'has changed'],
    ] as const) {
      expect(await desk.ann.act('V1', request)).toMatchObject({
        status,
        body: { error: expect.stringContaining(error) },
      });
    }
    expect((await desk.ann.get('/rating-actions?subjectId=V1')).total).toBe(0);
  });

  test('of two people acting at once, one gets a conflict', async () => {
    await desk.fund('C1');
    const { assessmentId, ratingVersion } = await desk.book.subject('C1');
    const seen = { assessmentId, ratingVersion, action: 'downgrade', reason: 'Judgement.' };
    const answers = await Promise.all([
      desk.ann.post('/subjects/C1/actions', { ...seen, rating: 'A(fp)' }),
      desk.ben.post('/subjects/C1/actions', { ...seen, rating: 'BBB(fp)' }),
    ]);
    expect(statusesOf(answers)).toEqual([200, 409]);
    expect(await ratingOf('C1')).toBe(answers[0].status === 200 ? 'A(fp)' : 'BBB(fp)');
  });

  test('actions on one day apply in the order taken', async () => {
    const { ann, book } = desk;
    await desk.fund('O1');
    const monitor = { action: 'place-monitor', direction: 'developing', reason: 'A merger.' };
    for (const request of [monitor, { action: 'remove-monitor', reason: 'Called off.' }, monitor])
      await ann.act('O1', request);
    expect((await book.subject('O1')).monitor).toBe('developing');
    await ann.act('O1', { action: 'withdraw', reason: 'At its request.' });
    expect([await ratingOf('O1'), await reviewsOf('O1'), await book.alerts({ subjectId: 'O1' })]).toEqual([
      null,
      [],
      [],
    ]);
    await ann.act('O1', { action: 'assign', rating: 'AA(fp)' });
    expect([await ratingOf('O1'), await reviewsOf('O1')]).toEqual(['AA(fp)', ['annual 2027-12-10']]);
  });

  test("a preliminary rating's fund launches, and only a final rating ends that review", async () => {
    const { ann, book } = desk;
    await book.send(registered('P1'));
    await ann.act('P1', {
      action: 'assign',
      rating: 'AA(fp)',
      preliminary: true,
      reason: 'On the model portfolio.',
    });
    await book.send(report('P1', '2026-12-10', [['Issuer P1', 'AA', 100]]));
    const [launch] = await book.reviews({ subjectId: 'P1', reason: 'launch' });
    expect(launch.dueDate).toBe('2027-01-09');
    expect((await ann.act('P1', { action: 'affirm', reviewId: launch.id })).status).toBe(422);
    await ann.act('P1', { action: 'assign', rating: 'AA(fp)', reviewId: launch.id });
    expect(await reviewsOf('P1')).toEqual(['annual 2027-12-10']);
  });

  test('a deal is rated by tranche, and its clock restarts when every tranche has been reviewed', async () => {
    const { ann, book } = desk;
    const files = ['terms.yaml', 'tape.csv'].map((name) => ({
      name,
      read: () => readFile(join(ROOT, 'examples/sme-cdo', name)),
    }));
    await book.pipeline.ingestion.files(files, {}, { wait: true });
    await book.send(
      Object.entries({ A: 'AAA', B: 'AA', C: 'A' }).map(([trancheId, rating]) =>
        event('rating.assigned', '2026-06-30', { subjectId: 'SME-1', trancheId, rating }),
      ),
    );
    const act = (request: object) => ann.act('SME-1', { reason: 'Judgement.', ...request });
    const annual = async () =>
      (await book.reviews({ subjectId: 'SME-1', reason: 'annual' })).map(({ dueDate }) => dueDate);
    const standing = async () =>
      (await book.subject('SME-1')).ratings.map(({ trancheId, rating, monitor }) =>
        [trancheId, rating, monitor?.direction].filter(Boolean).join(' '),
      );

    expect((await act({ action: 'downgrade', rating: 'BBB' })).body.error).toContain('by tranche');
    await act({ action: 'downgrade', trancheId: 'C', rating: 'BBB' });
    await act({ action: 'place-monitor', trancheId: 'B', direction: 'negative' });
    expect([await standing(), await annual()]).toEqual([['A AAA', 'B AA negative', 'C BBB'], ['2027-06-30']]);
    await act({ action: 'affirm' });
    expect([await standing(), await annual()]).toEqual([['A AAA', 'B AA', 'C BBB'], ['2027-12-10']]);
    await act({ action: 'withdraw', trancheId: 'C' });
    expect(await standing()).toEqual(['A AAA', 'B AA', 'C']);
  });

  test('if any part of an action fails, none of it is stored', async () => {
    const { ann, book } = desk;
    await desk.fund('T1');
    await book.send(rerated('2026-12-09', 'Issuer T1', 'BBB'));
    const state = async () => [
      await ratingOf('T1'),
      await reviewsOf('T1'),
      await book.alerts({ subjectId: 'T1' }),
      await ann.get('/events?subjectId=T1'),
    ];
    const before = await state();
    const { database } = book.pipeline;
    await database.query(
      `ALTER TABLE audit_trail ADD CONSTRAINT fault CHECK (type <> 'review.completed') NOT VALID`,
    );
    const failed = await ann.act('T1', { action: 'downgrade', rating: 'BBB(fp)' });
    await database.query('ALTER TABLE audit_trail DROP CONSTRAINT fault');
    expect(failed.status).toBe(500);
    expect(await state()).toEqual(before);
  });
});

describe('rating decisions that come as events or files', () => {
  const assigned = (subjectId: string, more = {}) =>
    event('rating.assigned', '2026-12-09', { subjectId, rating: 'A(fp)', ...more });

  test('an ingest-only token sends facts, and decides nothing', async () => {
    const { loader } = desk;
    await desk.fund('I1');
    for (const decision of [
      assigned('I1'),
      event('rating.withdrawn', '2026-12-09', { subjectId: 'I1' }),
      event('monitor.placed', '2099-01-01', { subjectId: 'I1', direction: 'negative' }),
      registered('I1', 'A(fp)'),
      registered('I1', 'AA(fp)', { indicatedOutcome: 'BBB(fp)' }),
      registered('I1', undefined, { lastReviewDate: '2026-12-01' }),
      { ...registered('I1', 'AA(fp)'), effectiveDate: '2027-06-01' },
      registered('I2', 'AAA(fp)'),
    ]) {
      expect(await loader.post('/events', decision)).toMatchObject({
        status: 422,
        text: expect.stringContaining('takes an analyst'),
      });
    }
    expect((await loader.post('/uploads', `${BOOK}I2,jcr-fund,AAA(fp),2026-02-02,\n`)).status).toBe(422);
    const facts = [
      registered('I3'),
      registered('I1', 'AA(fp)', { owner: 'Ben' }),
      rerated('2026-12-09', 'Issuer I1', 'AA-'),
    ];
    expect((await loader.post('/events?wait=true', facts)).body.stored).toBe(3);
    expect([await ratingOf('I1'), await reviewsOf('I1')]).toEqual(['AA(fp)', ['annual 2027-01-15']]);
  });

  test('only an admin adopts parameters', async () => {
    const adoption = event('parameters.adopted', '2026-12-10', {
      methodology: 'jcr-fund',
      version: 'ours',
      overrides: {},
    });
    const statuses = [];
    for (const sender of [desk.loader, desk.ann, desk.ada])
      statuses.push((await sender.post('/events?dryRun=true', adoption)).status);
    expect(statuses).toEqual([422, 422, 200]);
  });

  test("an analyst's are recorded as theirs, whatever the event or its file is called", async () => {
    const { ann } = desk;
    await desk.fund('I4');
    for (const claim of [{ by: 'Ben' }, { approvedBy: 'Ben' }, { assessmentId: '1' }])
      expect((await ann.post('/events', assigned('I4', claim))).status).toBe(422);
    expect((await ann.post('/uploads?name=Ben', assigned('I4'))).status).toBe(200);
    expect((await ann.get('/rating-actions?subjectId=I4')).items).toMatchObject([
      { by: 'Ann', rating: 'A(fp)' },
    ]);
  });
});

describe('approval by a second person', () => {
  beforeAll(() => desk.ada.call('PATCH', '/settings', { requireApproval: true }));
  const downgrade = { action: 'downgrade', rating: 'A(fp)', reason: 'Weak controls.' };

  test('an action waits for someone else, and records both', async () => {
    const { ann, ben, book } = desk;
    await desk.fund('A1');
    const proposed = await ann.act('A1', downgrade);
    expect(proposed).toMatchObject({ status: 202, body: { status: 'pending' } });
    expect(await ratingOf('A1')).toBe('AA(fp)');
    const approve = `/approvals/${proposed.body.approval.id}/approve`;
    const program = await desk.member('script', 'admin', false);
    expect([
      (await ann.post(approve)).status,
      (await program.post(approve)).status,
      (await program.act('A1', downgrade)).status,
    ]).toEqual([403, 403, 403]);

    const answers = await Promise.all([ben.post(approve), ben.post(approve)]);
    expect(statusesOf(answers)).toEqual([200, 409]);
    expect([await ratingOf('A1'), await reviewsOf('A1')]).toEqual(['A(fp)', ['annual 2027-12-10']]);
    expect(await book.api.list('/rating-actions', { subjectId: 'A1' })).toMatchObject([
      { by: 'Ann', approvedBy: 'Ben' },
    ]);
  });

  test('a proposal whose assessment has been overtaken cannot be approved, only rejected', async () => {
    const { ann, ben, book } = desk;
    await desk.fund('A2');
    const { id } = (await ann.act('A2', downgrade)).body.approval;
    expect((await ben.get('/approvals?subjectId=A2')).items).toMatchObject([{ stale: false }]);
    await book.send(rerated('2026-12-10', 'Issuer A2', 'BB'));
    expect((await ben.post(`/approvals/${id}/approve`)).status).toBe(409);
    expect((await ben.get('/approvals?subjectId=A2')).items).toMatchObject([
      { status: 'pending', stale: true },
    ]);
    expect((await ben.post(`/approvals/${id}/reject`, { note: 'Look again.' })).body.status).toBe('rejected');
    expect(await ratingOf('A2')).toBe('AA(fp)');
  });

  test('no file gets round it, and an admin can still load an existing book', async () => {
    const { ann, ada } = desk;
    await desk.fund('A3');
    const action = event('rating.assigned', '2026-12-10', { subjectId: 'A3', rating: 'A(fp)' });
    for (const person of [ann, ada]) {
      for (const body of [
        action,
        `${BOOK}A3,jcr-fund,A(fp),2026-12-01,\n`,
        `${BOOK}A3,jcr-fund,AA(fp),2026-12-01,\n`,
      ])
        expect(await person.post('/uploads', body)).toMatchObject({
          status: 422,
          text: expect.stringContaining('second person'),
        });
    }
    const loaded = `${BOOK}A4,jcr-fund,A(fp),2026-03-31,Ben\n`;
    expect((await ann.post('/uploads', loaded)).status).toBe(422);
    expect((await ada.post('/uploads?wait=true', loaded)).body.stored).toBe(1);
    expect((await ann.post('/uploads', loaded)).body).toMatchObject({ accepted: true, repeated: 1 });
    expect([await ratingOf('A4'), await reviewsOf('A4')]).toEqual(['A(fp)', ['annual 2027-03-31']]);
  });
});
