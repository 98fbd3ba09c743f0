import { endOfMonth, type IsoDate } from '@notchwatch/events';

export const MILLION = 1e6;
const INDUSTRIES = [
  'Machinery',
  'Food',
  'Construction',
  'Wholesale',
  'Retail',
  'Transport',
  'Printing',
  'Textiles',
];
const REGIONS = ['Kanto', 'Kinki', 'Chubu', 'Kyushu', 'Tohoku'];
// prettier-ignore
const FIRST = ['Aka', 'Aoi', 'Hana', 'Hoshi', 'Iwa', 'Kaze', 'Kiri', 'Kumo', 'Mine', 'Mizu', 'Nami', 'Sora', 'Taki', 'Tsuki', 'Ume', 'Yuki', 'Momo', 'Sasa', 'Kaya', 'Nagi'];
// prettier-ignore
const SECOND = ['bato', 'dachi', 'gase', 'hiko', 'jiro', 'kage', 'maru', 'nobe', 'oka', 'rai', 'sato', 'tomi', 'ura', 'wake', 'yado', 'zono', 'biki', 'gumo', 'moto', 'nagi'];

export const pick = (list: readonly string[], index: number): string => list[index % list.length] ?? '';

/** Loans to SMEs that add up to `total`, of uneven size and PD. */
export function smeLoans(count: number, total: number, meanPd: number, termMonths: number) {
  const sizes = Array.from({ length: count }, (_, index) => 2 + ((index * 7) % 5));
  const unit = total / sizes.reduce((a, b) => a + b);
  return sizes.map((size, index) => ({
    obligor: `${pick(FIRST, index)}${pick(SECOND, Math.floor(index / FIRST.length))} ${pick(INDUSTRIES, index)}`,
    balance: Math.round(size * unit),
    pd: Number((meanPd * (0.5 + ((index * 3) % 11) / 10)).toFixed(5)),
    industry: pick(INDUSTRIES, index),
    region: pick(REGIONS, Math.floor(index / 3)),
    termMonths,
  }));
}

/** Balances are in millions of yen. A tranche with no rating is retained. */
export type Tranche = readonly [
  trancheId: string,
  balance: number,
  coupon?: number,
  rating?: string,
  more?: object,
];

export interface DemoDeal {
  readonly subjectId: string;
  readonly name: string;
  readonly methodology: 'ri-sme-cdo' | 'jcr-sf';
  readonly closedMonthsAgo: number;
  readonly reportEveryMonths?: number;
  readonly tranches: readonly Tranche[];
  readonly terms: object;
  /** Later facts: the type, the months after closing, and the data. */
  readonly facts?: readonly (readonly [string, number, object])[];
}

export const REMOTE = {
  trueSale: true,
  noAvoidance: true,
  perfection: true,
  restrictedBusiness: true,
  independentDirectors: true,
  separateCapital: true,
  nonPetition: true,
};

/** A report for each month's defaults, on a pool that repays level principal to its senior tranche. */
export function monthlyReports(
  pool: number,
  termMonths: number,
  tranches: readonly Tranche[],
  defaults: readonly number[],
) {
  let [balance, repaid, cumulative] = [pool, 0, 0];
  return defaults.map((amount, month) => {
    const principal = (balance - amount) / (termMonths - month);
    [balance, repaid, cumulative] = [balance - amount - principal, repaid + principal, cumulative + amount];
    const report = {
      poolBalance: Math.round(balance * MILLION),
      cumulativeDefaults: cumulative * MILLION,
      delinquentBalance: 2 * amount * MILLION,
      tranches: tranches.map(([trancheId, atClosing], rank) => ({
        trancheId,
        balance: Math.round((atClosing - (rank === 0 ? repaid : 0)) * MILLION),
      })),
    };
    return ['performance.reported', month + 1, report] as const;
  });
}

export function eventsOf(deal: DemoDeal, today: IsoDate): unknown[] {
  const { subjectId, name, methodology, reportEveryMonths } = deal;
  const event = (type: string, month: number, data: object) => ({
    type,
    effectiveDate: endOfMonth(today, month - deal.closedMonthsAgo),
    data: { subjectId, ...data },
  });
  const tranches = deal.tranches.map(([trancheId, balance, coupon, rating, more]) => ({
    trancheId,
    balance: balance * MILLION,
    coupon,
    ...(rating ? { securityId: `${subjectId}-${trancheId}` } : { rated: false }),
    ...more,
  }));
  return [
    event('subject.registered', 0, { name, methodology, reportEveryMonths }),
    event('deal.described', 0, {
      name,
      methodology,
      closingDate: endOfMonth(today, -deal.closedMonthsAgo),
      tranches,
      ...deal.terms,
    }),
    ...deal.tranches.flatMap(([trancheId, , , rating]) =>
      rating ? [event('rating.assigned', 0, { trancheId, rating, reason: 'Rated at closing.' })] : [],
    ),
    ...(deal.facts ?? []).map(([type, month, data]) => event(type, month, data)),
  ];
}
