import { addMonths, daysBetween, type IsoDate } from '@notchwatch/events';
import { figure, quote } from '../findings.ts';
import { defineTable, groupRows, type Row, type Table } from '../table/table-kind.ts';
import { DEAL_ID, dealsIn } from './common.ts';

// prettier-ignore
const COLUMNS = {
  deal_id: DEAL_ID,
  as_of_date: { type: 'date', lenient: true, incidental: true },
  borrower: { type: 'text', synonyms: ['borr name'] },
  row_id: { type: 'text' },
  bank_name: { type: 'text' },
  gross_approval: { type: 'amount', required: true },
  approval_date: { type: 'date', required: true },
  approval_fy: { type: 'text', synonyms: ['approval fiscal year'] },
  term_in_months: { type: 'number', required: true },
  industry: { type: 'text', synonyms: ['naics sector'] },
  naics_code: { type: 'text' },
  region: { type: 'text', synonyms: ['borr state', 'project state'] },
  loan_status: { type: 'text', required: true },
  paid_in_full_date: { type: 'date' },
  charge_off_date: { type: 'date' },
  gross_charge_off_amount: { type: 'amount' },
  is_default: { type: 'flag', lenient: true },
} as const;

type Loans = Table<typeof COLUMNS>;
type Loan = Row<typeof COLUMNS>;

/** By the letters of the code: the files write PIF as "P I F". */
const STATUSES = {
  unfunded: ['CANCLD', 'COMMIT', 'NOTFUNDED'],
  live: ['EXEMPT', 'CURR', 'DELINQ', 'PSTDUE', 'DEFERD'],
  defaulted: ['LIQUID', 'PURCHNOTCO'],
  ended: ['PIF', 'CHGOFF', 'CLSLN', 'SOLDNC', 'SOLDCO'],
} as const;

const codeOf = ({ loan_status }: Loan): string => loan_status.toUpperCase().replace(/[^A-Z]/g, '');
const is = (loan: Loan, status: keyof typeof STATUSES): boolean =>
  STATUSES[status].some((code) => code === codeOf(loan));
const isKnown = (loan: Loan): boolean =>
  Object.values(STATUSES)
    .flat()
    .some((code) => code === codeOf(loan));

const endOf = (loan: Loan): IsoDate | undefined =>
  [loan.paid_in_full_date, loan.charge_off_date].filter((date) => date !== undefined).sort()[0];
const total = (loans: readonly Loan[], column: 'gross_approval' | 'gross_charge_off_amount'): number =>
  loans.reduce((sum, loan) => sum + (loan[column] ?? 0), 0);
const latest = (dates: readonly (IsoDate | undefined)[]): IsoDate =>
  dates.reduce<IsoDate>((a, b) => (b && b > a ? b : a), '');

const DAYS_A_MONTH = 30.4375;
const CURVE_STEP_MONTHS = 6;
const LONGEST_CURVE_MONTHS = 600;

/** Charge-offs count whatever the status: closed and repaid loans have them too. */
function emitHistory(table: Loans, subjectId: string, loans: readonly Loan[], date: IsoDate): void {
  const vintages = groupRows(loans, (loan) => loan.approval_fy ?? loan.approval_date.slice(0, 4)).map(
    (own) => {
      const originalBalance = total(own, 'gross_approval');
      const lostBy = (month: number) =>
        own.filter(
          ({ approval_date: approved, charge_off_date: lost }) => lost && lost <= addMonths(approved, month),
        );
      const life = own.reduce(
        (most, loan) =>
          Math.max(
            most,
            daysBetween(
              loan.approval_date,
              latest([endOf(loan), loan.charge_off_date]) || loan.approval_date,
            ),
          ),
        1,
      );
      const points = Math.min(
        Math.ceil((life / DAYS_A_MONTH + 1) / CURVE_STEP_MONTHS),
        LONGEST_CURVE_MONTHS / CURVE_STEP_MONTHS,
      );
      const curve = Array.from({ length: points }, (_, point) => {
        const month = (point + 1) * CURVE_STEP_MONTHS;
        return {
          month,
          cumulativeDefaultRate: Math.min(
            total(lostBy(month), 'gross_charge_off_amount') / (originalBalance || 1),
            1,
          ),
        };
      });
      return { vintage: own[0].approval_fy ?? own[0].approval_date.slice(0, 4), originalBalance, curve };
    },
  );
  table.warn(
    `holds no loan that is outstanding on ${date}, so it is read as a default history: ${figure(total(loans, 'gross_charge_off_amount'))} charged off of ${figure(total(loans, 'gross_approval'))} approved. For a tape, give an earlier --as-of`,
  );
  table.emit({ type: 'default-history.reported', effectiveDate: date, data: { subjectId, vintages } });
}

function emitPool(table: Loans, subjectId: string, funded: readonly Loan[]): void {
  const { asOf, methodology } = table.options;
  // A charge-off with no date cannot be placed in time, so only the file's own date is safe to read it on.
  const isUndatedLoss = (loan: Loan) => codeOf(loan) === 'CHGOFF' && endOf(loan) === undefined;
  const stated = table.heading('charge_off_date') ? '' : latest(funded.map((loan) => loan.as_of_date));
  const date = asOf ?? (stated || latest(funded.map((loan) => loan.approval_date)));
  // The file does not say when a loan went into liquidation, so only the pool as it was made is free of those.
  const isLater = funded.every((loan) => loan.approval_date < date);
  const made = funded.filter((loan) => loan.approval_date <= date);
  const live = made.filter(
    (loan) => isUndatedLoss(loan) || (endOf(loan) ?? (is(loan, 'ended') && isLater ? date : '9999')) > date,
  );
  if (made.length === 0) return table.error(`holds no loan that was approved by ${date}`);
  if (live.length === 0) return emitHistory(table, subjectId, made, date);

  table.skip(funded.length - live.length);
  table.warn(
    `gives amounts approved and no balances, so it is read as the ${live.length} loans outstanding on ${date}, at the ${figure(total(live, 'gross_approval'))} approved${asOf || stated ? '' : '; give --as-of for a later date'}`,
  );
  const loans = live.map((loan, index) => ({
    obligor: loan.borrower ?? `Loan ${loan.row_id ?? index + 1}`,
    balance: loan.gross_approval,
    industry: loan.industry ?? loan.naics_code?.slice(0, 2),
    region: loan.region,
    termMonths: Math.max(
      loan.term_in_months - Math.round(daysBetween(loan.approval_date, date) / DAYS_A_MONTH),
      0,
    ),
    originator: loan.bank_name,
    defaulted: isUndatedLoss(loan) || (isLater && is(loan, 'defaulted')) || undefined,
  }));
  const anonymous = table.heading('borrower') ? undefined : true;
  table.emit(
    { type: 'loans.reported', effectiveDate: date, data: { subjectId, methodology, anonymous, loans } },
    live,
  );
}

/** The US Small Business Administration's public 7(a) loan data: each loan as approved, and how it has ended since. */
export const sbaTable = defineTable({
  name: 'sba-7a-loans',
  columns: COLUMNS,
  onBadRow: 'refuse-file',
  isPortfolio: true,
  totalled: 'gross_approval',
  build(table) {
    const unknown = groupRows(
      table.rows.filter((loan) => !isKnown(loan)),
      codeOf,
    );
    for (const [loan] of unknown)
      table.error(
        `${quote(loan.loan_status)} is none of ${Object.values(STATUSES).flat().join(', ')}`,
        loan,
        'loan_status',
      );
    if (unknown.length > 0) return;
    const count = (test: (loan: Loan) => unknown) => table.rows.filter(test).length;
    if (table.heading('is_default'))
      table.check(
        'loans charged off',
        count((loan) => loan.is_default),
        count((loan) => codeOf(loan) === 'CHGOFF'),
        0,
      );

    const funded = table.rows.filter((loan) => !is(loan, 'unfunded'));
    table.skip(table.rows.length - funded.length);
    if (funded.length === 0) table.error('holds no loan that was paid out');
    for (const [subjectId, loans] of dealsIn(funded)) emitPool(table, subjectId, loans);
  },
});
