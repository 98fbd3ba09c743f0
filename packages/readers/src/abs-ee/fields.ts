import type { IsoDate } from '@notchwatch/events';
import { quote, type Findings } from '../findings.ts';
import { defineLayout, plainColumns, type Fields } from '../streams/layout.ts';
import { calendarDate, parseDate, type DateOrder } from '../table/dates.ts';
import { evidentMark, numeralOf, valueOf, type DecimalMark } from '../table/numbers.ts';

/** The items of Schedule AL for automobile loans that are read, and the deal, which only a table can name. */
export const AUTO_LOANS = defineLayout({
  name: 'abs-ee',
  columns: {
    deal_id: ['securitizationKey', 'deal', 'deal name', 'subject id'],
    ...plainColumns(
      'assetNumber',
      'reportingPeriodBeginningDate',
      'reportingPeriodEndingDate',
      'originatorName',
      'loanMaturityDate',
      'obligorGeographicLocation',
      'assetAddedIndicator',
      'remainingTermToMaturityNumber',
      'reportingPeriodBeginningLoanBalanceAmount',
      'scheduledPrincipalAmount',
      'otherPrincipalAdjustmentAmount',
      'reportingPeriodActualEndBalanceAmount',
      'actualInterestCollectedAmount',
      'actualPrincipalCollectedAmount',
      'zeroBalanceEffectiveDate',
      'zeroBalanceCode',
      'currentDelinquencyStatus',
      'chargedoffPrincipalAmount',
      'recoveredAmount',
      'repossessedIndicator',
      'repossessedProceedsAmount',
    ),
  },
  hallmarks: ['assetNumber', 'reportingPeriodActualEndBalanceAmount'],
});
export type Item = keyof typeof AUTO_LOANS.columns;

/** Item 3(f)(24)(ii), by code. A loan may have several, and the first of these then counts. */
const EXITS = [
  ['4', 'charged-off'],
  ['3', 'repurchased'],
  ['2', 'sold'],
  ['5', 'transferred'],
  ['1', 'repaid'],
  ['99', 'unknown'],
] as const;

/** One loan in one period, as it was filed. */
export interface FiledLoan {
  readonly assetNumber: string;
  readonly start?: IsoDate;
  readonly end?: IsoDate;
  readonly originator?: string;
  readonly region?: string;
  readonly maturity?: IsoDate;
  readonly termMonths?: number;
  readonly added: boolean;
  readonly opening?: number;
  readonly closing?: number;
  readonly scheduled?: number;
  readonly principal?: number;
  readonly interest?: number;
  readonly adjustment?: number;
  readonly chargedOff?: number;
  readonly recovered?: number;
  readonly proceeds?: number;
  readonly daysPastDue?: number;
  readonly repossessed: boolean;
  readonly exit?: (typeof EXITS)[number][1];
  readonly exitDate?: IsoDate;
}

const PLAIN_NUMBER = /^[-+]?(\d{1,15}(\.\d*)?|\.\d+)$/;
const DATES_REMEMBERED = 5000;

interface Spelling {
  readonly mark?: DecimalMark;
  readonly order?: DateOrder;
  readonly separator?: string;
}

/** Returns the function that types a loan's fields, and reports each bad one at its line. */
export function loanReader(findings: Findings, { mark, order = 'mdy', separator }: Spelling) {
  const dates = new Map<string, IsoDate | undefined>();
  let fields: Fields<Item>;
  const bad = (column: Item, message: string): undefined => {
    findings.error(message, { row: fields.line, column });
  };

  function number(item: Item): number | undefined {
    const text = fields.get(item);
    if (text === undefined) return undefined;
    // Semicolons come with decimal commas, where 9.800 is 9,800.
    const mayGroup = !mark && separator === ';' && /^-?[1-9]\d{0,2}\.\d{3}$/.test(text);
    if (mark !== 'comma' && !mayGroup && PLAIN_NUMBER.test(text)) return Number(text) + 0;
    const numeral = numeralOf(text);
    const shown = mark ?? evidentMark(text) ?? (mayGroup || text.includes(',') ? undefined : 'point');
    if (numeral && !shown)
      return bad(item, `${quote(text)} can be read in two ways; give --decimal point or comma`);
    const value = numeral && shown && !numeral.percent ? valueOf(numeral, shown, 0) : undefined;
    return value ?? bad(item, `${quote(text)} is not a number`);
  }

  function date(item: Item): IsoDate | undefined {
    const text = fields.get(item);
    if (text === undefined) return undefined;
    let found = dates.get(text);
    if (!found) {
      const [, month, year] = /^(\d\d?)[-/](\d{4})$/.exec(text) ?? [];
      found = year ? calendarDate(Number(year), Number(month), 1) : parseDate(text, () => order);
      if (dates.size < DATES_REMEMBERED) dates.set(text, found);
    }
    return found ?? bad(item, `${quote(text)} is not a date`);
  }

  const flag = (item: Item): boolean => /^(true|y|1)/i.test(fields.get(item) ?? '');

  function exit(): FiledLoan['exit'] {
    const text = fields.get('zeroBalanceCode');
    if (text === undefined || text === '0') return undefined;
    const codes = text.split(/[\s,;|]+/).map((code) => String(Number(code)));
    const known = EXITS.filter(([code]) => codes.includes(code));
    return known.length === new Set(codes).size
      ? known[0]?.[1]
      : bad('zeroBalanceCode', `${quote(text)} is not one of the codes 1, 2, 3, 4, 5 and 99`);
  }

  return (given: Fields<Item>): FiledLoan => {
    fields = given;
    return {
      assetNumber: fields.get('assetNumber') ?? bad('assetNumber', 'is missing') ?? '',
      start: date('reportingPeriodBeginningDate'),
      end: date('reportingPeriodEndingDate'),
      originator: fields.get('originatorName'),
      region: fields.get('obligorGeographicLocation'),
      maturity: date('loanMaturityDate'),
      termMonths: number('remainingTermToMaturityNumber'),
      added: flag('assetAddedIndicator'),
      opening: number('reportingPeriodBeginningLoanBalanceAmount'),
      closing: number('reportingPeriodActualEndBalanceAmount'),
      scheduled: number('scheduledPrincipalAmount'),
      principal: number('actualPrincipalCollectedAmount'),
      interest: number('actualInterestCollectedAmount'),
      adjustment: number('otherPrincipalAdjustmentAmount'),
      chargedOff: number('chargedoffPrincipalAmount'),
      recovered: number('recoveredAmount'),
      proceeds: number('repossessedProceedsAmount'),
      daysPastDue: number('currentDelinquencyStatus'),
      repossessed: flag('repossessedIndicator'),
      exit: exit(),
      exitDate: date('zeroBalanceEffectiveDate'),
    };
  };
}
