import { currencyIn, isPercentHeading, unitOf } from '../table/units.ts';

/** Days past due, from `from` up to but not including `to`. A heading with one plain number has no `to`. */
export interface Band {
  readonly from: number;
  readonly to?: number;
}

const plain = (heading: string): string => heading.normalize('NFKC').toLowerCase().replaceAll('_', ' ');

const COUNT = /#|\b(count|cnt|number|num|nbr|no|units|accounts|contracts|ratio|rate|share)\b|件|率|比/;

/** False for "Delinquent (count)", "# prepayments" and "31-60 days (%)". */
export const isAmountHeading = (heading: string): boolean =>
  !COUNT.test(plain(heading)) && !isPercentHeading(heading);

const LATE = /delinq[a-z]*|dlq|dq|dpd|past ?due|overdue|arrears?|late|延滞|遅延/g;
const MONTHS = /months?|mths?|mos?\b|[かヶケカヵ箇]月/g;
const MONEY = /balances?|bal\b|amounts?|amt|principal|value|upb|[$€£¥]|債権|元本|残高|金額|額/g;
const FILLER =
  /\b(days?|d|in|of|total|bucket|[a-z]{3}(?<=usd|eur|gbp|jpy|chf|cad|aud)|k|m|mm|mn|bn|thousands?|millions?|billions?|0{3}s?)\b|(?<=\d)d\b|days?|日|(兆|十億|億|百万|万|千)?円|単位|[()[\]【】:,.'・]/g;
/** "Loans 31-60 days" may count them, so these words need a sign of money beside them. */
const LOANS = /\b(loans?|receivables?)\b/g;

const RANGE =
  /^(?:>=?|≥|over|from)? ?(\d{1,3})(?: ?(?:-|–|—|~|〜|to|以上|超) ?| )(?:and )?(?:<=?|≤)? ?(\d{1,3}) ?(?:未満|以下|以内)?$/;
const AT_LEAST =
  /^(?:>=?|≥|over|above|more than|greater than|gt) ?(\d{1,3})$|^(\d{1,3}) ?(?:\+|plus|(?:or|and|&) (?:more|over|above|greater)|以上|超|~|〜)$/;
const UNDER = /^(?:<=?|≤|under|less than|up to) ?(\d{1,3})$|^(\d{1,3}) ?(?:未満|以下|以内)$/;

/** Servicers put the edge of a bucket on either side of the round number: 30-59, 31-60. */
function edge(days: number): number {
  const round = Math.round(days / 30) * 30;
  return Math.abs(days - round) <= 1 ? round : days;
}

/** The band that a heading gives an amount for. One with a word that is not known here gives none. */
export function bandOf(heading: string): Band | undefined {
  if (!isAmountHeading(heading)) return undefined;
  const text = plain(heading);
  const has = (words: RegExp) => text.search(words) >= 0;
  if (has(LOANS) && !has(MONEY) && !currencyIn(text) && unitOf(text) === undefined) return undefined;
  // Static pools have headings such as "6 months".
  if (has(MONTHS) && !has(LATE)) return undefined;
  const rest = [LATE, MONTHS, MONEY, LOANS, FILLER]
    .reduce((left, words) => left.replace(words, ' '), text)
    .replace(/\s+/g, ' ')
    .trim();
  const numbersIn = (form: RegExp) =>
    (form.exec(rest)?.slice(1) ?? []).filter(Boolean).map((n) => edge(Number(n) * (has(MONTHS) ? 30 : 1)));

  const [from, to] = numbersIn(RANGE);
  const [least] = numbersIn(AT_LEAST);
  const [most] = numbersIn(UNDER);
  const [only] = numbersIn(/^(\d{1,3})$/);
  const isNamed = has(LATE) || has(/day|日/);
  const ifLikely = (band: Band) => (isNamed || band.from % 30 === 0 ? band : undefined);
  if (from !== undefined && to !== undefined)
    return from < to && (isNamed || to % 30 === 0) ? ifLikely({ from, to }) : undefined;
  if (least !== undefined) return ifLikely({ from: least, to: Infinity });
  if (most !== undefined && isNamed) return { from: 0, to: most };
  return only && isNamed && only % 30 === 0 ? { from: only } : undefined;
}
