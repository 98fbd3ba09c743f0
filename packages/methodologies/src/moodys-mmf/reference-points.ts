import { moodysNotch, notchDown, type MoodysSymbol, type Notch } from '@notchwatch/ratings';
import { describeOpinion, opinionInForce, preferredOpinion, type Opinion } from '../credit/opinion.ts';
import { lowerOfLastAndSovereign, sovereignOpinions, type Backing } from '../funds/backing.ts';
import type { Grading } from '../funds/claims.ts';
import type { Fund } from '../funds/fund.ts';
import type { Parameters } from './parameters.ts';

export const AA2 = moodysNotch('Aa2');
const C = moodysNotch('C');

/** The municipal grades take the place of the prime grade in the same position. */
const PRIME_GRADES: Readonly<Record<string, keyof Parameters['shortTermRatings']>> = {
  'P-1': 'P-1',
  'MIG 1': 'P-1',
  'VMIG 1': 'P-1',
  'P-2': 'P-2',
  'MIG 2': 'P-2',
  'VMIG 2': 'P-2',
  'P-3': 'P-3',
  'MIG 3': 'P-3',
  'VMIG 3': 'P-3',
  NP: 'NP',
  SG: 'NP',
};

/** The analyst's input, else Moody's rating, else another agency's if a parameter allows it, else an estimate. */
function preferred(opinions: readonly Opinion[], parameters: Parameters): Opinion | undefined {
  const from = (wanted: Opinion['source']) => opinions.find(({ source }) => source === wanted);
  const plain = from('unattributed');
  // C and D are spelt alike on every scale, so with no agency named they may well be Moody's.
  const distressed = plain && (plain.symbol === 'C' || plain.notch > C) ? plain : undefined;
  const own = from('analyst') ?? distressed ?? from('moodys');
  if (own) return own;
  const other = opinions.length > 0 ? preferredOpinion(opinions, []) : undefined;
  return other && parameters.otherAgencies === 'lowest' ? other : from('estimate');
}

export const usableOpinion = (opinions: readonly Opinion[], parameters: Parameters): Opinion | undefined =>
  opinionInForce(
    opinions,
    (some) => preferred(some, parameters),
    (opinion) => inputOf(opinion, parameters),
  );

export const primeGradeOf = ({ term, symbol }: Opinion): string | undefined =>
  term === 'short' ? PRIME_GRADES[symbol] : undefined;

/** Exhibit 6: the long-term rating that an opinion stands for. */
function longTermOf(opinion: Opinion, parameters: Parameters): Notch {
  const prime = opinion.term === 'short' ? PRIME_GRADES[opinion.symbol] : undefined;
  return prime ? notchDown(moodysNotch(parameters.shortTermRatings[prime]), opinion.shock) : opinion.notch;
}

/** Appendix C's notch for a rating on review. */
function inputOf(opinion: Opinion, parameters: Parameters): Notch {
  const notch = longTermOf(opinion, parameters);
  if (opinion.watch === 'negative') return notchDown(notch, 1);
  return opinion.watch === 'positive' && parameters.notchUpOnReview ? notchDown(notch, -1) : notch;
}

/** Tests of liquidity and concentration read the rating itself: the notch for a review is for Appendix C's two tools. */
export function isAa2OrBetter({ notch, opinion, unrated }: Grading): boolean {
  const onReview =
    !unrated &&
    opinion?.term === 'long' &&
    opinion.watch !== undefined &&
    Math.abs(notch - opinion.notch) === 1;
  return (onReview ? opinion.notch : notch) <= AA2;
}

/** The rating of the obligor's sovereign, where that is known, caps paper that Moody's does not rate. */
function sovereignCap(fund: Fund, { obligor }: Backing, parameters: Parameters): Notch {
  const country = obligor ? obligor.country : fund.country;
  const opinion = country && usableOpinion(fund.credit.sovereign(country, fund.asOf).opinions, parameters);
  return opinion ? inputOf(opinion, parameters) : 1;
}

/** The best that unrated paper can prove to be: no better than its sovereign, its last rating, or another agency's low one. */
export function bestNotchOf(fund: Fund, { backing, opinion, notch }: Grading, parameters: Parameters): Notch {
  const elsewhere = preferredOpinion(backing.opinions, [])?.bestNotch ?? 1;
  return Math.max(
    sovereignCap(fund, backing, parameters),
    opinion?.bestNotch ?? 1,
    elsewhere >= notch ? notch : 1,
  );
}

/** Appendix C: the long-term reference point of a claim on one party. */
export function referencePoint(fund: Fund, backing: Backing, parameters: Parameters): Grading {
  const own = usableOpinion(backing.opinions, parameters) ?? usableOpinion(backing.learned ?? [], parameters);
  const state =
    backing.sovereign && (!own || own.withdrawnOn)
      ? usableOpinion(sovereignOpinions(fund, backing), parameters)
      : undefined;
  const opinion = lowerOfLastAndSovereign(own, state, (one) => inputOf(one, parameters));
  const rated = opinion && inputOf(opinion, parameters);
  const unrated = !rated || (opinion.withdrawnOn !== undefined && rated < moodysNotch(parameters.unratedAs));
  let notch = unrated ? moodysNotch(parameters.unratedAs) : rated;
  let source = opinion ? `${unrated ? 'Unrated: ' : ''}${describeOpinion(opinion)}` : 'Unrated';
  if (opinion && opinion === state) source += ', sovereign';
  if (opinion?.watch === 'negative') source += ', on review for downgrade';
  // Neither a withdrawal nor NP, which says only "below Baa3", may lift paper over the cap.
  if (!opinion || opinion.source === 'estimate' || opinion.withdrawnOn || primeGradeOf(opinion) === 'NP') {
    const cap = sovereignCap(fund, backing, parameters);
    if (cap > notch) [notch, source] = [cap, `${source}, capped at the sovereign`];
  }
  return { backing, notch, opinion, unrated, source };
}

/** An input that Exhibit 6 fixes. It presumes a P-1 programme, so a rating that says otherwise, or is withdrawn, stands. */
export function fixedInput(own: Grading, symbol: MoodysSymbol, source: string): Grading {
  const { opinion, backing } = own;
  const known = opinion ?? preferredOpinion(backing.opinions, []);
  const stated = known ? (opinion ? known.notch : known.bestNotch) - known.shock : 0;
  if (
    stated > moodysNotch('A2') ||
    opinion?.source === 'analyst' ||
    (opinion?.withdrawnOn && !opinion.expired)
  )
    return own;
  const moves = (opinion?.shock ?? 0) + Number(opinion?.watch === 'negative');
  return { ...own, notch: notchDown(moodysNotch(symbol), moves), unrated: false, source };
}
