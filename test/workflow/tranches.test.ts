import Papa from 'papaparse';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { notchwatch } from '../support/cli.ts';
import { event, moneyReport, registered } from '../support/events.ts';
import { souringDeal } from '../support/tranched-deal.ts';
import { openDesk, type Desk } from './desk.ts';

let desk: Desk;
beforeAll(async () => {
  desk = await openDesk('2026-12-10');
  await desk.book.send(['D1', 'D2', 'D3'].flatMap((id) => souringDeal(id, '2026-11-30')));
});
afterAll(() => desk.stop());

const reason = 'Defaults are high.';
const affirm = (trancheId: string) => ({ trancheId, action: 'affirm' });
const cut = (trancheId: string, rating: string) => ({ trancheId, action: 'downgrade', rating });
const ratingsOf = async (id: string) =>
  (await desk.book.subject(id)).ratings.map(({ trancheId, rating, monitor }) =>
    [trancheId, rating, monitor?.direction].filter(Boolean).join(' '),
  );
const packOf = async (id: string) =>
  (await desk.vic.call('GET', `/subjects/${id}/pack`)).text.replace(/<[^>]*>/g, ' ').replace(/\s+/g, ' ');

const exported = async (path: string) =>
  Papa.parse((await desk.vic.call('GET', `${path}&format=plain-csv`)).text, {
    header: true,
    skipEmptyLines: true,
  }).data;

test('exports show a breach, a gate and the lack of a report, as the pages do', async () => {
  await desk.book.send(
    souringDeal('NEW', '2026-11-30').slice(0, 1),
    registered('CASH', 'Aaa-mf', { methodology: 'moodys-mmf' }),
    moneyReport('CASH', '2026-11-30'),
    event('redemptions.restricted', '2026-12-01', {
      subjectId: 'CASH',
      kind: 'gate',
      expectedRecovery: 0.97,
    }),
  );
  const breached = { 'Least headroom': 'Breached', 'Report date': '2026-11-30' };
  expect(await exported('/subjects?search=D1')).toMatchObject([breached, breached, breached]);
  expect(await exported('/reviews?subjectId=D1&reason=annual')).toMatchObject([
    { 'Needs attention': 'Breach' },
  ]);
  for (const path of ['/subjects?search=CASH', '/reviews?subjectId=CASH&reason=annual'])
    expect(await exported(path)).toMatchObject([
      { 'Recommended rating': 'B-mf', 'Needs attention': 'Gated' },
    ]);
  expect(await desk.vic.get('/subjects/NEW')).toMatchObject({ asOf: '2025-12-31', reportDate: null });
});

test.each<[object, string]>([
  [{ tranches: [affirm('A'), cut('B', 'A')] }, 'This leaves out C.'],
  [{ tranches: [affirm('A'), cut('B', 'A'), cut('C', 'Baa')] }, 'Tranche C: Baa is not on the jcr-sf scale'],
  [{ tranches: [affirm('A'), cut('B', 'A'), cut('C', 'B'), affirm('B')] }, 'Tranche B is named twice.'],
  [{ tranches: [affirm('A'), cut('B', 'A'), cut('Z', 'B')] }, 'It has no tranche Z.'],
  [{ tranches: ['A', 'B', 'C'].map(affirm), reason: undefined }, 'so it needs a reason'],
  [{ tranches: ['A', 'B', 'C'].map(affirm), trancheId: 'A' }, '"trancheId" belongs in each'],
  [{ tranches: [affirm('A'), affirm('B'), cut('C', 'B')], action: 'affirm' }, 'the action is downgrade'],
  [{}, 'action: give one'],
])('a fault in one part refuses the whole: %j', async (request, error) => {
  expect((await desk.ann.act('D1', { reason, ...request })).body.error).toContain(error);
  expect(await ratingsOf('D1')).toEqual(['A AAA', 'B AAA', 'C AAA']);
});

test('a tranche that is only put on Monitor keeps its drift alert, and the review stays owed', async () => {
  const tranches = [
    affirm('A'),
    cut('B', 'A'),
    { trancheId: 'C', action: 'place-monitor', direction: 'negative' },
  ];
  await desk.ann.act('D1', { reason, tranches });
  expect(await ratingsOf('D1')).toEqual(['A AAA', 'B A', 'C AAA negative']);
  expect(await desk.book.alerts({ subjectId: 'D1', kind: 'scorecard-drift' })).toMatchObject([
    { trancheId: 'C' },
  ]);
  expect(await desk.book.reviews({ subjectId: 'D1', reason: 'annual' })).toMatchObject([
    { dueDate: '2026-12-31' },
  ]);
  expect(await packOf('D1')).toMatch(
    /Decision Action and rating .*The last action, on 2026-12-10: .*By Ann\./,
  );
});

test('the command affirms the others, and with a withdrawal among them it ends a Monitor on the deal', async () => {
  await desk.ann.act('D2', { action: 'place-monitor', direction: 'negative', reason });
  const flags = ['--set', 'B=A', '--set', 'C=withdraw', '--reason', reason];
  const { stdout } = await notchwatch([
    'rate',
    'D2',
    ...flags,
    '--url',
    desk.url(),
    '--token',
    desk.ann.token,
  ]);
  expect(stdout).toContain(
    'Tranche A: Affirmed AAA. Tranche B: Downgraded from AAA to A. Tranche C: Withdrew AAA.',
  );
  expect(await ratingsOf('D2')).toEqual(['A AAA', 'B A', 'C']);
  expect(await desk.book.reviews({ subjectId: 'D2' })).toMatchObject([{ dueDate: '2027-12-10' }]);
});

test('a change to any tranche spoils a proposal, and a decided pack lasts until the next review is near', async () => {
  await desk.ada.call('PATCH', '/settings', { requireApproval: true });
  const propose = async (request: object) => (await desk.ann.act('D3', { reason, ...request })).body.approval;
  const approve = ({ id }: { id: string }) => desk.ben.post(`/approvals/${id}/approve`);
  const whole = await propose({ tranches: [affirm('A'), cut('B', 'A'), cut('C', 'B')] });
  expect(whole.request.action).toBe('downgrade');
  const preview = await desk.ann.post('/subjects/D3/actions/preview', whole.request);
  expect(whole.preview).toEqual(preview.body);
  expect((await exported('/approvals?subjectId=D3'))[1]).toMatchObject({
    Tranche: 'B',
    'Departs from the recommendation': 'Yes',
  });
  await approve(await propose(cut('C', 'BBB')));
  expect((await approve(whole)).status).toBe(409);
  expect(await ratingsOf('D3')).toEqual(['A AAA', 'B AAA', 'C BBB']);

  desk.book.turnTo('2026-12-11');
  await approve(await propose({ tranches: [affirm('A'), cut('B', 'A'), cut('C', 'B')] }));
  expect(await packOf('D3')).toMatch(/Proposed by Ann Approved by Ben .*The last review was on 2025-12-31/);
  desk.book.turnTo('2027-11-01');
  expect(await packOf('D3')).toMatch(
    /Approver and date .*By Ann, approved by Ben\..*The last review was on 2026-12-11/,
  );
});
