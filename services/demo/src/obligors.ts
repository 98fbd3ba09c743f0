import { addDays, endOfMonth, type IsoDate } from '@notchwatch/events';
import { letterNotch, moodysSymbol, type LetterSymbol } from '@notchwatch/ratings';

/** Every name here is invented, and so is every rating. */
export const DEMO_RATINGS = {
  'Alderney Clearing Bank': 'AA',
  'Brackwater Bank': 'AA-',
  'Calloway Savings Bank': 'AA-',
  'Dunmere Trust': 'AA',
  'Eastholm Kreditbank': 'AA-',
  'Fennick Motor Credit': 'AA-',
  'Glenmorrow Bank': 'AA',
  'Halvard Sparbank': 'AA',
  'Isenbourg Banque': 'AA-',
  'Juniper Falls Funding': 'AA-',
  'Kitahama Trust Bank': 'A+',
  'Larkspur Foods': 'AA-',
  'Aozumi Development Agency': 'AAA',
  'Shirakumo Railway': 'AA+',
  'Tokiwano Gas': 'AA',
  'Wakasagi Electric Power': 'AA-',
  'Nagisato Leasing': 'A',
  'Kurobane Steel': 'A-',
  'Hibarino Retail': 'BBB',
  'Umibato Shipping': 'BBB-',
} as const satisfies Record<string, LetterSymbol>;

/** A day since the last month-end, `daysAgo` before today where the month has room for it. */
export function recently(today: IsoDate, daysAgo: number): IsoDate {
  const [firstOfMonth, wanted] = [addDays(endOfMonth(today, -1), 1), addDays(today, -daysAgo)];
  return wanted > firstOfMonth ? wanted : firstOfMonth;
}

function rated(effectiveDate: IsoDate, issuer: string, rating: LetterSymbol, watch?: string) {
  const spellings = [
    { agency: 'JCR', rating },
    { agency: 'R&I', rating },
    { agency: "Moody's", rating: moodysSymbol(letterNotch(rating)) },
  ];
  return spellings.map((spelling) => ({
    type: 'rating.changed',
    effectiveDate,
    data: { issuer, watch, ...spelling },
  }));
}

/** The opening ratings, one bank's downgrade and one utility's watch. */
export function demoObligors(today: IsoDate): unknown[] {
  const opening = endOfMonth(today, -18);
  return [
    ...Object.entries(DEMO_RATINGS).flatMap(([issuer, rating]) => rated(opening, issuer, rating)),
    {
      type: 'obligor.registered',
      effectiveDate: opening,
      data: {
        name: 'Kitahama Trust Bank',
        aliases: ['Kitahama Trust & Banking'],
        parent: 'Kitahama Holdings',
        country: 'JP',
        industry: 'Banking',
      },
    },
    ...rated(recently(today, 2), 'Kitahama Trust Bank', 'BBB-'),
    ...rated(recently(today, 4), 'Wakasagi Electric Power', 'AA-', 'negative'),
  ];
}
