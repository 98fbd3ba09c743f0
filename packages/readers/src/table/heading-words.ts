import { memoise } from '@notchwatch/ratings';
import { uncamel, wordsOf } from '../text/words.ts';
import { GLOSSARY, JOINING_WORDS } from './glossary.ts';

const ENGLISH = new Map(
  GLOSSARY.trim()
    .split('\n')
    .flatMap((line) => {
      const [ours = '', theirs = ''] = line.split(': ');
      return [ours, ...theirs.split(' ')].map((word) => [word, ours] as const);
    }),
);
const JOINING = new Set(JOINING_WORDS.split(' '));
const isLatin = (word: string): boolean => /^[a-z]+$/.test(word);

/** Scripts that put no space between words. The longest word is tried first. */
const UNSPACED = new RegExp(
  [...ENGLISH.keys()]
    .filter((word) => !/^[a-z ]+$/.test(word))
    .sort((a, b) => b.length - a.length)
    .join('|'),
  'g',
);

const LETTERS: Readonly<Record<string, string>> = { ø: 'o', æ: 'ae', ß: 'ss', ł: 'l' };
const unaccented = (words: string): string =>
  words
    .normalize('NFD')
    .replace(/[\u0300-\u036f]/g, '')
    .replace(/[øæßł]/g, (letter) => LETTERS[letter] ?? letter)
    .normalize('NFC');

/** "Fälligkeitsdatum" and "CURRBAL" in parts. Every part must be known, or "mandate" would hold a date. */
function partsOf(word: string): string[] | undefined {
  const whole = ENGLISH.get(word);
  if (whole) return [whole];
  for (let end = word.length - 2; end >= 3; end--) {
    const first = ENGLISH.get(word.slice(0, end));
    const rest = word.slice(end);
    const others = first && (partsOf(rest) ?? (rest.startsWith('s') ? partsOf(rest.slice(1)) : undefined));
    if (first && others) return [first, ...others];
  }
  return undefined;
}

const wordInEnglish = memoise(
  (word): string =>
    (word.length < 32 && isLatin(word) ? partsOf(word)?.join(' ') : ENGLISH.get(word)) ?? word,
  5000,
);

/** A heading in plain English words, as far as they are known: "Fecha de Vto." is "date maturity". */
export const inEnglish = memoise((heading): string => {
  const words = wordsOf(uncamel(heading.slice(0, 200)));
  return (/^[a-z\d ]*$/.test(words) ? words : unaccented(words).replace(UNSPACED, ' $& '))
    .split(' ')
    .filter((word) => word !== '' && !JOINING.has(word))
    .map((word) => wordInEnglish(word))
    .join(' ');
}, 5000);

/** The same for every order, language and abbreviation of a heading's words. */
export const meaningOf = (heading: string): string =>
  [...new Set(inEnglish(heading).split(' '))]
    .filter((word) => !JOINING.has(word))
    .sort()
    .join(' ');

/** Whether a heading has these words, as it is written or in English. */
export const speaksOf = (pattern: RegExp, heading: string): boolean =>
  pattern.test(wordsOf(uncamel(heading))) || pattern.test(inEnglish(heading));

const OURS = new Set([...ENGLISH.values()].flatMap((words) => words.split(' ')));

/** False for a heading that says nothing to us, whose column could be anything that its cells allow. */
export const hasKnownWord = (heading: string): boolean =>
  inEnglish(heading)
    .split(' ')
    .some((word) => OURS.has(word));
