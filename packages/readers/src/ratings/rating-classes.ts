import { RATING_CLASSES, type RatingClass } from '@notchwatch/events';
import { DEFAULT_NOTCH, parseRating, parseWatch, type WatchDirection } from '@notchwatch/ratings';
import { wordsOf } from '../text/words.ts';

/** The agencies' words for what is rated. The first rule that fits is taken. */
const CLASSES: readonly (readonly [RegExp, RatingClass])[] = [
  [
    /probability of default|\bpdr\b|\bnational\b|\bnsr\b|underlying|recovery|viability|support rating|baseline|financial (strength|stability)|\bfsr\b/,
    'other',
  ],
  // Senior preferred debt is a bank's ordinary senior debt.
  [
    /^(?!.*(shelf|\bmtn\b|program|\bnon\b|junior|stock|shares)).*\b((senior|sr)( unsecured)? pref|preferred senior)/,
    'senior-unsecured',
  ],
  // A programme's rating reaches senior paper, which that of a junior programme must not.
  [
    /(?=.*(shelf|\bmtn\b|program|発行登録|プログラム))(?=.*(subord|junior|(?<!senior |non )pref|hybrid|劣後|\bsecured))/,
    'other',
  ],
  [/shelf|\bmtn\b|program|発行登録|プログラム/, 'programme'],
  [/subord|junior|pref|hybrid|tier [12]|劣後/, 'subordinated'],
  [/covered|pfandbrief/, 'covered'],
  [/counterparty (risk )?assessment|\bcra?\b/, 'counterparty-assessment'],
  [/counterparty/, 'counterparty-rating'],
  [/deposit|預金/, 'deposit'],
  [/\bsecured|mortgage|equipment|credit facility|\bloan\b/, 'other'],
  [
    /senior|\bsr\b|unsec|commercial paper|\bcp\b|債券|^(other )?(long|short) term( rating)?$|^(lt|st)$|^[長短]期$/,
    'senior-unsecured',
  ],
  [
    /issuer|\b(i[dc]r|cfr|ccr|(fc|std)(long|short))\b|family|obligor|entity|organi[sz]ation|corporate credit|発行体/,
    'issuer',
  ],
];

export function ratingClassOf(text: string): RatingClass | undefined {
  const words = wordsOf(text);
  return (
    RATING_CLASSES.find((name) => name === words.replaceAll(' ', '-')) ??
    CLASSES.find(([pattern]) => pattern.test(words))?.[1]
  );
}

/** A feed may give only the currency, or say only that a debt is rated. */
export function feedClassOf(text: string): RatingClass | undefined {
  const words = wordsOf(text);
  const byCurrency =
    /\b(foreign|local|domestic) currency\b|\b(fc|lc)\b|^(lt|st|long term|short term)? ?(foreign|local|domestic)$|外貨建|自国通貨建/;
  if (ratingClassOf(text)) return ratingClassOf(text);
  if (
    /^(backed|guaranteed)$|^((long|medium|short) term |lt |st )?(debt|bonds?|notes?|issue)( rating)?$/.test(
      words,
    )
  )
    return 'senior-unsecured';
  return byCurrency.test(words) ? 'issuer' : undefined;
}

/** A default is the obligor's, though the other grades of its scale are kept apart, as a national scale's are. */
export function isDefaultOnOtherScale(rating = '', ratingClass = ''): boolean {
  const parsed = parseRating(rating.slice(0, 100));
  const isNational = /national|\bnsr\b/i.test(ratingClass);
  return isPdDefault(rating) || (isNational && parsed.status === 'rated' && parsed.notch === DEFAULT_NOTCH);
}

/** A default on Moody's probability-of-default scale is the obligor's, though its other grades are kept apart. */
export const isPdDefault = (rating: string | undefined): boolean =>
  /^D-PD|\/\s?LD\b|^LD$/i.test(rating ?? '');

export function termOf(text: string): 'long' | 'short' | undefined {
  const words = wordsOf(text);
  return /\b((fc|std)?short|st|cp)\b|commercial paper|短期/.test(words)
    ? 'short'
    : /\b(long|lt)\b|長期/.test(words)
      ? 'long'
      : undefined;
}

/** What a watch column says when there is no watch. A stable outlook is none. */
export const isNoWatch = (text: string): boolean =>
  /^(no|false|0|nm|off|stable|not on watch|no watch|removed|resolved|watch off|安定的)$|outlook|removed|taken off/i.test(
    text,
  );

/** A watch that names no direction, such as "On Watch", is a developing one. */
export function watchOf(text: string | undefined): WatchDirection | undefined {
  if (text === undefined || isNoWatch(text)) return undefined;
  const undirected = /^((placed )?(on|under) )?(credit ?|rating )?(watch( ?list)?|review)$|^(on|yes|true)$/;
  return parseWatch(text.normalize('NFKC')) ?? (undirected.test(wordsOf(text)) ? 'developing' : undefined);
}
