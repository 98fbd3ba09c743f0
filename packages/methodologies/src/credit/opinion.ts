import type { IsoDate } from '@notchwatch/events';
import {
  AGENCY_NAMES,
  DEFAULT_NOTCH,
  isAgency,
  notchDown,
  type Notch,
  type Term,
  type WatchDirection,
} from '@notchwatch/ratings';
import type { Exposure } from '../core/assessment.ts';
import type { OpinionSource, Statement } from './statements.ts';

/** One source's rating in force, or its last rating if it has been withdrawn. */
export interface Opinion {
  readonly source: OpinionSource;
  readonly symbol: string;
  readonly term: Term;
  /** On the common long-term scale, after any shock. For a short-term grade, the lowest of its band. */
  readonly notch: Notch;
  /** The top of a short-term grade's band. */
  readonly bestNotch: Notch;
  /** The notches of a hypothetical move that `notch` includes; 0 in a real assessment. */
  readonly shock: number;
  readonly watch?: WatchDirection;
  readonly origin: Statement['origin'];
  /** When it was last announced or printed. */
  readonly date: IsoDate;
  /** When it was first at this level. */
  readonly since: IsoDate;
  /** How it came to this level, if an earlier one is known. */
  readonly move?: 'rose' | 'fell';
  /** When it last fell, or else was first known. */
  readonly fellOn: IsoDate;
  /** The latest announcement, also where a print has replaced it since. */
  readonly announcedOn?: IsoDate;
  /** When it last rose, or was announced with no cut and no negative watch. */
  readonly upheldOn?: IsoDate;
  readonly withdrawnOn?: IsoDate;
  /** Whether `withdrawnOn` is only the day on which a learned rating's prints grew too old. */
  readonly expired?: boolean;
  /** A later print that this announcement stands over. */
  readonly stalePrint?: { readonly symbol: string; readonly date: IsoDate };
  /** Beside a long-term rating, the same source's short-term grade. */
  readonly shortTerm?: Opinion;
  /** For a rating learned from the book: the report that printed it. Once it has expired, it counts as withdrawn. */
  readonly learned?: { readonly fund: string; readonly date: IsoDate; readonly file?: string };
}

const OTHER_SOURCES = { analyst: 'Analyst', estimate: 'Credit estimate', unattributed: 'Agency not named' };

export const sourceName = (source: OpinionSource): string =>
  isAgency(source) ? AGENCY_NAMES[source] : OTHER_SOURCES[source];

/** "JCR BBB", or "JCR BBB, withdrawn". */
export const describeOpinion = ({ source, symbol, withdrawnOn, learned, expired }: Opinion): string =>
  `${sourceName(source)} ${symbol}${learned ? ', learned' : ''}${withdrawnOn ? (expired ? ', expired' : ', withdrawn') : ''}`;

/** Moody's long-term scale has no D: its C is the rating of an obligor in default. */
export const isDefault = ({ notch, source, symbol }: Pick<Opinion, 'notch' | 'source' | 'symbol'>): boolean =>
  notch >= DEFAULT_NOTCH || (source === 'moodys' && symbol === 'C');

/** The opinion after a hypothetical move. The move settles a watch, but an upward one leaves a negative watch. */
export function shocked(opinion: Opinion, shock: number): Opinion {
  if (shock === 0) return opinion;
  const watch = shock < 0 && opinion.watch === 'negative' ? opinion.watch : undefined;
  return { ...opinion, notch: notchDown(opinion.notch, shock), shock, watch };
}

/** The first preferred source's opinion, or else the lowest of the agencies'. */
export function preferredOpinion(
  opinions: readonly Opinion[],
  preferred: readonly OpinionSource[],
): Opinion | undefined {
  for (const source of preferred) {
    const opinion = opinions.find((candidate) => candidate.source === source);
    if (opinion) return opinion;
  }
  const agencies = opinions.filter(({ source }) => source !== 'analyst' && source !== 'estimate');
  const onNegativeWatch = (opinion: Opinion) => Number(opinion.watch === 'negative');
  // A short-term grade says less, so it counts only where no agency gives a long-term rating.
  const longTerm = agencies.filter(({ term }) => term === 'long');
  return (longTerm.length > 0 ? longTerm : agencies).sort(
    (a, b) => b.notch - a.notch || onNegativeWatch(b) - onNegativeWatch(a),
  )[0];
}

/** Grades that say only "below investment grade". */
const isOpenEnded = ({ term, notch, shock }: Opinion): boolean => term === 'short' && notch - shock >= 20;

/**
 * The opinion that counts, given a methodology's order of preference. What is no good news cannot hide a lower
 * opinion behind it: a withdrawn rating, a grade such as NP, or an analyst's input from before a default.
 * If the answer is withdrawn, nothing else is known, and the caller holds it against its input for unrated paper.
 */
export function opinionInForce(
  opinions: readonly Opinion[],
  prefer: (opinions: readonly Opinion[]) => Opinion | undefined,
  notchOf: (opinion: Opinion) => Notch = ({ notch }) => notch,
): Opinion | undefined {
  const first = prefer(opinions);
  if (!first || opinions.length === 1) return first;
  const givesWay = first.withdrawnOn !== undefined || isOpenEnded(first);
  if (!givesWay && first.source !== 'analyst') return first;
  const others = opinions.filter((opinion) => opinion !== first);
  const next = opinionInForce(others, prefer, notchOf);
  if (!next) return first;
  if (!givesWay) return isDefault(next) && next.since > (first.announcedOn ?? first.since) ? next : first;
  const lower = notchOf(next) >= notchOf(first) ? next : first;
  return first.withdrawnOn && next.withdrawnOn ? lower : { ...lower, withdrawnOn: undefined };
}

/** What an exposure records of how fresh its rating is. */
export function freshnessOf(
  opinion: Opinion | undefined,
  asOf: IsoDate,
): Pick<Exposure, 'confirmedOn' | 'stalePrint'> {
  if (!opinion || opinion.origin === 'reference') return {};
  const { date, stalePrint, withdrawnOn, announcedOn, learned } = opinion;
  const announced = () =>
    withdrawnOn
      ? `The withdrawal of ${sourceName(opinion.source)} ${opinion.symbol} on ${withdrawnOn}`
      : `${describeOpinion(opinion)}, ${learned ? `printed by ${learned.fund}` : 'announced'} on ${announcedOn},`;
  return {
    confirmedOn: date === asOf || withdrawnOn || isDefault(opinion) ? undefined : date,
    stalePrint:
      stalePrint && `${announced()} stands over the ${stalePrint.symbol} printed on ${stalePrint.date}`,
  };
}
