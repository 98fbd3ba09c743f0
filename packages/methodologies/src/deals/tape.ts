import { borrowerOf, compareText, type Loan, type RecordedEvent } from '@notchwatch/events';
import { letterNotch } from '@notchwatch/ratings';
import { isDefault, type Opinion } from '../credit/opinion.ts';
import { profileOf } from './amortisation.ts';
import { monthsBetween, Unscorable, type Deal } from './deal.ts';
import { defaultProbability, type DealParameters } from './parameters.ts';
import { opinionOn } from './parties.ts';

/** A loan as it stands on the assessment's date. */
export interface Line {
  /** Absent for a pool that only the terms describe. */
  readonly loan?: Loan;
  /** Lines of one family default together. */
  readonly family: string;
  readonly industry?: string;
  readonly amount: number;
  readonly termMonths: number;
  readonly annualPd?: number;
  readonly opinion?: Opinion;
  readonly defaulted: boolean;
}

/** One key for an industry or region, however it is typed. */
export const categoryKey = (text = ''): string => text.normalize('NFKC').toLowerCase().replace(/[\s.]/g, '');

/** The tape's PD, unless an announced rating says worse. A rating stands in where there is no PD. */
function annualPdOf(
  { pd }: Loan,
  opinion: Opinion | undefined,
  parameters: DealParameters,
): number | undefined {
  const announced = opinion && (opinion.announcedOn !== undefined || opinion.shock > 0);
  if (!opinion || (pd !== undefined && !announced)) return pd;
  if (opinion.withdrawnOn && pd === undefined && opinion.notch <= letterNotch(parameters.unratedBorrower))
    return undefined;
  return Math.max(pd ?? 0, defaultProbability(parameters, opinion.notch, 1));
}

/** What is left of the term that the terms or the reports give for the whole pool. */
export function poolTermOf(deal: Deal): number | undefined {
  const report = deal.periods.findLast(({ remainingTermMonths }) => remainingTermMonths !== undefined);
  const term = report?.remainingTermMonths ?? deal.terms.pool?.termMonths;
  if (term === undefined) return undefined;
  // A revolving pool is replenished, so its term runs down only from the end of that period.
  const [stated, until = ''] = [report?.date ?? deal.closingDate, deal.terms.revolving?.until];
  return Math.max(
    Math.round(term) - Math.max(monthsBetween(until > stated ? until : stated, deal.asOf), 0),
    1,
  );
}

/** Lines are taken in an order of their own, so that the order of the rows changes nothing. */
const bySize = (a: Line, b: Line): number =>
  b.amount - a.amount ||
  b.termMonths - a.termMonths ||
  (b.annualPd ?? -1) - (a.annualPd ?? -1) ||
  compareText(a.industry ?? '', b.industry ?? '');

/** The tape's loans, run down by their schedules to the assessment's date. */
export function linesOf(
  deal: Deal,
  tape: RecordedEvent<'loans.reported'>,
  parameters: DealParameters,
): Line[] {
  const elapsed = monthsBetween(tape.effectiveDate, deal.asOf);
  const profile = profileOf(deal);
  const poolTerm = poolTermOf(deal);
  const lines = tape.data.loans.flatMap((loan, index): Line[] => {
    if (loan.balance === 0) return [];
    const stated = loan.termMonths ?? (poolTerm && poolTerm + elapsed) ?? (loan.defaulted ? 1 : undefined);
    if (stated === undefined) {
      const message = `loans[${index}].termMonths (${loan.obligor}) is missing, and the terms give no pool.termMonths.`;
      throw new Unscorable('insufficient-data', message);
    }
    const term = Math.max(Math.round(stated), 1);
    const mention = borrowerOf(loan);
    const { anonymous } = tape.data;
    const rated = !anonymous && (loan.ratings?.length || deal.credit.hasHistory(mention, tape.effectiveDate));
    const opinion = rated ? opinionOn(deal, mention, tape.effectiveDate) : undefined;
    const obligor = anonymous ? undefined : deal.credit.obligor(mention);
    const isMarked = () => deal.credit.ratings(mention, { printedOn: tape.effectiveDate }).reportedDefault;
    const defaulted =
      (loan.defaulted ?? (Boolean(rated) && isMarked())) || (opinion !== undefined && isDefault(opinion));
    const line = {
      loan,
      family: obligor?.familyKey ?? loan.obligor,
      industry: loan.industry ?? obligor?.industry,
      amount: defaulted ? loan.balance : loan.balance * (profile(term)[elapsed] ?? 0),
      termMonths: Math.max(term - elapsed, 1),
      annualPd: annualPdOf(loan, opinion, parameters),
      opinion,
      defaulted,
    };
    return [line];
  });
  lines.sort(bySize);
  const running = lines.filter(({ amount }) => amount > 0);
  if (running.some(({ defaulted }) => !defaulted) || running.length === lines.length) return running;
  deal.warn({
    code: 'tape-matured',
    message: `Every loan on the tape of ${tape.effectiveDate} should have matured. What is left is taken to be due in a month.`,
    concern: 'data-quality',
  });
  return lines.map((line) => ({ ...line, amount: line.loan?.balance ?? 0 }));
}
