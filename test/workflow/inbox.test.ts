import type {
  ActionPreviewJson,
  AlertJson,
  CauseJson,
  ObligorsPageJson,
  SubjectJson,
} from '@notchwatch/workflow';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { recordsIn } from '../support/csv.ts';
import { event, moneyReport, registered, report, rerated } from '../support/events.ts';
import { openDesk, type Desk } from './desk.ts';

const [REPORTED, TODAY] = ['2026-11-30', '2026-12-10'];
const LEGAL = {
  trueSale: true,
  perfection: true,
  restrictedBusiness: true,
  independentDirectors: true,
  separateCapital: true,
  nonPetition: true,
};

const fund = (id: string, issuer: string, more = {}) => [
  registered(id, 'AA(fp)', more),
  report(id, REPORTED, [[issuer, 'AA', 100]]),
];

let desk: Desk;
beforeAll(async () => {
  desk = await openDesk(TODAY);
  await desk.book.send(
    ...fund('SOUND', 'Alder Mills'),
    ...fund('ONE-BELOW', 'Birch Rail'),
    ...fund('TWO-BELOW', 'Quay Bank', { owner: 'Ann' }),
    ...fund('TWO-BELOW-TOO', 'Quay Bank'),
    registered('SUSPENDED', 'Aaa-mf', { methodology: 'moodys-mmf' }),
    moneyReport('SUSPENDED', REPORTED),
    event('deal.described', '2026-06-30', {
      subjectId: 'DEFAULTED',
      methodology: 'jcr-sf',
      product: 'repackaged',
      tranches: [{ trancheId: 'Notes', balance: 1000 }],
      creditLinks: [{ name: 'Cedar Air' }],
      legal: LEGAL,
    }),
    event('rating.assigned', '2026-07-01', { subjectId: 'DEFAULTED', trancheId: 'Notes', rating: 'D' }),
  );
  await desk.book.send(
    rerated('2026-12-08', 'Birch Rail', 'A'),
    rerated('2026-12-08', 'Quay Bank', 'BBB'),
    event('redemptions.restricted', '2026-12-09', {
      subjectId: 'SUSPENDED',
      kind: 'suspension',
      expectedRecovery: 0.97,
    }),
  );
});
afterAll(() => desk.stop());

const inbox = async (query = ''): Promise<{ items: CauseJson[]; total: number }> =>
  desk.ann.get(`/inbox?${query}`);
const idsOf = (alerts: readonly { id: string }[]) => alerts.map(({ id }) => id).sort();

test('the book is sorted by need of attention, which resolving an alert does not change', async () => {
  const [gate] = await desk.book.alerts({ subjectId: 'SUSPENDED', kind: 'redemption-gate' });
  await desk.ann.handle(gate.id, 'resolve');
  const { items }: { items: SubjectJson[] } = await desk.ann.get('/subjects?sort=attention');
  await desk.ann.handle(gate.id, 'reopen');
  expect(
    items.map(({ subjectId, attention }) => [subjectId, attention.reasons[0], attention.stepsBelow]),
  ).toEqual([
    // Aaa-mf, Aa-mf, A-mf, Baa-mf, B-mf.
    ['SUSPENDED', 'gated', 4],
    ['DEFAULTED', 'in-default', 0],
    ['TWO-BELOW', undefined, 2],
    ['TWO-BELOW-TOO', undefined, 2],
    ['ONE-BELOW', undefined, 1],
    ['SOUND', undefined, 0],
  ]);
});

describe('the inbox', () => {
  test.each(['', 'status=all', 'owner=ann', 'unassigned=true', 'severity=critical', 'search=below-too'])(
    'has each alert in exactly one row, page by page, with "%s"',
    async (filter) => {
      const { total } = await inbox(filter);
      const pages = await Promise.all(
        Array.from({ length: total }, (_, offset) => inbox(`${filter}&limit=1&offset=${offset}`)),
      );
      const listed = idsOf(pages.flatMap(({ items }) => items.flatMap(({ members }) => members)));
      expect(listed).not.toEqual([]);
      expect(listed).toEqual(idsOf((await desk.ann.get(`/alerts?${filter}`)).items));
      expect(await inbox(`${filter}&offset=${total}`)).toMatchObject({ items: [], total });
    },
  );

  test('puts a gate first, and opens a cause into its subjects', async () => {
    const { items } = await inbox();
    expect(items[0].lead.kind).toBe('redemption-gate');
    const bank = items.find(({ title }) => title === 'Quay Bank moved from AA to BBB');
    // Each fund has the bank's fall, its own drift, and a recommendation of Monitor.
    expect(bank).toMatchObject({ alerts: 2 * 3, subjects: 2, owners: ['Ann'], unassigned: 3 });
    const subjects = await inbox(`bySubject=true&cause=${encodeURIComponent(bank?.key ?? '')}`);
    expect(subjects.items.map(({ key, alerts }) => `${key} ${alerts}`).sort()).toEqual([
      'TWO-BELOW 3',
      'TWO-BELOW-TOO 3',
    ]);
  });

  test("keeps each person's saved filters, a viewer's too", async () => {
    const save = async (name: string, query: string | null) =>
      (await desk.vic.call('PUT', '/inbox/filters', { name, query })).body.savedFilters;
    await save('Gates', 'kind=redemption-gate');
    expect(await save('Critical', 'severity=critical')).toHaveLength(2);
    expect(await save('Gates', null)).toEqual([{ name: 'Critical', query: 'severity=critical' }]);
    expect((await desk.ben.post('/inbox/visit')).body.savedFilters).toEqual([]);
  });

  test('counts as new what was raised or got worse since the visit before, for the whole of this one', async () => {
    const visit = async (body?: object): Promise<string> =>
      (await desk.ann.post('/inbox/visit', body)).body.since;
    const fresh = async (since: string) =>
      new Set(
        (await desk.ann.get(`/alerts?newSince=${since}`)).items.map(({ subjectId }: AlertJson) => subjectId),
      );
    expect(await visit()).toBe('0');
    await desk.restartOn('2026-12-11');
    await desk.book.send(rerated('2026-12-11', 'Birch Rail', 'BBB'));
    const since = await visit();
    expect(await fresh(since)).toEqual(new Set(['ONE-BELOW']));
    expect(await visit()).toBe(since);
    expect((await inbox(`since=${since}`)).items.filter((row) => row.new > 0)).toMatchObject([
      { lead: { subjectId: 'ONE-BELOW' }, new: 3 },
    ]);
    expect(await fresh(await visit({ caughtUp: true }))).toEqual(new Set());
  });
});

test.each([
  ['SUSPENDED', { action: 'downgrade', rating: 'A-mf' }, 'leaves', 'redemption-gate'],
  ['SUSPENDED', { action: 'downgrade', rating: 'B-mf' }, 'resolves', 'redemption-gate'],
  ['TWO-BELOW', { action: 'place-monitor', direction: 'negative' }, 'raises', 'monitor-placement'],
  ['TWO-BELOW', { action: 'downgrade', rating: 'BBB(fp)', keepMonitor: true }, 'resolves', 'scorecard-drift'],
  ['TWO-BELOW-TOO', { action: 'affirm' }, 'resolves', 'party-deterioration'],
  ['ONE-BELOW', { action: 'withdraw' }, 'resolves', 'scorecard-drift'],
] as const)('on %s, the preview of %o is what then happens', async (subjectId, request, part, kind) => {
  const before = await desk.book.alerts({ subjectId });
  const preview: ActionPreviewJson = (await desk.ann.post(`/subjects/${subjectId}/actions/preview`, request))
    .body;
  expect(preview[part].map((alert) => alert.kind)).toContain(kind);
  expect(await desk.book.alerts({ subjectId })).toEqual(before);

  expect((await desk.ann.act(subjectId, { ...request, reason: 'Decided.' })).status).toBe(200);
  const after = await desk.book.alerts({ subjectId });
  const wasThere = ({ id }: AlertJson) => idsOf(before).includes(id);
  expect(idsOf(preview.leaves)).toEqual(idsOf(after.filter(wasThere)));
  expect(idsOf([...preview.resolves, ...preview.leaves])).toEqual(idsOf(before));
  expect(preview.raises.map(({ summary }) => summary)).toEqual(
    after.filter((alert) => !wasThere(alert)).map(({ summary }) => summary),
  );
});

describe('a search for an obligor', () => {
  const LEI = '5493001KJTIIGC8Y1R12';
  beforeAll(async () => {
    const bond = (issuer: string, more = {}) => ({
      issuer,
      instrumentType: 'bond',
      marketValue: 10,
      ratings: [{ rating: 'AA' }],
      ...more,
    });
    await desk.book.send(
      registered('NAMES'),
      report('NAMES', '2026-10-31', [['Sold Shipping', 'AA', 1]]),
      event('holdings.reported', REPORTED, {
        subjectId: 'NAMES',
        holdings: [
          bond('Société Émeraude S.A.', { lei: LEI }),
          bond('Fir Leasing', { parent: 'Evergreen Group', cik: '0000123457' }),
          bond('Gale Motors', { securityId: '037833100' }),
          bond('Holly Water', { securityId: 'XS0123456781' }),
        ],
      }),
      event('obligor.registered', REPORTED, { name: 'Gale Motors', aliases: ['Tempest Automotive'] }),
      rerated(REPORTED, 'Larch Cement', 'BB'),
    );
  });
  const search = (text: string): Promise<ObligorsPageJson> =>
    desk.vic.get(`/obligors?search=${encodeURIComponent(text)}`);

  test.each([
    ['emeraude soc', 'Société Émeraude S.A.'],
    ['Fir Leasing Ltd.', 'Fir Leasing'],
    [LEI.toLowerCase(), 'Société Émeraude S.A.'],
    ['123457', 'Fir Leasing'],
    ['evergreen', 'Fir Leasing'],
    ['tempes', 'Gale Motors'],
    ['037833', 'Gale Motors'],
    ['US0378331005', 'Gale Motors'],
    ['xs0123456781', 'Holly Water'],
  ])('finds "%s" held, as %s', async (text, name) => {
    expect((await search(text)).items).toMatchObject([{ name }]);
  });

  test('tells "not held" from "no such name"', async () => {
    expect(await search('larch')).toMatchObject({
      total: 0,
      others: [{ name: 'Larch Cement', watched: false }],
    });
    expect(await search('sold ship')).toMatchObject({
      total: 0,
      others: [{ name: 'sold shipping', watched: false }],
    });
    for (const text of ['lurch', '%', '_'])
      expect(await search(text)).toEqual({ items: [], total: 0, others: [], unsearched: 0 });
  });

  test('exports the names that are not held, apart from those that are', async () => {
    const file = (query: string) => desk.vic.call('GET', `/obligors?search=larch&${query}`);
    expect(recordsIn((await file('format=plain-csv&list=not-held')).text)).toMatchObject([
      { Obligor: 'Larch Cement', 'Named as a parent or other party': 'No', 'Only in earlier reports': 'No' },
    ]);
    expect(recordsIn((await file('format=plain-csv')).text)).toEqual([]);
    expect(await file('format=csv&list=not-held')).toMatchObject({
      status: 400,
      body: { code: 'invalid-request' },
    });
  });

  test("gives no all-clear on a holding's parent", async () => {
    const [parent] = (await search('evergreen')).others;
    expect(parent).toMatchObject({ name: 'Evergreen Group', watched: true });
    expect(await desk.vic.get(`/obligors/${encodeURIComponent(parent.key ?? '')}`)).toMatchObject({
      namedBy: [{ subjectId: 'NAMES' }],
    });
  });
});
