import { countryCodeOf } from '@notchwatch/events';
import { parseRating, splitRatings } from '@notchwatch/ratings';
import { isVaried, says, type ColumnFinder } from './column-finder.ts';
import { isDateText, shareThat } from './column-samples.ts';
import { evidentOrder, PACKED_MONTH, parseDate } from './dates.ts';
import type { Column, ColumnSample } from './table-kind.ts';

// What a column holds, whatever its heading and whatever the kind of its table.

/** Dates as numbers: 20261130, or a spreadsheet's count of days. */
const DATE_NUMBER = /^((19|20)\d\d[01]\d[0-3]\d|[3-7]\d{4})(\.0)?$/;

export const holdsDates = (column: ColumnSample): boolean => shareThat(column, isDateText) >= 0.8;

/** Under a heading that speaks of a date, a number may be one. */
export const mayHoldDates = (column: ColumnSample): boolean =>
  shareThat(column, (text) => isDateText(text) || DATE_NUMBER.test(text) || PACKED_MONTH.test(text)) >= 0.8;

export const holdsWords = (column: ColumnSample): boolean =>
  !column.numbers && !holdsDates(column) && shareThat(column, (text) => /\p{L}{2}/u.test(text)) > 0.8;

const isRating = (text: string): boolean =>
  parseRating(splitRatings(text.slice(0, 100))[0] ?? '').status !== 'unknown-scale';

/** Names differ from row to row, and have several words or are in a script with no spaces. */
export const holdsNames = (column: ColumnSample): boolean =>
  holdsWords(column) &&
  isVaried(column) &&
  shareThat(column, (text) => /\p{L}[.,]? (& )?\p{L}|[^ -ɏ]/u.test(text) && !isRating(text)) > 0.5;

/** Whether a column's cells could be those of one of our columns. */
export function mayHold(column: ColumnSample, { type }: Column): boolean {
  if (column.texts.length === 0) return true;
  if (type === 'date') return mayHoldDates(column);
  if (type === 'flag') return shareThat(column, (text) => /^(y|n|yes|no|true|false|[01])$/i.test(text)) === 1;
  if (type === 'currency') return !column.numbers;
  if (type === 'country')
    return shareThat(column, (text) => text.length <= 3 || Boolean(countryCodeOf(text.slice(0, 100)))) > 0.8;
  return type === 'text' ? !holdsDates(column) : column.numbers !== undefined;
}

/** The date in each row of the table, or an empty text. */
export function datesIn(column: ColumnSample): string[] {
  const order = column.texts.map((text) => evidentOrder(text)).find(Boolean) ?? 'mdy';
  return column.cells().map((text) => parseDate(text, () => order) ?? '');
}

const MATURITY = /\b(maturity|redemption|expiry|expiration|due date|end date)\b/;
/** The other days in the life of a bond or a loan. */
const OTHER_DAY =
  /\b(next|last|first|previous|original|call|put|reset|coupon|interest|pay\w*|issue[d]?|dated|purchase|acqui\w+|trade|settlement|start|effective|accru\w*|rating|price|report|as of|ex|record|default|review|updated?|approv\w*|disburs\w*|funded|birth|wam|wal)\b/;

/**
 * Under a heading that says so; else the dates that no others in their rows come after, since nothing follows a maturity.
 * Dates that turn out to be past are dropped once the report's date is known: see `withoutPastMaturities`.
 */
export function findMaturity(table: ColumnFinder): void {
  if (table.column('maturity_date')) return;
  const headed = table.free.filter(
    (column) =>
      says(MATURITY)(column) &&
      !says(/\b(next|days|years|months|payment|rating)\b/)(column) &&
      mayHoldDates(column),
  );
  const plain = headed.filter((column) => !says(OTHER_DAY)(column));
  const open = table.free.filter(
    (column) =>
      holdsDates(column) &&
      !says(OTHER_DAY)(column) &&
      // Dates that many rows share may be those of the reports.
      (table.column('as_of') ?? (isVaried(column) && column.varies())),
  );
  const candidates = [plain, headed, open].find(({ length }) => length > 0) ?? [];
  // So many dates are a schedule of payments.
  if (candidates.length > 12) return;
  const dates = candidates.map(datesIn);
  const last = candidates.filter((_, at) =>
    dates.every((other) => other.every((day, row) => day <= (dates[at]?.[row] || day))),
  );
  table.take('maturity_date', last.length > 0 ? last.slice(0, 1) : candidates);
  if (candidates === open) table.found.unheaded.add('maturity_date');
}
