import { isAgency, parseSource, type Agency } from './agencies.ts';
import { stripMarks, type Marks } from './marks.ts';
import {
  DEFAULT_NOTCH,
  LETTER_SYMBOLS,
  letterSymbol,
  MOODYS_SYMBOLS,
  SHORT_TERM_GRADES,
  type Notch,
} from './scales.ts';

export type Term = 'long' | 'short';

export interface ScaledRating extends Marks {
  readonly status: 'rated';
  readonly symbol: string;
  /** Stated, or evident from the spelling. Plain letters such as "AA" belong to several agencies. */
  readonly agency?: Agency;
  readonly term: Term;
  /** For a short-term grade, the worst long-term rating of its band. */
  readonly notch: Notch;
  /** For a short-term grade, the best long-term rating of its band. */
  readonly bestNotch: Notch;
}

export interface UnscaledRating extends Marks {
  readonly status: 'not-rated' | 'withdrawn' | 'national-scale' | 'unknown-scale';
  readonly symbol: string;
}

export type Rating = ScaledRating | UnscaledRating;

const NOT_RATED = /^(|-+|n\.?r\.?|#?n\/?a|n\.a\.?|nil|none|not rated|non-rated|unrated|not applicable)$/i;
const WITHDRAWN = /^(wr|wd|withdrawn|pif|disc(ontinued)?|撤回)$/i;
const NATIONAL_SCALE =
  /^\[?(crisil|icra|care|ind|bwr|acuite|fitch ind)\b|\.[a-z]{2}$|\((?!low|mid)[a-z]{3}\)$|\((cl|ru)\)$|^(mx|br|tw|za|ra|il|ru|cn|kz|tr|ng|id)[A-D]/;
/** D on a national scale, as in "CRISIL D", "[ICRA]D (ISSUER NOT COOPERATING)", "RD(mex)", "D.za" and "mxD". */
const NATIONAL_DEFAULT = /(?:^|[\s\]]|^[a-z]{2})([SR]?D)(?:$|[\s(.;*])/;
const DEFAULTED = new Set(['D', 'SD', 'RD', 'LD', 'DD', 'DDD', 'DEFAULT']);

/** "R-1 (low)", "R-1 L" and "R1L" all become "R1L". A final minus sign is part of the symbol. */
const compact = (symbol: string): string =>
  symbol
    .toUpperCase()
    .replace('PRIME', 'P')
    .replace(/^NOT\s?P$/, 'NP')
    .replace(/HIGH|MIDDLE|MID|LOW/, (word) => word.charAt(0))
    .replace(/[\s()]|-(?=.)/g, '');

const notchesOf = (symbols: readonly string[]): Map<string, Notch> =>
  new Map(symbols.map((symbol, index) => [symbol.toUpperCase(), index + 1]));
const MOODYS_NOTCHES = notchesOf(MOODYS_SYMBOLS);
const LETTER_NOTCHES = notchesOf(LETTER_SYMBOLS);

type Placement = Pick<ScaledRating, 'symbol' | 'agency' | 'term' | 'notch' | 'bestNotch'>;

const longTerm = (symbol: string, notch: Notch, agency: Agency | undefined): Placement => ({
  symbol,
  agency,
  term: 'long',
  notch,
  bestNotch: notch,
});

function shortTerm(symbol: string, agency: Agency | undefined): Placement | undefined {
  const key = compact(symbol);
  const spelled = SHORT_TERM_GRADES.filter((grade) => compact(grade.symbol) === key);
  const grade =
    spelled.find((candidate) => candidate.agency === agency) ??
    spelled.find((candidate) => candidate.symbol.charAt(0) === symbol.charAt(0)) ??
    spelled[0];
  if (!grade) return undefined;
  const { worst: notch, best: bestNotch } = grade;
  return { symbol: grade.symbol, agency: agency ?? grade.agency, term: 'short', notch, bestNotch };
}

function place(symbol: string, agency: Agency | undefined, term: Term | undefined): Placement | undefined {
  const upper = symbol.toUpperCase().replaceAll(' ', '');
  // Moody's marks a default on its probability-of-default scale: D-PD, or "/LD" after the rating for a limited one.
  const onPdScale = /^(D)-PD$|\/(LD)$/.exec(upper);
  if (onPdScale) return longTerm(onPdScale[1] ?? 'LD', DEFAULT_NOTCH, agency ?? 'moodys');
  // AM Best's E and F, on either of its scales, are insurers that are impaired or in liquidation.
  if (agency === 'ambest' && /^[EF]$/.test(upper)) return longTerm('D', DEFAULT_NOTCH, agency);
  // It writes credit ratings in small letters. Its capitals are financial strength, where B+ is investment grade.
  if (agency === 'ambest' && /^[A-D][+-]*$/.test(symbol)) return undefined;
  if (DEFAULTED.has(upper)) return longTerm(upper, DEFAULT_NOTCH, agency);

  // "A1" is Moody's long-term, unless the agency is one whose short-term "A-1" lost its hyphen.
  const lostHyphen = /^A[123]$/.test(upper) && (agency === 'sp' || agency === 'ri');
  if (term === 'short' || lostHyphen || (agency === 'ri' && /^[bc]$/.test(symbol))) {
    const grade = shortTerm(symbol, agency);
    if (grade) return grade;
  }

  const letters = LETTER_NOTCHES.get(upper);
  const moodys = MOODYS_NOTCHES.get(upper);
  if (moodys && (!letters || symbol === 'Aaa' || agency === 'moodys')) {
    return longTerm(MOODYS_SYMBOLS[moodys - 1] ?? symbol, moodys, agency ?? 'moodys');
  }
  if (letters) return longTerm(upper, letters, agency);

  // Indices number the steps of the letter scale: BBB1 is BBB+. Their AA1, A1 and B1 are on Moody's notches already.
  const [, band, number] = /^(BBB?|CCC)([123])$/.exec(upper) ?? [];
  const middle = LETTER_NOTCHES.get(band ?? '');
  if (middle) return longTerm(letterSymbol(middle + Number(number) - 2), middle + Number(number) - 2, agency);

  const [, category, step] = /^(AA?|B{1,3}|CCC)([HL])$/.exec(compact(symbol)) ?? [];
  const dbrs = category && LETTER_NOTCHES.get(category + (step === 'H' ? '+' : '-'));
  if (dbrs) return longTerm(`${category} (${step === 'H' ? 'high' : 'low'})`, dbrs, agency ?? 'dbrs');
  return shortTerm(symbol, agency);
}

const tidy = (text: string): string =>
  text
    .normalize('NFKC')
    .replace(/[‐-―−]/g, '-')
    .replace(/\s+/g, ' ')
    .trim();

function read(text: string, agencyName: string | undefined, term: Term | undefined): Rating {
  const printed = tidy(text);
  if (NOT_RATED.test(printed)) return { status: 'not-rated', symbol: 'NR' };
  const { symbol, marks } = stripMarks(printed);
  if (NOT_RATED.test(symbol)) return { status: 'not-rated', symbol: 'NR', ...marks };
  if (WITHDRAWN.test(symbol)) return { status: 'withdrawn', symbol: 'WR' };

  const source = agencyName ? parseSource(agencyName) : undefined;
  // An agency we do not know may use familiar letters for other meanings.
  const placement =
    agencyName && !source ? undefined : place(symbol, isAgency(source) ? source : undefined, term);
  if (placement) return { status: 'rated', ...placement, ...marks };
  const national = NATIONAL_SCALE.test(symbol) || NATIONAL_SCALE.test(symbol.toLowerCase());
  // No scale has another meaning for a default.
  const defaulted = national ? NATIONAL_DEFAULT.exec(symbol)?.[1] : !source && /^[SR]?D$/.exec(symbol)?.[0];
  if (defaulted)
    return {
      status: 'rated',
      ...longTerm(defaulted, DEFAULT_NOTCH, isAgency(source) ? source : undefined),
      ...marks,
    };
  return { status: national ? 'national-scale' : 'unknown-scale', symbol, ...marks };
}

const CACHE_LIMIT = 5000;
const cache = new Map<string, Rating>();

/** Reads one printed rating. Never throws: what cannot be placed on the common scale says why in `status`. */
export function parseRating(text: string, agency?: string, term?: Term): Rating {
  const isBare = agency === undefined && term === undefined && !text.includes('\0');
  const key = isBare ? text : `${text}\0${agency ?? ''}\0${term ?? ''}`;
  let rating = cache.get(key);
  if (!rating) {
    if (cache.size >= CACHE_LIMIT) cache.clear();
    cache.set(key, (rating = read(text, agency, term)));
  }
  return rating;
}

/** Splits a cell such as "BBB+/A3" into its ratings, leaving "#A/Negative", "Aa3 /*-" and "N/A" whole. */
export function splitRatings(cell: string): string[] {
  return tidy(cell)
    .replace(/#?\bN\/A\b/gi, 'NR')
    .split(
      /[/;|](?!\s*(?:\*|ld\b|neg|pos|dev|sta|evolv|watch|credit|outlook|on |under|review|[cr]w[npde]|ネガ|ポジ|安定|方向))/i,
    )
    .map((part) => part.trim());
}

export function notchOf(symbol: string | null | undefined): number | undefined {
  const rating = parseRating(symbol ?? '');
  return rating.status === 'rated' ? rating.notch : undefined;
}
