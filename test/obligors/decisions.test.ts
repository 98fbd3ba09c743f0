import type { ObligorDetailJson } from '@notchwatch/api';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { event, registered, report, rerated } from '../support/events.ts';
import { openDesk, type Desk } from '../workflow/desk.ts';

let desk: Desk;
beforeAll(async () => void (desk = await openDesk()));
afterAll(() => desk.stop());

const [LEI_A, LEI_B, LEI_C] = ['529900EXAMPLE0000A12', '529900EXAMPLE0000B09', '529900T8BM49AURSDO55'];

const fund = (subjectId: string, ...holdings: object[]) => [
  registered(subjectId),
  event('holdings.reported', '2026-11-30', {
    subjectId,
    holdings: holdings.map((holding, at) => ({
      instrumentType: 'bond',
      marketValue: 100 - at,
      ratings: [{ agency: 'JCR', rating: 'AA' }],
      ...holding,
    })),
  }),
];
const ratingsIn = async (id: string) =>
  (await desk.book.subject(id)).assessment.exposures.map(({ rating }) => rating);
const decide = (decision: string, obligor: unknown, other: unknown, who = desk.ann) =>
  who.post(`/obligor-decisions/${decision}`, { obligor, other, reason: 'Checked in the prospectus' });
const undo = (id: string) => desk.ann.post(`/obligor-decisions/${id}/undo`, { reason: 'A mistake' });

test('a merger brings the ratings, is audited, and can be undone once', async () => {
  await desk.book.send(fund('M', { issuer: 'Alder Rail' }), rerated('2026-12-01', 'Northern Lines', 'BB'));
  const { body } = await decide('merge', 'Alder Rail', 'Northern Lines');
  expect(body.subjects).toEqual(['M']);
  expect(await ratingsIn('M')).toEqual(['BB']);
  expect(await desk.book.alerts({ subjectId: 'M', kind: 'party-deterioration' })).toHaveLength(1);
  expect(await desk.vic.get('/obligors/Alder%20Rail')).toMatchObject({
    name: 'Northern Lines',
    decisions: [{ id: body.decisionId, decision: 'merge' }],
    exposures: [{ subjectId: 'M' }],
  });

  expect((await undo(body.decisionId)).body.subjects).toEqual(['M']);
  expect(await ratingsIn('M')).toEqual(['AA']);
  expect((await undo(body.decisionId)).body.code).toBe('not-found');
  expect((await desk.vic.get('/obligor-decisions')).items).toEqual([]);
  expect((await desk.ada.get('/audit?type=obligors')).items).toMatchObject([
    { actor: 'Ann' },
    { actor: 'Ann' },
  ]);
});

test('a merger outranks different LEIs, and the later of two decisions stands', async () => {
  await desk.book.send(
    fund('L', { issuer: 'Birch Gas', lei: LEI_A }),
    event('rating.changed', '2026-12-01', { issuer: 'Birch Gas', lei: LEI_B, agency: 'JCR', rating: 'A' }),
  );
  const pair = [`lei:${LEI_A}`, `lei:${LEI_B}`] as const;
  expect(await ratingsIn('L')).toEqual(['AA']);
  expect((await decide('merge', 'Birch Gas', pair[1])).body.error).toContain('could be any of');
  for (const [decision, rating] of [
    ['merge', 'A'],
    ['not-same', 'AA'],
    ['merge', 'A'],
  ]) {
    await decide(decision, ...pair);
    expect(await ratingsIn('L')).toEqual([rating]);
  }
});

test('a split overrules a shared LEI, and leaves the other names together', async () => {
  await desk.book.send(
    fund(
      'S',
      ...['Cedar Power', 'Dogwood Mills', 'Cedar Electric'].map((issuer) => ({ issuer, lei: LEI_C })),
    ),
    rerated('2026-12-01', 'Cedar Power', 'BBB'),
  );
  expect(await ratingsIn('S')).toEqual(['BBB']);
  const { body } = await decide('split', 'Cedar Power', 'Dogwood Mills');
  expect(await ratingsIn('S')).toEqual(['BBB', 'AA']);
  const dogwood: ObligorDetailJson = await desk.vic.get('/obligors/Dogwood%20Mills');
  expect(dogwood).toMatchObject({ ratingHistory: [], exposures: [{ rating: 'AA' }] });
  await undo(body.decisionId);
  expect(await ratingsIn('S')).toEqual(['BBB']);
});

test('"not the same" overrules a normalised name, also for a fund that buys one later', async () => {
  await desk.book.send(fund('N', { issuer: 'Elm Corp' }), rerated('2026-12-01', 'Elm Inc.', 'BBB'));
  expect(await ratingsIn('N')).toEqual(['BBB']);
  await decide('not-same', 'Elm Corp', 'Elm Inc.');
  await desk.book.send(fund('N2', { issuer: 'ELM INC' }, { issuer: 'ELM CORP.' }));
  expect([await ratingsIn('N'), await ratingsIn('N2')]).toEqual([['AA'], ['BBB', 'AA']]);
  expect(await desk.book.alerts({ subjectId: 'N', kind: 'data-quality' })).toEqual([]);
});

test('slips and other roles are refused, and the record verifies', async () => {
  await desk.book.send(
    registered('R'),
    report('R', '2026-11-30', [
      ['Fir', 'AA', 1],
      ['Gum', 'AA', 1],
    ]),
  );
  const sent = event('obligors.decided', '2026-12-01', {
    decision: 'merge',
    obligor: { name: 'Fir' },
    others: [{ name: 'Gum' }],
    reason: 'None',
  });
  const answers = [
    await decide('merge', 'Fir', 'Gun'),
    await decide('merge', 'Fir', 'FIR'),
    await decide('split', 'Fir', 'Gum'),
    await decide('merge', 'Fir', 'Gum', desk.vic),
    await desk.loader.post('/events', [sent]),
  ];
  expect(answers.map(({ body }) => body.code)).toEqual([
    'not-found',
    'value-refused',
    'wrong-state',
    'role-not-allowed',
    'input-refused',
  ]);
  expect(await desk.book.api.get('/verification')).toMatchObject({ failures: [] });
});

test('undoing a merger resolves its alerts as raised in error', async () => {
  await desk.book.send(fund('W', { issuer: 'Wharf Cranes' }), rerated('2026-12-01', 'Zenith Paper', 'D'));
  const { body } = await decide('merge', 'Wharf Cranes', 'Zenith Paper');
  const raised = await desk.book.alerts({ subjectId: 'W', kind: 'party-deterioration' });
  await undo(body.decisionId);
  expect(await desk.vic.get(`/alerts/${raised[0].id}`)).toMatchObject({ resolution: 'raised-in-error' });
});
