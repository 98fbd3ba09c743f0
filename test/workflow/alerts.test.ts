import type { AlertGroupJson } from '@notchwatch/api';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { event, moneyReport, registered, report, rerated } from '../support/events.ts';
import { openDesk, statusesOf, type Desk } from './desk.ts';

let desk: Desk;
beforeAll(async () => void (desk = await openDesk('2026-12-10')));
afterAll(() => desk.stop());

/** A fund whose only issuer has fallen to this rating, and its drift alert. */
async function drifting(id: string, rating = 'A', more = {}) {
  await desk.fund(id, more);
  await desk.book.send(rerated('2026-12-01', `Issuer ${id}`, rating));
  return (await desk.book.alerts({ subjectId: id, kind: 'scorecard-drift' }))[0].id;
}
const alert = (id: string) => desk.vic.get(`/alerts/${id}`);
const notesOf = async (id: string) =>
  (await alert(id)).history.flatMap(({ note }: { note?: string }) => note ?? []);

describe('handling alerts', () => {
  test.each([
    ['acknowledge', 'acknowledged', { note: 'Seen.' }],
    ['resolve', 'resolved', { note: 'Seen.' }],
    ['snooze', 'snoozed', { until: '2027-06-01', reason: 'Seen.' }],
  ])(
    'after "%s", it reopens only when worse than it was then, with its owner and notes',
    async (operation, status, body) => {
      const id = await drifting(operation, 'BBB');
      const move = (date: string, rating: string) =>
        desk.book.send(rerated(date, `Issuer ${operation}`, rating));
      await desk.ann.handle(id, 'assign', { owner: 'Ben' });
      await desk.ben.handle(id, operation, body);
      await move('2026-12-02', 'A');
      await move('2026-12-03', 'BBB');
      expect(await alert(id)).toMatchObject({ status, holds: true, handledBy: 'Ben' });
      await move('2026-12-04', 'BB');
      const reopened = await alert(id);
      expect(reopened).toMatchObject({ status: 'open', owner: 'Ben', noteCount: 1 });
      expect([reopened.handledBy, reopened.snoozedUntil, reopened.resolvedAt]).toEqual([
        undefined,
        undefined,
        undefined,
      ]);
      expect(await notesOf(id)).toEqual(['Seen.']);
      expect(
        await desk.book.alerts({ subjectId: operation, kind: 'scorecard-drift', status: 'all' }),
      ).toHaveLength(1);
    },
  );

  test('two people editing at once get a conflict, and comments never do', async () => {
    const id = await drifting('H1');
    const { version } = await alert(id);
    const answers = await Promise.all([
      desk.ann.post(`/alerts/${id}/assign`, { version, owner: 'Ann' }),
      desk.ben.post(`/alerts/${id}/assign`, { version, owner: 'Ben' }),
    ]);
    expect(statusesOf(answers)).toEqual([200, 409]);
    expect((await alert(id)).owner).toBe(answers[0].status === 200 ? 'Ann' : 'Ben');
    await Promise.all(['One.', 'Two.'].map((note) => desk.ann.post(`/alerts/${id}/comment`, { note })));
    expect((await notesOf(id)).sort()).toEqual(['One.', 'Two.']);

    const [review] = await desk.book.reviews({ subjectId: 'H1' });
    const give = (owner: string) =>
      desk.ann.call('PATCH', `/reviews/${review.id}`, { version: review.version, owner });
    expect([(await give('Ben')).body.owner, (await give('Ann')).status]).toEqual(['Ben', 409]);
  });

  test('a snooze needs a reason and a later date; resolving by hand leaves the review owed', async () => {
    const id = await drifting('H2', 'BBB');
    expect((await desk.ann.handle(id, 'snooze', { until: '2026-12-20' })).status).toBe(400);
    expect((await desk.ann.handle(id, 'snooze', { until: '2026-12-10', reason: 'Later.' })).status).toBe(422);
    for (const open of await desk.book.alerts({ subjectId: 'H2' })) await desk.ann.handle(open.id, 'resolve');
    await desk.book.send(rerated('2026-12-02', 'Issuer H2', 'BBB+'));
    expect(await desk.book.reviews({ subjectId: 'H2', reason: 'alert' })).toHaveLength(1);
    expect((await desk.ann.handle(id, 'reopen')).body.status).toBe('open');
  });

  test('a group is counted, and is acknowledged all together or not at all', async () => {
    const ids = ['R1', 'R2', 'R3'];
    await desk.book.send(
      ids.flatMap((id) => [registered(id, 'AA(fp)'), report(id, '2026-11-30', [['Rowan Bank', 'AA', 100]])]),
    );
    await desk.book.send(rerated('2026-12-02', 'Rowan Bank', 'BBB'));
    const groups = (await desk.book.api.list<AlertGroupJson>('/alert-groups')).filter(
      ({ name }) => name === 'Rowan Bank',
    );
    // Each fund has the bank's fall, its own drift, and a recommendation of Monitor.
    expect(groups).toMatchObject([{ name: 'Rowan Bank', alerts: 9, subjects: 3, severity: 'critical' }]);
    const seen = async () =>
      (await desk.book.alerts({ group: groups[0].key })).map(({ id, version }) => ({ id, version }));
    const acknowledged = () => desk.book.alerts({ group: groups[0].key, status: 'acknowledged' });
    const before = await seen();
    await desk.ben.handle(before[5].id, 'assign', { owner: 'Ben' });
    expect(
      (await desk.ann.post('/alerts/operations', { operation: 'acknowledge', alerts: before })).status,
    ).toBe(409);
    expect(await acknowledged()).toEqual([]);
    await desk.ann.post('/alerts/operations', { operation: 'acknowledge', alerts: await seen() });
    expect(await acknowledged()).toHaveLength(9);
  });

  test('a gate mutes drift on the same fund, and says so', async () => {
    await desk.book.send(
      registered('X1', 'A-mf', { methodology: 'moodys-mmf' }),
      moneyReport('X1', '2026-11-30'),
      event('redemptions.restricted', '2026-12-01', { subjectId: 'X1', kind: 'gate' }),
    );
    expect(await desk.book.alerts({ muted: true })).toMatchObject([
      {
        subjectId: 'X1',
        kind: 'scorecard-drift',
        mutedBy: 'redemption-gate',
        summary: expect.stringContaining('Muted'),
      },
    ]);
  });

  test('the list sorts by severity, and filters by owner and by text taken literally', async () => {
    await drifting('L1', 'BBB', { owner: 'Lee_1', name: '100% Income' });
    await drifting('L2', 'AAA', { owner: 'Lee_1' });
    const given = await drifting('L3', 'A', { owner: 'LeeX1' });
    const subjects = async (query: string) =>
      (await desk.vic.get(`/alerts?kind=scorecard-drift&${query}`)).items.map(
        ({ subjectId }: { subjectId: string }) => subjectId,
      );
    expect(await subjects('owner=lee_1')).toEqual(['L2', 'L1']);
    await desk.ann.handle(given, 'assign', { owner: 'Lee_1' });
    expect(await subjects('owner=LeeX1')).toEqual([]);
    expect(await subjects('owner=Lee_1&sort=severity')).toEqual(['L1', 'L3', 'L2']);
    expect(await subjects('owner=Lee_1&sort=severity&limit=1&offset=1')).toEqual(['L3']);
    expect(await subjects('search=%25')).toEqual(['L1']);
  });
});

describe('the calendar, with the services down in between', () => {
  const reviewsOf = async (subjectId: string) =>
    (await desk.book.reviews({ subjectId })).map(
      ({ reason, dueDate, overdue }) => `${reason} ${dueDate}${overdue ? ' overdue' : ''}`,
    );
  const announced = async (subjectId: string) =>
    (await desk.vic.get(`/audit?subjectId=${subjectId}&type=review.due,review.overdue`)).items.map(
      ({ type }: { type: string }) => type,
    );

  test('snoozes end, Monitors grow long and reviews fall due', async () => {
    const [short, long] = [await drifting('K1'), await drifting('K2')];
    await desk.ann.handle(short, 'snooze', { until: '2026-12-20', reason: 'Until the sale.' });
    await desk.ann.handle(long, 'snooze', { until: '2027-03-11', reason: 'Until the audit.' });
    await desk.fund('K3', { lastReviewDate: '2026-03-10', reportEveryMonths: 0 });
    await desk.ann.act('K3', { action: 'place-monitor', direction: 'developing', reason: 'A merger.' });

    // 10 December and 90 days is 10 March.
    await desk.restartOn('2027-03-10');
    expect([(await alert(short)).status, (await alert(long)).status]).toEqual(['open', 'snoozed']);
    expect(await reviewsOf('K1')).toEqual(['annual 2027-01-15 overdue']);
    expect(await reviewsOf('K3')).toEqual(['annual 2027-03-10', 'long-monitor 2027-04-09']);
    expect([await announced('K1'), await announced('K3')]).toEqual([['review.overdue'], ['review.due']]);

    await desk.restartOn('2027-03-11');
    expect((await alert(long)).status).toBe('open');
    expect([await announced('K1'), await announced('K3')]).toEqual([
      ['review.overdue'],
      ['review.overdue', 'review.due'],
    ]);
    await desk.ann.act('K3', { action: 'affirm', keepMonitor: true });
    // Twelve months, which across 29 February 2028 are 366 days.
    expect(await desk.book.reviews({ subjectId: 'K3' })).toMatchObject([
      { dueDate: '2028-03-11', daysLeft: 366 },
    ]);
  });

  test('a review on 29 February is next due on 28 February, and overdue on 1 March', async () => {
    await desk.fund('K4', { reportEveryMonths: 0 });
    await desk.restartOn('2028-02-29');
    await desk.ann.act('K4', { action: 'affirm' });
    await desk.restartOn('2029-02-28');
    expect(await reviewsOf('K4')).toEqual(['annual 2029-02-28']);
    await desk.restartOn('2029-03-01');
    expect(await reviewsOf('K4')).toEqual(['annual 2029-02-28 overdue']);
    expect(await desk.book.reviews({ subjectId: 'K4', overdue: false })).toEqual([]);
  });
});
