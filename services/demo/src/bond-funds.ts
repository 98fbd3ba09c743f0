import { addMonths, endOfMonth, type IsoDate } from '@notchwatch/events';
import { recently } from './obligors.ts';

const MONTHS = 6;

interface BondFund {
  readonly subjectId: string;
  readonly name: string;
  readonly assignedRating: string;
  readonly reviewedMonthsAgo: number;
  readonly size: number;
  /** Month-ends at the end that it has not reported. */
  readonly missed?: number;
  /** Percent of the fund by issuer. `age` runs from 0, the first report, to 5, the latest. */
  readonly weights: (age: number) => Readonly<Record<string, number>>;
}

const FUNDS: readonly BondFund[] = [
  {
    subjectId: 'BOND-KOYO',
    name: 'Koyo Yen Income Fund',
    assignedRating: 'AA(fp)',
    reviewedMonthsAgo: 7,
    size: 6.4e10,
    weights: (age) => ({
      'Aozumi Development Agency': 30 - age,
      'Shirakumo Railway': 22,
      'Tokiwano Gas': 20 + age,
      'Glenmorrow Bank': 12,
      'Kitahama Trust & Banking': 9,
      'Nagisato Leasing': 7,
    }),
  },
  {
    subjectId: 'BOND-MINAMO',
    name: 'Minamo Corporate Bond Fund',
    assignedRating: 'A(fp)',
    reviewedMonthsAgo: 10,
    size: 2.1e10,
    weights: (age) => ({
      'Tokiwano Gas': 30 - 2 * age,
      'Nagisato Leasing': 33 - 2 * age,
      'Kurobane Steel': 22,
      'Hibarino Retail': 14 + age,
      'Umibato Shipping': 1 + 3 * age,
    }),
  },
  {
    subjectId: 'BOND-ASAGI',
    name: 'Asagi High Grade Fund',
    assignedRating: 'AA(fp)',
    reviewedMonthsAgo: 13,
    size: 3.8e10,
    weights: (age) => ({
      'Shirakumo Railway': 24 - 2 * age,
      'Tokiwano Gas': 24,
      'Wakasagi Electric Power': 36,
      'Nagisato Leasing': 16 + 2 * age,
    }),
  },
  {
    subjectId: 'BOND-TSUBAME',
    name: 'Tsubame Regional Bond Fund',
    assignedRating: 'A(fp)',
    reviewedMonthsAgo: 8,
    size: 9e9,
    missed: 2,
    weights: (age) => ({
      'Aozumi Development Agency': 45,
      'Shirakumo Railway': 30,
      'Nagisato Leasing': 22 - 3 * age,
      'Sawarabi Finance': 3 + 3 * age,
    }),
  },
  {
    subjectId: 'BOND-YAMABUKI',
    name: 'Yamabuki Private Placement Fund',
    assignedRating: 'A(fp)',
    reviewedMonthsAgo: 7,
    size: 4e9,
    weights: () => ({ 'Shirakumo Railway': 60, 'Yamabuki Foods': 40 }),
  },
];

function reportOf({ subjectId, size, weights }: BondFund, today: IsoDate, age: number) {
  const holdings = Object.entries(weights(age)).flatMap(([issuer, percent], index) =>
    [1, 2, 3].map((series) => ({
      securityId: `DEMO-${issuer.slice(0, 4).toUpperCase()}-${series}`,
      issuer,
      instrumentType: 'bond',
      marketValue: (size * percent * (series === 1 ? 4 : 3)) / 1000,
      maturityDate: endOfMonth(addMonths(today, 14 * series + 2 * index)),
    })),
  );
  return {
    type: 'holdings.reported',
    effectiveDate: endOfMonth(today, age - MONTHS),
    data: { subjectId, currency: 'JPY', holdings },
  };
}

const policy = (effectiveDate: IsoDate, subjectId: string, limits: object) => ({
  type: 'fund.described',
  effectiveDate,
  data: { subjectId, policy: limits },
});

/** An analyst's rating of an issuer that no agency rates, which comes from a feed and not from a person. */
export const demoDroppedOpinion = (today: IsoDate) => ({
  type: 'rating.changed',
  effectiveDate: recently(today, 2),
  data: { issuer: 'Yamabuki Foods', agency: 'analyst', rating: 'A' },
});

/** One fund hit by the bank's downgrade, one reaching for yield, one near its threshold, one late, and one with unrated paper. */
export function demoBondFunds(today: IsoDate): unknown[] {
  return [
    ...FUNDS.flatMap((fund) => {
      const { subjectId, name, assignedRating, reviewedMonthsAgo, missed = 0 } = fund;
      return [
        {
          type: 'subject.registered',
          effectiveDate: endOfMonth(today, -reviewedMonthsAgo),
          data: { subjectId, name, assignedRating, methodology: 'jcr-fund', owner: 'Bond funds desk' },
        },
        ...Array.from({ length: MONTHS - missed }, (_, age) => reportOf(fund, today, age)),
      ];
    }),
    policy(endOfMonth(today, -10), 'BOND-MINAMO', { removalTrigger: 'BBB' }),
    policy(endOfMonth(today, -13), 'BOND-ASAGI', { purchaseFloor: 'A' }),
    policy(recently(today, 8), 'BOND-ASAGI', { purchaseFloor: 'BBB+' }),
    {
      type: 'monitor.placed',
      effectiveDate: recently(today, 6),
      data: {
        subjectId: 'BOND-MINAMO',
        direction: 'negative',
        by: 'Bond funds desk',
        reason: 'It keeps adding paper below its own policy floor.',
      },
    },
  ];
}
