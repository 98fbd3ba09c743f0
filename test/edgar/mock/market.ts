import { addDays, endOfMonth, weekday, type IsoDate } from '@notchwatch/events';
import { autoLoans, BANKS, nCr, nMfp, nPort, type Series } from './forms.ts';

export const FILERS: Readonly<Record<string, string>> = {
  9900001: 'Alder Street Funds',
  9900002: 'Birchgate Money Trust',
  9900003: 'Cedarline Auto Receivables LLC',
  9900004: 'Cedarline Auto Trust A',
  9900005: 'Dunlin Widgets Inc',
};

/** It prints no ratings. */
export const ALDER: Series = { cik: '9900001', seriesId: 'S000900001', name: 'Alder Street Prime Fund' };
/** It files N-PORT, and has no ticker. */
export const ALDER_BONDS: Series = { cik: '9900001', seriesId: 'S000900003', name: 'Alder Street Bond Fund' };
/** It holds the same banks, and prints their ratings. */
export const BIRCHGATE: Series = { cik: '9900002', seriesId: 'S000900002', name: 'Birchgate Prime Fund' };
export const [DEPOSITOR, TRUST] = ['9900003', '9900004'];

export interface Draft {
  readonly ciks: readonly string[];
  readonly form: string;
  readonly filedOn: IsoDate;
  readonly seriesId?: string;
  /** Each document's type and text. */
  readonly documents: readonly (readonly [type: string, text: string])[];
}

export const isWeekend = (date: IsoDate): boolean => weekday(date) % 6 === 0;
const workdayFrom = (date: IsoDate): IsoDate => (isWeekend(date) ? workdayFrom(addDays(date, 1)) : date);

export const filingOf = ({ cik, seriesId }: Series, form: string, filedOn: IsoDate, text: string): Draft => ({
  ciks: [cik],
  form,
  filedOn,
  seriesId,
  documents: [[form, text]],
});

/** When the N-MFP for a month is filed. */
export const dueAfter = (monthEnd: IsoDate): IsoDate => workdayFrom(addDays(monthEnd, 5));

const sound = () => 'Aa2';
const withFall = (bank: string) => (bank === BANKS[0] ? 'Ba2' : 'Aa2');

/**
 * Eighteen months before a day, and three after, which appear as their days come. The year has its troubles, all over
 * by now: Birchgate's outcome fell for a month, and Alder had support from its sponsor.
 */
export function inventedMarket(today: IsoDate): Draft[] {
  const drafts: Draft[] = [];
  for (let month = -18; month < 3; month++) {
    const date = endOfMonth(today, month);
    const signed = dueAfter(date);
    const ratingOf = month === -8 ? () => 'Baa3' : sound;
    drafts.push(
      filingOf(ALDER, 'N-MFP3', signed, nMfp(ALDER, date, { signed, ratingOf: () => undefined })),
      filingOf(BIRCHGATE, 'N-MFP3', signed, nMfp(BIRCHGATE, date, { signed, ratingOf })),
      {
        ciks: [ALDER.cik],
        form: '497K',
        filedOn: signed,
        documents: [['497K', '<html>A prospectus</html>']],
      },
      {
        ciks: ['9900005'],
        form: 'SC 13G',
        filedOn: signed,
        documents: [['SC 13G', '<html>A notice</html>']],
      },
      {
        ciks: [TRUST, DEPOSITOR],
        form: 'ABS-EE',
        filedOn: workdayFrom(addDays(date, 12)),
        documents: [
          ['ABS-EE', '<html>A cover page</html>'],
          ['EX-102', autoLoans(date, month + 18)],
          ['EX-103', '<?xml version="1.0"?>\n<comments/>'],
        ],
      },
    );
    if (Number(date.slice(5, 7)) % 3 === 0)
      drafts.push(filingOf(ALDER_BONDS, 'NPORT-P', workdayFrom(addDays(date, 55)), nPort(ALDER_BONDS, date)));
    if (month === -8) drafts.push(filingOf(ALDER, 'N-CR', signed, nCr(ALDER, signed)));
  }
  return drafts;
}

/** What can be published on request. */
export const NEWS = {
  /** Alder reports support from its sponsor. */
  'n-cr': (today: IsoDate) => filingOf(ALDER, 'N-CR', today, nCr(ALDER, today)),
  /** Birchgate amends its latest report, which now prints a bank below investment grade. */
  downgrade(today: IsoDate) {
    const date = endOfMonth(today, dueAfter(endOfMonth(today, -1)) <= today ? -1 : -2);
    const form = 'N-MFP3/A';
    return filingOf(
      BIRCHGATE,
      form,
      today,
      nMfp(BIRCHGATE, date, { form, signed: today, ratingOf: withFall }),
    );
  },
  /** Birchgate files a report that cannot be read. */
  unreadable: (today: IsoDate) => {
    const text = nMfp(BIRCHGATE, endOfMonth(today, -1), { signed: today, ratingOf: sound });
    return filingOf(BIRCHGATE, 'N-MFP3', today, text.replace('>40000000<', '>forty million<'));
  },
};
