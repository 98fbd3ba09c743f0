import { addDays, endOfMonth, type IsoDate } from '@notchwatch/events';
import { DEMO_RATINGS, recently } from './obligors.ts';

const MONTHS = 6;
const BANKS = Object.keys(DEMO_RATINGS).slice(0, 12);

interface Month {
  /** Shares of the fund: in overnight repo, and in Treasury bills. The rest is bank paper. */
  readonly overnight: number;
  readonly bills: number;
  /** The average term of the bank paper. */
  readonly paperDays: number;
  readonly size: number;
}

interface MoneyFund {
  readonly subjectId: string;
  readonly name: string;
  readonly owner: string;
  readonly reviewedMonthsAgo: number;
  readonly banks: readonly string[];
  /** `age` runs from 0, the first report, to 5, the latest. */
  readonly month: (age: number) => Month;
}

const FUNDS: readonly MoneyFund[] = [
  {
    subjectId: 'MMF-QUILLON',
    name: 'Quillon Treasury Reserves',
    owner: 'Funds desk',
    reviewedMonthsAgo: 11,
    banks: [],
    month: (age) => ({
      overnight: 0.42 + 0.01 * (age % 3),
      bills: 0.58 - 0.01 * (age % 3),
      paperDays: 0,
      size: 8.2e9 + 1.1e8 * age,
    }),
  },
  {
    subjectId: 'MMF-HARBORLIGHT',
    name: 'Harborlight Prime Liquidity',
    owner: 'Funds desk',
    reviewedMonthsAgo: 7,
    banks: [...BANKS.slice(3), 'Kitahama Trust & Banking'],
    month: (age) => ({
      overnight: 0.41 - 0.004 * age,
      bills: 0.2,
      paperDays: 74 + 3 * age,
      size: 3.4e9 + 4e7 * age,
    }),
  },
  {
    subjectId: 'MMF-LANTERN',
    name: 'Lantern Institutional Cash',
    owner: 'Funds desk',
    reviewedMonthsAgo: 8,
    banks: BANKS.slice(0, 10),
    month: (age) => ({
      overnight: 0.46 - 0.018 * age,
      bills: 0.2 - 0.01 * age,
      paperDays: 38,
      size: 1.9e9 - 7e7 * age,
    }),
  },
  {
    subjectId: 'MMF-CINDERWICK',
    name: 'Cinderwick Enhanced Cash',
    owner: 'Funds desk',
    reviewedMonthsAgo: 9,
    banks: BANKS.slice(2, 10),
    month: (age) => ({
      overnight: 0.42 - 0.068 * age,
      bills: 0.22 - 0.03 * age,
      paperDays: 45 + 11 * age,
      size: 1.2e9 - 9e7 * age,
    }),
  },
];

function reportOf({ subjectId, banks, month }: MoneyFund, date: IsoDate, age: number) {
  const { overnight, bills, paperDays, size } = month(age);
  const position = (instrumentType: string, issuer: string, share: number, days: number) => ({
    instrumentType,
    issuer,
    marketValue: Math.round(size * share),
    parValue: Math.round(size * share),
    maturityDate: addDays(date, Math.round(days)),
  });
  const repo = (bank: string, share: number) => ({
    ...position('repo', bank, share, 1),
    trueSale: true,
    collateral: [
      { type: 'government', issuer: { name: 'United States' }, value: Math.round(size * share * 1.02) },
    ],
  });
  const paper = (1 - overnight - bills) / (2 * banks.length);
  const holdings = [
    ...['Alderney Clearing Bank', 'Dunmere Trust', 'Glenmorrow Bank'].map((bank) =>
      repo(bank, overnight / 3),
    ),
    ...[14, 35, 63, 91].map((days) => position('government', 'United States Treasury', bills / 4, days)),
    ...banks.flatMap((bank, index) => [
      position('commercial-paper', bank, paper, paperDays * (0.4 + 0.02 * index)),
      position('deposit', bank, paper, paperDays * (1.3 + 0.03 * index)),
    ]),
  ];
  const data = {
    subjectId,
    currency: 'USD',
    country: 'US',
    regime: 'us',
    netAssets: size,
    marketNav: 1,
    liquidity: [{ date, weekly: Number((overnight + bills).toFixed(4)) }],
    investors: [0.11, 0.08, 0.06, 0.05].map((share, index) => ({
      name: `Investor ${index + 1}`,
      amount: Math.round(size * share),
    })),
    holdings,
  };
  return { type: 'holdings.reported', effectiveDate: date, data };
}

/** One quiet fund, one that holds the downgraded bank, one whose liquidity is draining, and one that has gated. */
export function demoMoneyFunds(today: IsoDate): unknown[] {
  return [
    ...FUNDS.flatMap((fund) => {
      const { subjectId, name, owner, reviewedMonthsAgo } = fund;
      return [
        {
          type: 'subject.registered',
          effectiveDate: endOfMonth(today, -reviewedMonthsAgo),
          data: { subjectId, name, owner, methodology: 'moodys-mmf', assignedRating: 'Aaa-mf' },
        },
        ...Array.from({ length: MONTHS }, (_, age) => reportOf(fund, endOfMonth(today, age - MONTHS), age)),
      ];
    }),
    {
      type: 'redemptions.restricted',
      effectiveDate: recently(today, 1),
      data: {
        subjectId: 'MMF-CINDERWICK',
        kind: 'suspension',
        expectedRecovery: 0.97,
        reason: 'Redemptions outran its liquid assets.',
      },
    },
  ];
}
