import { addDays, endOfMonth, type DomainEvent, type Holding, type Party } from '@notchwatch/events';
import { described, event, report } from './fixtures.ts';

// Seeded facts for property tests: few names and securities, so that rows are often alike and news often reaches them.

const LEIS = ['529900T8BM49AURSDO55', '5493001KJTIIGC8Y1R12'];
const NAMES = [
  'Alder Bank',
  'ALDER BANK PLC',
  'Alder Bank NA',
  'Alder Bank Funding',
  'Birch Corp',
  'Cedar',
  'Elm Group',
  'US Treasury',
  'Treasury Bill',
  'Fannie Mae',
  'Italy',
];
const SECURITIES = ['037833100', 'US0378331005', '594918104', 'N/A', 'S1', 'S2', 'S3', 'S4', 'S5', 'S6'];
const SYMBOLS = [
  'Aaa',
  'Aa2',
  'AA',
  'AA',
  'A1 *-',
  'Baa2',
  'P-1',
  'P-2',
  'BB',
  'Ba2',
  'NR',
  'WR',
  'D',
  'mxAA',
  'Q+',
];
const TYPES = [
  'bond',
  'bond',
  'bond',
  'commercial-paper',
  'deposit',
  'government',
  'agency',
  'repo',
  'cash',
  'vrdn',
  'abcp',
  'derivative',
] as const;

export const MONTH_ENDS = [0, 1, 2, 3, 4].map((month) => endOfMonth('2026-03-01', month));

/** A fund's report for each of `MONTH_ENDS`, and news that falls among and after them. */
export function randomFacts(seed: number): { reports: DomainEvent[]; news: DomainEvent[] } {
  let state = (seed * 7919 + 1) % 2_147_483_647;
  const random = () => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647;
  const pick = <Item>(items: readonly Item[]) => items[Math.floor(random() * items.length)] as Item;
  const sometimes = <Value>(chance: number, value: () => Value) => (random() < chance ? value() : undefined);
  // Some funds are plain throughout, and others odd in every row.
  const odd = pick([0, 0.05, 0.2]);
  const rarely = <Value>(value: () => Value) => sometimes(odd, value);
  const names = NAMES.filter((_, at) => at === 0 || random() < 0.6);
  const usual = new Map(names.map((name) => [name, pick(SYMBOLS.slice(0, 8))]));

  const ratingsFor = (name: string) =>
    sometimes(0.85, () => [
      { rating: random() < 0.8 ? (usual.get(name) ?? 'AA') : pick(odd ? SYMBOLS : SYMBOLS.slice(0, 9)) },
    ]);
  const party = (name = pick(names)): Party => ({
    name,
    lei: rarely(() => pick(LEIS)),
    parent: rarely(() => pick(NAMES)),
    country: rarely(() => pick(['US', 'IT'])),
    ratings: ratingsFor(name),
  });
  function holding(date: string): Holding {
    const instrumentType = pick(TYPES);
    const { name, ...named } = party();
    return {
      ...named,
      issuer: instrumentType === 'cash' ? sometimes(0.5, () => name) : name,
      instrumentType,
      securityId: sometimes(0.8, () => pick(SECURITIES)),
      isin: rarely(() => 'US5949181045'),
      description: rarely(() => 'Connecticut Avenue Securities'),
      marketValue: rarely(() => pick([0, -5, 10])) ?? 50 + Math.floor(random() * 100),
      parValue: sometimes(0.5, () => 100),
      maturityDate: sometimes(1 - odd / 4, () => addDays(date, pick([1, 7, 45, 200, 900]))),
      defaulted: rarely(() => random() < 0.5),
      basis: rarely(() => pick(['covered', 'guaranteed', 'subordinated', 'structured'] as const)),
      ranksWith: rarely(() => pick(['deposit', 'subordinated'] as const)),
      supports: rarely(() => [{ role: pick(['guarantee', 'demand-feature'] as const), provider: party() }]),
      collateral: instrumentType === 'repo' ? [{ type: 'government', issuer: rarely(party) }] : undefined,
      lookThrough: rarely(() => ({ rating: sometimes(0.5, () => pick(SYMBOLS)) })),
    };
  }

  let holdings: Holding[] = [];
  const regime = pick(['us', 'eu-lvnav', undefined] as const);
  const reports = MONTH_ENDS.map((date) => {
    const kept = holdings
      .filter(() => random() < 0.8)
      .map((row) =>
        random() < 0.15 ? { ...row, ratings: ratingsFor(row.issuer ?? ''), parent: undefined } : row,
      );
    holdings = [...kept, ...Array.from({ length: Math.max(24 - kept.length, 1) }, () => holding(date))];
    return report(
      holdings,
      { regime, liquidityLines: rarely(() => [{ provider: party(), undrawn: 50 }]) },
      date,
    );
  });

  const someDay = () => addDays(pick(MONTH_ENDS), pick([-9, 0, 12]));
  const changed = () =>
    event('rating.changed', someDay(), {
      issuer: pick(NAMES),
      agency: pick([undefined, 'JCR', "Moody's", 'analyst']),
      rating: pick(SYMBOLS),
      watch: sometimes(0.2, () => pick(['negative', 'positive'])),
      ratingClass: sometimes(0.3, () => pick(['deposit', 'programme', 'subordinated'])),
      securityId: sometimes(0.15, () => pick(SECURITIES)),
      cusipPrefix: sometimes(0.08, () => '037833'),
      lei: rarely(() => pick(LEIS)),
    });
  const registered = () =>
    event('obligor.registered', someDay(), {
      name: pick(NAMES),
      aliases: sometimes(0.5, () => [pick(NAMES)]),
      parent: sometimes(0.4, () => pick(NAMES)),
      country: sometimes(0.3, () => 'IT'),
    });
  const profile = () => described({ sponsor: party(), policy: { purchaseFloor: 'A' } }, pick(MONTH_ENDS));
  const news = Array.from({ length: 6 }, () =>
    pick([changed, changed, changed, changed, registered, profile])(),
  );
  return { reports, news };
}
