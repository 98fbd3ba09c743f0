export type DecimalMark = 'point' | 'comma';

/** A number taken apart from its sign, currency and percent sign. */
export interface Numeral {
  readonly digits: string;
  readonly negative: boolean;
  readonly percent: boolean;
  readonly exponent: number;
  readonly currency?: string;
}

const CURRENCY = /^(?:[A-Z]{0,2}[$€£¥₹]|[A-Z]{3}(?=[ \d(-])|Rs\.?) ?| ?(?:[$€£¥₹円]|[A-Z]{3}|kr\.?)$/;

export function numeralOf(written: string): Numeral | undefined {
  if (written.length > 50) return undefined;
  let text = written
    .normalize('NFKC')
    .replace(/[‐-―−▲△]/g, '-')
    .trim();
  const take = (pattern: RegExp): string | undefined => {
    const found = pattern.exec(text)?.[0];
    if (found) text = text.replace(pattern, '').trim();
    return found;
  };
  let currency = take(CURRENCY);
  let percent = take(/%$/);
  const bracketed = /^\(.*\)$/.test(text);
  if (bracketed) text = text.slice(1, -1).trim();
  const sign = take(/^[-+]|-$/);
  currency ??= take(CURRENCY);
  percent ??= take(/%$/);
  const exponent = Number(take(/e[-+]?\d{1,3}$/i)?.slice(1) ?? 0);
  if (!/^[.,]?\d[\d.,'’ ]*$/.test(text)) return undefined;
  return {
    digits: text,
    negative: bracketed || sign === '-',
    percent: Boolean(percent),
    exponent,
    currency: currency?.trim(),
  };
}

// Groups of three, or the Indian groups of two before the last three.
const SPELLINGS: Readonly<Record<DecimalMark, RegExp>> = {
  point: /^(\d*|[1-9]\d{0,2}(?:[,'’ ]\d{3})+|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.(\d*))?$/,
  comma: /^(\d*|[1-9]\d{0,2}(?:[.'’ ]\d{3})+)(?:,(\d*))?$/,
};

/** The decimal mark that a number shows by itself: "1,234.5" does, "1,234" does not. */
export function evidentMark(text: string): DecimalMark | undefined {
  const numeral = /[.,．，]/.test(text) ? numeralOf(text) : undefined;
  if (!numeral) return undefined;
  const point = SPELLINGS.point.test(numeral.digits);
  if (point !== SPELLINGS.comma.test(numeral.digits)) return point ? 'point' : 'comma';
  return point && numeral.exponent !== 0 ? (numeral.digits.includes(',') ? 'comma' : 'point') : undefined;
}

/** Scales by moving the decimal point, so that 1.1% is the same number as 0.011. */
export function valueOf(numeral: Numeral, mark: DecimalMark, powerOfTen: number): number | undefined {
  const [, whole, fraction = ''] = SPELLINGS[mark].exec(numeral.digits) ?? [];
  if (whole === undefined) return undefined;
  const value = Number(`${whole.replace(/\D/g, '')}.${fraction}e${numeral.exponent + powerOfTen}`);
  if (!Number.isFinite(value)) return undefined;
  return numeral.negative && value !== 0 ? -value : value;
}

const [ZERO, POINT, MINUS] = [48, 46, 45];

/** A whole number of up to 15 digits is exact, as is such a power of ten, so their quotient is rounded as `Number` rounds. */
const EXACT_DIGITS = 15;

/** The value of "-1234.5", and NaN for any other spelling or for more digits than are exact. */
export function plainNumber(text: string, mayHavePoint: boolean): number {
  const first = text.charCodeAt(0) === MINUS ? 1 : 0;
  let digits = 0;
  let whole = 0;
  let divisor = 0;
  for (let at = first; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code >= ZERO && code <= ZERO + 9) {
      whole = whole * 10 + (code - ZERO);
      divisor *= 10;
      digits++;
    } else if (code === POINT && mayHavePoint && divisor === 0 && digits > 0) divisor = 1;
    else return NaN;
  }
  if (digits === 0 || digits > EXACT_DIGITS || divisor === 1) return NaN;
  const value = whole / (divisor || 1);
  return first ? 0 - value : value;
}

export function shifted(value: number, powerOfTen: number): number {
  if (powerOfTen === 0) return value;
  const [mantissa, exponent] = value.toExponential().split('e');
  return Number(`${mantissa}e${Number(exponent) + powerOfTen}`);
}
