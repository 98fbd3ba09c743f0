import { LETTER_SYMBOLS, SHORT_TERM_GRADES } from './scales.ts';

const GRADES = SHORT_TERM_GRADES.filter(({ agency }) => agency === 'jcr');

/** JCR's short-term symbols, best first. D is on the long-term scale too. */
export const SHORT_TERM_SCALE: readonly string[] = [...GRADES.map(({ symbol }) => symbol), 'D'];

type Rated = string | null | undefined;

export const isShortTerm = (symbol: Rated): boolean => GRADES.some((grade) => grade.symbol === symbol);

/** The grade whose band holds a long-term rating in letters. Any other symbol is left as it is. */
export function shortTermOf<Given extends Rated>(symbol: Given): Given | string {
  const notch = LETTER_SYMBOLS.findIndex((letters) => letters === symbol) + 1;
  return GRADES.find(({ best, worst }) => best <= notch && notch <= worst)?.symbol ?? symbol;
}

/** An outcome on the scale of the rating that it is compared with. */
export const inTermsOf = <Given extends Rated>(rating: Rated, outcome: Given): Given | string =>
  isShortTerm(rating) ? shortTermOf(outcome) : outcome;

/** How many steps `to` lies below `from`, in short-term grades if either is one. Undefined if either is off the scale. */
export function stepsBetween(scale: readonly string[], from: Rated, to: Rated): number | undefined {
  const short = isShortTerm(from) || isShortTerm(to);
  const stepOf = (symbol: Rated) =>
    short ? SHORT_TERM_SCALE.indexOf(shortTermOf(symbol) ?? '') : scale.indexOf(symbol ?? '');
  const [start, end] = [stepOf(from), stepOf(to)];
  return start < 0 || end < 0 ? undefined : end - start;
}
