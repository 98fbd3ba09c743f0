import { addDays, endOfMonth, type IsoDate } from '@notchwatch/events';

export type DateOrder = 'dmy' | 'mdy';

// prettier-ignore
const MONTHS = [
  /^(jan|ene|gen(n|$))/, /^f[eé][bv]/, /^(m[aä]r|mrz|maart|mrt)/, /^a[pvb]r/, /^(ma[yij]|mag|mei)/, /^(jun|juin|giu)/,
  /^(jul|juil|lug)/, /^(aug|ao[uû]|ago)/, /^se[pt]/, /^o[cktu]t/, /^nov/, /^(d[eé][czs]|dic)/,
];
const ERA_STARTS: Readonly<Record<string, number>> = {
  令和: 2018,
  r: 2018,
  平成: 1988,
  h: 1988,
  昭和: 1925,
  s: 1925,
};
const TIME = /(?:t|,? )\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]m)? ?(?:z|utc|gmt|[+-]\d\d:?\d\d)?$/;
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? | ?\([月火水木金土日]\)$/;
/** ISO dates on days that every month has, which need no more checking. */
const PLAIN_ISO = /^(19|2\d)\d\d-(0[1-9]|1[0-2])-(0[1-9]|1\d|2[0-8])$/;
/** A period such as 202403. Those of 2001 to 2012 are left out, since 201103 may also be 3 November 2020. */
export const PACKED_MONTH = /^(20(?:1[3-9]|[2-9]\d))(0[1-9]|1[0-2])(?:\.0)?$/;
const DAY_AND_MONTH = /^(\d{1,2}) ?([-/.]) ?(\d{1,2}) ?\2 ?(\d{4}|\d\d)$/;

export function calendarDate(year: number, month: number, day: number): IsoDate | undefined {
  if (year < 1900 || year > 9999 || month < 1 || month > 12 || day < 1) return undefined;
  if (day > 28 && day > new Date(Date.UTC(year, month, 0)).getUTCDate()) return undefined;
  return `${year}-${String(month).padStart(2, '0')}-${String(day).padStart(2, '0')}`;
}

/** Spreadsheets count from 1900, with a 29 February that never was; the count is right from March on. */
export function dateOfSerial(serial: number, from1904 = false): IsoDate | undefined {
  if (!(serial > 60 && serial < 2_958_466 - (from1904 ? 1462 : 0))) return undefined;
  return addDays(from1904 ? '1904-01-01' : '1899-12-30', Math.floor(serial + 1e-7));
}

const fullYear = (year: string): number =>
  Number(year) + (year.length > 2 ? 0 : Number(year) < 80 ? 2000 : 1900);
const monthOf = (name: string): number => MONTHS.findIndex((month) => month.test(name)) + 1;

function monthEnd(year: number, month: number): IsoDate | undefined {
  const first = calendarDate(year, month, 1);
  return first && endOfMonth(first);
}

const tidy = (text: string): string =>
  text
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[‐-―−]/g, '-')
    .replace(/\s+/g, ' ')
    .replace(/ del? /g, ' ')
    .replace(TIME, '')
    .replace(WEEKDAY, '')
    .trim();

/** The order that a date such as 30/11/2026 shows by itself. */
export function evidentOrder(text: string): DateOrder | undefined {
  const [, first, , second] = (text.length < 40 && DAY_AND_MONTH.exec(tidy(text))) || [];
  const [a, b] = [Number(first), Number(second)];
  return a > 12 && a < 32 && b <= 12 ? 'dmy' : b > 12 && b < 32 && a <= 12 ? 'mdy' : undefined;
}

/** `orderFor` is asked only when day and month could be taken either way round, and may throw. */
export function parseDate(
  written: string,
  orderFor: (text: string) => DateOrder,
  from1904 = false,
): IsoDate | undefined {
  if (PLAIN_ISO.test(written)) return written;
  if (written.length > 60) return undefined;
  const text = tidy(written);
  let match =
    /^(\d{4}) ?[-/.年] ?(\d\d?) ?[-/.月] ?(\d\d?) ?日?$/.exec(text) ??
    /^(\d{4})(\d\d)(\d\d)(?:\.0)?$/.exec(text);
  if (match) return calendarDate(Number(match[1]), Number(match[2]), Number(match[3]));
  if ((match = DAY_AND_MONTH.exec(text))) {
    const [a, b, year] = [Number(match[1]), Number(match[3]), fullYear(match[4] ?? '')];
    if (!calendarDate(year, a, b) && !calendarDate(year, b, a)) return undefined;
    return a === b || orderFor(text) === 'mdy' ? calendarDate(year, a, b) : calendarDate(year, b, a);
  }
  if (/^\d{5}([.,]\d+)?$/.test(text)) return dateOfSerial(parseInt(text, 10), from1904);
  if ((match = /^(\d\d?)(?:st|nd|rd|th|er)?[-/. ]*(\p{L}{3,10})[-/., ]*(\d{4}|\d\d)$/u.exec(text)))
    return calendarDate(fullYear(match[3] ?? ''), monthOf(match[2] ?? ''), Number(match[1]));
  if ((match = /^(\p{L}{3,10})[-/. ]*(\d\d?)(?:st|nd|rd|th)?[-/, ]+(\d{4}|\d\d)$/u.exec(text)))
    return calendarDate(fullYear(match[3] ?? ''), monthOf(match[1] ?? ''), Number(match[2]));
  if ((match = /^(\d{4})[-/ ](\p{L}{3,10})[-/ ](\d\d?)$/u.exec(text)))
    return calendarDate(Number(match[1]), monthOf(match[2] ?? ''), Number(match[3]));
  if ((match = /^(令和|平成|昭和|[rhs]) ?(\d\d?|元) ?[年./] ?(\d\d?) ?[月./] ?(\d\d?) ?日?$/.exec(text))) {
    const year = (ERA_STARTS[match[1] ?? ''] ?? 0) + (match[2] === '元' ? 1 : Number(match[2]));
    return calendarDate(year, Number(match[3]), Number(match[4]));
  }
  if ((match = /^(\d{4})[-/年](\d\d?)(?:月[末期]?日?)?$/.exec(text) ?? PACKED_MONTH.exec(text)))
    return monthEnd(Number(match[1]), Number(match[2]));
  if ((match = /^(\p{L}{3,10})[-., ]+(\d{4})$/u.exec(text)))
    return monthEnd(Number(match[2]), monthOf(match[1] ?? ''));
  return undefined;
}
