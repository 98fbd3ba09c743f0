import {
  AGENCY_NAMES,
  isAgency,
  moodysNotch,
  notchDown,
  type MoodysSymbol,
  type Notch,
} from '@notchwatch/ratings';
import { preferredOpinion } from '../credit/credit-book.ts';
import type { Opinion } from '../credit/rating-history.ts';
import { sovereignOpinions, type Backing } from '../funds/backing.ts';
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

const SOURCE_NAMES = { analyst: 'Analyst', estimate: 'Credit estimate', unattributed: 'Agency not named' };

/** The analyst's input, else Moody's rating, else another agency's if a parameter allows it, else an estimate. */
export function usableOpinion(opinions: readonly Opinion[], parameters: Parameters): Opinion | undefined {
  let moodys: Opinion | undefined;
  let estimate: Opinion | undefined;
  let distressed: Opinion | undefined;
  for (const opinion of opinions) {
    if (opinion.source === 'analyst') return opinion;
    if (opinion.source === 'moodys') moodys = opinion;
    else if (opinion.source === 'estimate') estimate = opinion;
    // C and D are spelt alike on every scale, so with no agency named they may well be Moody's.
    else if (opinion.source === 'unattributed' && (opinion.symbol === 'C' || opinion.notch > C))
      distressed = opinion;
  }
  if (distressed && !(moodys && moodys.date > distressed.date)) return distressed;
  if (moodys) return moodys;
  const other = opinions.length > 0 ? preferredOpinion(opinions, []) : undefined;
  return other && parameters.otherAgencies === 'lowest' ? other : estimate;
}

/** Exhibit 6 for a short-term grade, then Appendix C's notch for a rating on review. */
function inputOf(opinion: Opinion, parameters: Parameters): Notch {
  const prime = opinion.term === 'short' ? PRIME_GRADES[opinion.symbol] : undefined;
  const notch = prime
    ? notchDown(moodysNotch(parameters.shortTermRatings[prime]), opinion.shock)
    : opinion.notch;
  if (opinion.watch === 'negative') return notchDown(notch, 1);
  return opinion.watch === 'positive' && parameters.notchUpOnReview ? notchDown(notch, -1) : notch;
}

/** The best that an unrated investment can be: the rating of its obligor's sovereign, where that is known. */
export function sovereignCap(fund: Fund, { obligor }: Backing, parameters: Parameters): Notch {
  const country = obligor ? obligor.country : fund.country;
  const opinion = country && usableOpinion(fund.credit.sovereign(country, fund.asOf).opinions, parameters);
  return opinion ? inputOf(opinion, parameters) : 1;
}

/** Appendix C: the long-term reference point of a claim on one party. */
export function referencePoint(fund: Fund, backing: Backing, parameters: Parameters): Grading {
  const own = usableOpinion(backing.opinions, parameters);
  const opinion = own ?? (backing.sovereign && usableOpinion(sovereignOpinions(fund, backing), parameters));
  let notch = opinion ? inputOf(opinion, parameters) : moodysNotch(parameters.unratedAs);
  let source = 'Unrated';
  if (opinion) {
    source = `${isAgency(opinion.source) ? AGENCY_NAMES[opinion.source] : SOURCE_NAMES[opinion.source]} ${opinion.symbol}`;
    if (!own) source += ', sovereign';
    if (opinion.watch === 'negative') source += ', on review for downgrade';
  }
  if (!opinion || opinion.source === 'estimate') {
    const cap = sovereignCap(fund, backing, parameters);
    if (cap > notch) [notch, source] = [cap, `${source}, capped at the sovereign`];
  }
  return { backing, notch, opinion, unrated: !opinion, source };
}

/** An input that Exhibit 6 fixes. It presumes a P-1 programme, so a rating that says otherwise stands. */
export function fixedInput(own: Grading, symbol: MoodysSymbol, source: string): Grading {
  const { opinion } = own;
  const stated = opinion ? opinion.notch - opinion.shock : 0;
  if (opinion && (stated > moodysNotch('A2') || opinion.source === 'analyst')) return own;
  const moves = (opinion?.shock ?? 0) + Number(opinion?.watch === 'negative');
  return { ...own, notch: notchDown(moodysNotch(symbol), moves), unrated: false, source };
}
