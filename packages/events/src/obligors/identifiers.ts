/** A=10 … Z=35. */
const digitsOf = (code: string): string =>
  code.replace(/[A-Z]/g, (letter) => String(letter.charCodeAt(0) - 55));

const digitSum = (value: number): number => Math.floor(value / 10) + (value % 10);

/** ISO 17442: the whole code, as digits, leaves 1 modulo 97. */
export function isLei(code: string): boolean {
  if (!/^[0-9A-Z]{18}\d\d$/.test(code)) return false;
  let remainder = 0;
  for (const digit of digitsOf(code)) remainder = (remainder * 10 + Number(digit)) % 97;
  return remainder === 1;
}

/** A digit's own value, or A=10 … Z=35. */
function valueAt(code: string, place: number): number {
  const character = code.charCodeAt(place);
  return character - (character < 65 ? 48 : 55);
}

/** ISO 6166: a Luhn check over the code as digits. */
export function isIsin(code: string): boolean {
  if (!/^[A-Z]{2}[0-9A-Z]{9}\d$/.test(code) || isPlaceholder(code.slice(2, 11))) return false;
  let [sum, weight] = [0, 1];
  for (let place = 11; place >= 0; place--) {
    const value = valueAt(code, place);
    sum += digitSum((value % 10) * weight);
    // A letter is two digits, which leaves the weight of the next character as it was.
    if (value > 9) sum += digitSum(Math.floor(value / 10) * (3 - weight));
    else weight = 3 - weight;
  }
  return sum % 10 === 0;
}

export function isCusip(code: string): boolean {
  if (!/^[0-9A-Z]{8}\d$/.test(code) || isPlaceholder(code)) return false;
  let sum = 0;
  for (let place = 0; place < 9; place++) sum += digitSum(valueAt(code, place) * (place % 2 === 1 ? 2 : 1));
  return sum % 10 === 0;
}

/** What files print for "no identifier", and what a spreadsheet leaves of one (3.45E+71). */
export function isPlaceholder(code: string): boolean {
  // Each ends in a letter or a dash, or begins with a digit. So an ISIN is none.
  const last = code.charCodeAt(code.length - 1);
  if (code.charCodeAt(0) > 57 && last >= 48 && last <= 57) return false;
  return /^(0+|9{9,}|X{6,}|-*|#?N\/?A|NONE|NULL|NIL|UNKNOWN|\d(\.\d+)?E\+\d+)$/i.test(code);
}

/** The CUSIP that a CUSIP, or a US or Canadian ISIN, carries. */
export function cusipOf(securityId: string): string | undefined {
  const code = securityId.toUpperCase();
  if (code.length === 12 && /^(US|CA)/.test(code) && isIsin(code)) return code.slice(2, 11);
  return code.length === 9 && isCusip(code) ? code : undefined;
}
