import { normaliseName } from '@notchwatch/events';

export interface Labelled {
  readonly subjectId: string;
  readonly name?: string | null;
}

/** An id or a name, and the subject that it belongs to. */
interface Label {
  readonly subjectId: string;
  readonly text: string;
  /** Its runs of letters and of digits. */
  readonly words: readonly string[];
  /** The words run together, except that two numbers stay apart. */
  readonly joined: string;
}

export interface NearMiss {
  readonly subjectId: string;
  /** The new subject's id or name, and the other's that it is nearly. */
  readonly text: string;
  readonly otherText: string;
}

const join = (words: readonly string[]): string => words.join(' ').replace(/(?<!\d) | (?!\d)/g, '');

function labelOf(subjectId: string, text: string, plain: string): Label {
  const words = plain.match(/\d+|[\p{L}\p{M}]+/gu) ?? [plain];
  return { subjectId, text, words, joined: join(words) };
}

const labelsOf = ({ subjectId, name }: Labelled): Label[] => [
  labelOf(subjectId, subjectId, subjectId.normalize('NFKC').toLowerCase()),
  ...(name ? [labelOf(subjectId, name, normaliseName(name))] : []),
];

const withoutLeadingZeros = ({ joined }: Label): string => joined.replace(/(?<!\d)0+(?=\d)/g, '');
const withDigitsForLetters = ({ joined }: Label): string => joined.replace(/[il]/g, '1').replaceAll('o', '0');

/** An l or an I for a 1, or an O for a 0. One letter for another, as in "Series I" and "Series L", is a sibling. */
const isMisread = (a: Label, b: Label): boolean =>
  withDigitsForLetters(a) === withDigitsForLetters(b) &&
  a.joined.split('').every((one, at) => one === b.joined[at] || /\d/.test(one + b.joined.charAt(at)));

/** Numbers and short codes tell siblings apart, so they are never taken for misspellings. */
const isSpelled = (word: string): boolean => word.length >= 3 && !/^(\d+|[ivx]+)$/.test(word);

/** One letter added, dropped, swapped with its neighbour or replaced. */
function isMisspelling(a: string, b: string): boolean {
  const [short, long] = a.length <= b.length ? [a, b] : [b, a];
  if (long.length - short.length > 1 || long.length < 4 || a === b) return false;
  let at = 0;
  while (short[at] === long[at]) at++;
  if (short.length < long.length) return short.slice(at) === long.slice(at + 1);
  if (short[at] === long[at + 1] && short[at + 1] === long[at])
    return short.slice(at + 2) === long.slice(at + 2);
  // Tickers differ in one of five letters, and share classes in their last.
  return long.length > 5 && at < long.length - 1 && short.slice(at + 1) === long.slice(at + 1);
}

/** The keys that a label shares with those near it, surest first, each with the test that settles it. */
function keysOf(label: Label): [key: string, isNear: (other: Label) => boolean][] {
  const { words } = label;
  const misspelt = words.flatMap((word, at) => {
    if (!isSpelled(word)) return [];
    // One slip leaves a word's first letter or its last in place.
    return [`${word.charAt(0)}*`, `*${word.slice(-1)}`].map((rest): ReturnType<typeof keysOf>[number] => [
      words.with(at, rest).join(' '),
      (other) => isMisspelling(word, other.words[at] ?? ''),
    ]);
  });
  return [
    [`=${withoutLeadingZeros(label)}`, () => true],
    [`~${withDigitsForLetters(label)}`, (other) => isMisread(label, other)],
    ...misspelt,
  ];
}

/** The ids and names in a book, indexed so that a search compares only a few of them. */
export function indexSubjects(subjects: readonly Labelled[]) {
  const filed = new Map<string, Label[]>();
  const add = (subject: Labelled): void => {
    for (const label of labelsOf(subject)) {
      for (const [key] of keysOf(label)) {
        const others = filed.get(key);
        if (others) others.push(label);
        else filed.set(key, [label]);
      }
    }
  };
  subjects.forEach(add);
  return {
    add,
    /** Another subject whose id or name is nearly this one's id or name. */
    nearest(subject: Labelled): NearMiss | undefined {
      for (const label of labelsOf(subject)) {
        for (const [key, isNear] of keysOf(label)) {
          const other = filed.get(key)?.find((one) => one.subjectId !== subject.subjectId && isNear(one));
          if (other) return { subjectId: other.subjectId, text: label.text, otherText: other.text };
        }
      }
      return undefined;
    },
  };
}
