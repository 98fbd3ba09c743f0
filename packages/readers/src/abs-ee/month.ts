import { crc32 } from 'node:zlib';
import { daysBetween, MAX_LOANS, type IsoDate, type Loan, type ServicerReport } from '@notchwatch/events';
import { figure, quote, Refusal, type Findings } from '../findings.ts';
import type { FiledLoan } from './fields.ts';
import { daysLate, hasLeftBefore, movementOf, NO_MOVEMENT, type Movement } from './movement.ts';

const FLOWS = Object.keys(NO_MOVEMENT) as (keyof Movement)[];
const [LONGEST_TERM, MOST_DAYS] = [600, 36_500];
/** The share of the pool by which its roll-forward may miss before `check` says so (assumed). */
const TOLERANCE = 0.001;

const cents = (amount: number): number => Math.round(amount * 100) / 100 + 0;

/** A part of a longer string keeps all of that in memory, and a copy does not. */
const copyOf = (text: string): string => Buffer.from(text).toString();

/** Loans that one warning is about. */
class Tally {
  count = 0;
  amount = 0;
  row: number | undefined;

  add(amount: number, row: number): void {
    this.count++;
    this.amount += amount;
    this.row ??= row;
  }

  toString(): string {
    return `${figure(this.count)} ${this.count === 1 ? 'loan' : 'loans'} (${figure(this.amount)})`;
  }
}

/** One deal's loans for one period, summed as they are read. */
export class Month {
  readonly subjectId: string;
  readonly end: IsoDate;
  readonly loans: Loan[] = [];
  readonly #findings: Findings;
  readonly #lines: number[] = [];
  /** A checksum of each loan's fields, which tells a repeated record from a conflicting one. */
  readonly #seen = new Map<string, number>();
  readonly #words = new Map<string, string>();
  readonly #sums = { ...NO_MOVEMENT, interest: 0, recovered: 0, late30: 0, late60: 0, late90: 0 };
  readonly #stated = { opening: false, principal: false, interest: false };
  readonly #odd = {
    twice: new Tally(),
    repeated: new Tally(),
    gone: new Tally(),
    negative: new Tally(),
    noStatus: new Tally(),
    repossessed: new Tally(),
    boughtOut: new Tally(),
  };

  constructor(subjectId: string, end: IsoDate, findings: Findings) {
    this.subjectId = subjectId;
    this.end = end;
    this.#findings = findings;
  }

  /** False if every loan in it had left the pool before. */
  get hasPool(): boolean {
    return this.#sums.opening + this.#sums.added > 0;
  }

  add(filed: FiledLoan, row: number): void {
    const { assetNumber, opening = 0, closing = 0 } = filed;
    const daysPastDue = daysLate(filed);
    const [sums, odd] = [this.#sums, this.#odd];
    const checksum = crc32(Object.values(filed).join()) >> 2;
    const before = this.#seen.get(assetNumber);
    if (before !== undefined) {
      if (before !== checksum) {
        const message = `${quote(assetNumber)} is listed again for ${this.end} with other figures; if the file mixes deals or an amendment with its original, split it`;
        return this.#findings.error(message, { row, column: 'assetNumber' });
      }
      this.#findings.rows.skipped++;
      return odd.twice.add(closing, row);
    }
    const id = copyOf(assetNumber);
    if (this.#seen.set(id, checksum).size > MAX_LOANS)
      throw new Refusal('over-limit', `has more than ${figure(MAX_LOANS)} loans in one pool, the limit`, {
        row,
      });

    const movement = movementOf(filed, this.end);
    for (const flow of FLOWS) sums[flow] += movement[flow];
    sums.interest += filed.interest ?? 0;
    sums.recovered += (filed.recovered ?? 0) + movement.price;
    this.#stated.opening ||= filed.opening !== undefined;
    this.#stated.principal ||= filed.principal !== undefined;
    this.#stated.interest ||= filed.interest !== undefined;
    if (movement.repeated > 0) odd.repeated.add(movement.repeated, row);
    if (movement.boughtOut > 0) odd.boughtOut.add(movement.boughtOut, row);
    if (opening > 0 && hasLeftBefore(filed, this.end)) odd.gone.add(opening, row);
    if (closing < 0) odd.negative.add(closing, row);
    const isUnexplained = !filed.exit && movement.opening - movement.principal - movement.defaults > 1;
    if (filed.closing === undefined && isUnexplained)
      this.#findings.error('is missing, and the loan has no zeroBalanceCode', {
        row,
        column: 'reportingPeriodActualEndBalanceAmount',
      });
    const balance = cents(movement.closing);
    if (balance === 0) return;

    const days =
      daysPastDue === undefined ? undefined : Math.min(Math.max(Math.round(daysPastDue), 0), MOST_DAYS);
    if (daysPastDue !== filed.daysPastDue) odd.repossessed.add(balance, row);
    if (days === undefined) odd.noStatus.add(balance, row);
    else if (days >= 30) sums[days >= 90 ? 'late90' : days >= 60 ? 'late60' : 'late30'] += balance;
    const term =
      filed.termMonths ?? (filed.maturity && Math.round(daysBetween(this.end, filed.maturity) / 30.4375) + 1);
    this.#lines.push(row);
    this.loans.push({
      obligor: id,
      balance,
      region: this.#word(filed.region),
      termMonths: typeof term === 'number' ? Math.min(Math.max(term, 0), LONGEST_TERM) : undefined,
      originator: this.#word(filed.originator),
      daysPastDue: days,
    });
  }

  /** `knows` says whether the file could have shown charge-offs and recoveries, so that none means 0. */
  emit(
    methodology: string | undefined,
    knows: { defaults: boolean; recoveries: boolean },
    label: string,
  ): void {
    const { subjectId, end: effectiveDate, loans } = this;
    this.#seen.clear();
    if (!this.#stated.opening)
      throw new Refusal(
        'missing-column',
        `${label}gives no loan an opening balance, so new charge-offs cannot be told from old`,
        {
          column: 'reportingPeriodBeginningLoanBalanceAmount',
        },
      );
    this.#warn(label);
    if (loans.length > 0)
      this.#findings.emit(
        { type: 'loans.reported', effectiveDate, data: { subjectId, methodology, anonymous: true, loans } },
        undefined,
        (path) => ({ row: this.#lines[Number(/loans\[(\d+)\]/.exec(path)?.[1])] }),
      );
    this.#findings.emit({ type: 'performance.reported', effectiveDate, data: this.#report(knows) });
  }

  #report(knows: { defaults: boolean; recoveries: boolean }): ServicerReport {
    const { opening, added, principal, prepaid, defaults, removed, adjusted, ...sums } = this.#sums;
    // A deal's first filing may mark every loan as added.
    const purchases = opening > 0 ? added : 0;
    // Capitalised interest is netted from principal, since as a purchase it would look like a pool that still revolves.
    const collected = principal + Math.min(adjusted, 0);
    const poolBalance = cents(this.loans.reduce((sum, { balance }) => sum + balance, 0));
    const timed = this.loans.filter(({ termMonths }) => termMonths !== undefined);
    const weight = timed.reduce((sum, { balance }) => sum + balance, 0);
    const term = timed.reduce((sum, { balance, termMonths = 0 }) => sum + balance * termMonths, 0) / weight;
    const hasStatus = this.#odd.noStatus.count < this.loans.length || this.loans.length === 0;
    return {
      subjectId: this.subjectId,
      fromLoans: true,
      poolBalance,
      obligorCount: this.loans.length,
      remainingTermMonths: weight > 0 ? cents(term) : undefined,
      defaults: knows.defaults ? cents(defaults) : undefined,
      recoveries: knows.recoveries || sums.price > 0 ? cents(Math.max(sums.recovered, 0)) : undefined,
      openingBalance: cents(opening + added - purchases),
      interestCollected: this.#stated.interest ? cents(Math.max(sums.interest, 0)) : undefined,
      purchases: cents(purchases + Math.max(-collected, 0)),
      removals: cents(removed + Math.max(adjusted, 0)),
      ...(this.#stated.principal && {
        principalCollected: cents(Math.max(collected, 0)),
        prepayments: cents(Math.min(prepaid, Math.max(collected, 0))),
      }),
      ...(hasStatus && {
        delinquentBalance: Math.min(cents(sums.late30 + sums.late60 + sums.late90), poolBalance),
        delinquent30: cents(sums.late30),
        delinquent60: cents(sums.late60),
        delinquent90: cents(sums.late90),
        unknownStatusBalance: cents(this.#odd.noStatus.amount) || undefined,
      }),
    };
  }

  #warn(label: string): void {
    const { opening, added, principal, defaults, removed, adjusted, closing, recovered } = this.#sums;
    const { twice, repeated, gone, negative, noStatus, repossessed, boughtOut } = this.#odd;
    const warnings = [
      [twice, 'listed twice, and counted once'],
      [repeated, 'with a charge-off of an earlier period, which is not counted again'],
      [gone, 'left out, having an opening balance after leaving the pool in an earlier period'],
      [negative, 'with a negative balance, taken as repaid'],
      [noStatus, 'with no currentDelinquencyStatus, so arrears may be understated'],
      [repossessed, 'repossessed, and counted as 90 days past due'],
      [boughtOut, 'repurchased or sold when 60 days or more past due, and counted as defaults'],
    ] as const;
    for (const [loans, what] of warnings)
      if (loans.count > 0) this.#findings.warn(`${label}${loans.toString()} ${what}`, { row: loans.row });
    if (recovered < 0)
      this.#findings.warn(`${label}recoveries add up to ${figure(recovered)}, and are taken as 0`, {
        column: 'recoveredAmount',
      });
    const rolled = cents(opening + added - principal - defaults - removed - adjusted);
    if (this.#stated.principal)
      this.#findings.check(
        `${label}Closing balance, rolled forward`,
        cents(closing),
        rolled,
        TOLERANCE * closing + 1,
      );
  }

  #word(text: string | undefined): string | undefined {
    if (text !== undefined && !this.#words.has(text)) this.#words.set(copyOf(text), copyOf(text));
    return text && this.#words.get(text);
  }
}
