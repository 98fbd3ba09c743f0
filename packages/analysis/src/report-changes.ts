import { nameKey, rankOf, type DomainEvent, type IsoDate } from '@notchwatch/events';
import { groupBy, labelOf, settle, sumOf } from '@notchwatch/methodologies';
import type { Contributions, RowRating } from './contributions.ts';
import { securityOf } from './portfolio.ts';

export const TRADES = ['bought', 'sold', 'matured', 'increased', 'reduced'] as const;
export const RATING_MOVES = [
  'downgraded',
  'upgraded',
  'now-unrated',
  'newly-rated',
  'pd-raised',
  'pd-lowered',
] as const;

/** One row of a report, in the terms that two reports are compared in. */
interface Lot {
  /** The same in both reports for one security, borrower, property or borrowing. */
  readonly id: string;
  readonly name: string;
  readonly detail?: string;
  readonly maturityDate?: IsoDate;
  readonly amount: number;
  /** Unlike the amount, it does not move with the price. */
  readonly par?: number;
  /** Shared by an issuer's holdings that take the same rating. */
  readonly paper?: string;
}

function lotsIn({ type, data }: DomainEvent): Lot[] {
  switch (type) {
    case 'holdings.reported':
      return data.holdings.map((holding) => ({
        id: securityOf(holding),
        name: labelOf(holding),
        detail: holding.securityId ?? holding.isin ?? holding.instrumentType,
        maturityDate: holding.maturityDate,
        amount: holding.marketValue,
        par: holding.parValue,
        paper: [nameKey(labelOf(holding)), holding.instrumentType, rankOf(holding)].join('|'),
      }));
    case 'loans.reported':
      return data.loans.map(({ obligor, obligorId, balance }) => ({
        id: obligorId ?? (data.anonymous ? obligor : nameKey(obligor)),
        name: obligor,
        amount: balance,
      }));
    case 'properties.reported':
      return data.properties.map(({ name, acquisitionPrice }) => ({
        id: name,
        name,
        amount: acquisitionPrice,
      }));
    case 'debt.reported':
      return data.borrowings.map(({ lender, kind, maturityDate, balance }) => ({
        id: [nameKey(lender), kind, maturityDate].join('|'),
        name: lender,
        detail: kind,
        maturityDate,
        amount: balance,
      }));
    default:
      return [];
  }
}

export interface ReportSide {
  readonly report: DomainEvent;
  /** Absent where no assessment rests on the report. Ratings are then not compared. */
  readonly contributions?: Contributions;
}

/** All the lots of one security in one report. */
export interface Held extends Lot {
  readonly rated?: RowRating;
  readonly contributions: Readonly<Record<string, number>>;
}

const notchOf = (rated: RowRating | undefined): number => rated?.rating?.notch ?? 0;

function heldIn({ report, contributions }: ReportSide): Map<string, Held> {
  const lots = lotsIn(report).map((lot, at) => ({ ...lot, rated: contributions?.rows[at] ?? undefined }));
  const held = [...groupBy(lots, ({ id }) => id)].map(([id, same]): [string, Held] => {
    const worst = same.reduce((a, b) =>
      (notchOf(b.rated) - notchOf(a.rated) || (b.rated?.annualPd ?? 0) - (a.rated?.annualPd ?? 0)) > 0
        ? b
        : a,
    );
    const summed = (contributions?.figures ?? []).map(
      ({ key }) => [key, sumOf(same, ({ rated }) => rated?.contributions[key] ?? 0)] as const,
    );
    const par = same.every((lot) => lot.par) ? sumOf(same, (lot) => lot.par ?? 0) : undefined;
    const amount = sumOf(same, (lot) => lot.amount);
    return [id, { ...worst, amount, par, contributions: Object.fromEntries(summed) }];
  });
  return new Map(held);
}

export interface ReportChange {
  /** As the later report has it, or else the earlier. */
  readonly lot: Lot;
  readonly before?: Held;
  readonly after?: Held;
  /** For a purchase, that of the issuer's like paper in the earlier report. */
  readonly ratedBefore?: RowRating;
  readonly trade?: (typeof TRADES)[number];
  readonly move?: (typeof RATING_MOVES)[number];
}

function tradeOf(before: Held | undefined, after: Held | undefined, date: IsoDate): ReportChange['trade'] {
  if (!before) return 'bought';
  if (!after) return before.maturityDate && before.maturityDate <= date ? 'matured' : 'sold';
  const [was, is] = before.par && after.par ? [before.par, after.par] : [before.amount, after.amount];
  if (settle(was) === settle(is)) return undefined;
  return is > was ? 'increased' : 'reduced';
}

/** The input for unrated paper is no rating, so a move to or from it is neither an upgrade nor a downgrade. */
function moveOf(was: RowRating | undefined, is: RowRating | undefined): ReportChange['move'] {
  if (!was || !is) return undefined;
  const fall = notchOf(is) - notchOf(was);
  // Only a loan in default has no PD. Its fall is one, whether or not it had a rating.
  if (was.annualPd !== undefined && is.annualPd === undefined) return 'downgraded';
  if (was.unrated !== is.unrated) return is.unrated ? 'now-unrated' : 'newly-rated';
  if (fall !== 0 && !is.unrated) return fall > 0 ? 'downgraded' : 'upgraded';
  const rise = settle(is.annualPd ?? 0) - settle(was.annualPd ?? 0);
  if (rise === 0) return undefined;
  return rise > 0 ? 'pd-raised' : 'pd-lowered';
}

const paperOf = ({ paper, rated }: Held) => paper && `${paper}|${rated?.role}|${rated?.party?.key}`;

/** Everything that either report lists, changed or not, so that the contributions of each side add up. */
export function compareReports(earlier: ReportSide, later: ReportSide): ReportChange[] {
  const [was, is] = [heldIn(earlier), heldIn(later)];
  // Short paper is rolled between two reports, which would hide its issuer's downgrade among the purchases.
  const rolled = new Map(
    [...groupBy([...was.values()], paperOf)].flatMap(([paper, held]) =>
      paper && new Set(held.map(({ rated }) => notchOf(rated))).size === 1 ? [[paper, held[0]?.rated]] : [],
    ),
  );
  return [...new Map([...was, ...is])].map(([id, lot]) => {
    const [before, after] = [was.get(id), is.get(id)];
    const ratedBefore = before ? before.rated : rolled.get(paperOf(lot) ?? '');
    const trade = tradeOf(before, after, later.report.effectiveDate);
    return { lot, before, after, ratedBefore, trade, move: moveOf(ratedBefore, after?.rated) };
  });
}
