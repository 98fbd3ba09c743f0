import type { ColumnMapping } from '../reading.ts';
import { meaningOf } from './heading-words.ts';
import { ignoredAmong } from './mappings.ts';
import type { TableKind } from './table-kind.ts';
import { bareHeading, bareHeadingKey, headingKey, isBenchmarkHeading, isPercentHeading } from './units.ts';

const LONGEST_HEADING = 200;

/** A row read as the header of one kind of table. */
export interface Header {
  readonly kind: TableKind;
  /** Its first row and its last, which differ for a header on two rows. */
  readonly top: number;
  readonly index: number;
  readonly headings: readonly string[];
  /** Our column to its positions; only a repeated column has several, or one whose rows each fill one of them. */
  readonly positions: ReadonlyMap<string, readonly number[]>;
  /** Columns that the kind needs and the row lacks; "a or b" for a choice. */
  readonly missing: readonly string[];
  /** Columns that two headings fit equally well. */
  readonly ties: ReadonlyMap<string, readonly number[]>;
  readonly mapping?: ColumnMapping;
  /** The columns whose headings are known only by their words, in another order, language or abbreviation. */
  readonly byWords?: ReadonlySet<string>;
  readonly unheaded?: ReadonlySet<string>;
  /** The columns that were told by their cells, and what is doubtful about that. */
  readonly byContents?: ReadonlySet<string>;
  readonly warnings?: readonly string[];
  readonly weightsOnly?: true;
  readonly ofShares?: true;
}

interface Heading {
  readonly text: string;
  readonly key: string;
  readonly bareKey: string;
  readonly meaning: string;
}

type Vocabulary = Map<string, { column: string; rank: number }[]>;

function vocabularyBy(keyOf: (heading: string) => string): (kind: TableKind) => Vocabulary {
  const vocabularies = new Map<TableKind, Vocabulary>();
  return (kind) => {
    let vocabulary = vocabularies.get(kind);
    if (vocabulary) return vocabulary;
    vocabularies.set(kind, (vocabulary = new Map()));
    for (const [column, { synonyms = [] }] of Object.entries(kind.columns)) {
      const names = synonyms.includes(column) ? synonyms : [column, ...synonyms];
      for (const [rank, key] of [...new Set(names.map(keyOf))].entries())
        vocabulary.set(key, [...(vocabulary.get(key) ?? []), { column, rank }]);
    }
    return vocabulary;
  };
}

export const vocabularyOf = vocabularyBy(headingKey);
const meaningsOf = vocabularyBy(meaningOf);

/** Claims by words come after all others. */
const BY_WORDS = 10_000;

/** Best first: our own names, then required columns, each by the order of its synonyms. */
function claimsOn(headings: readonly Heading[], kind: TableKind) {
  const vocabulary = vocabularyOf(kind);
  const claims = headings.flatMap((heading, position) => {
    const { text, key, bareKey } = heading;
    if (kind.isPortfolio && isBenchmarkHeading(text)) return [];
    const exact = vocabulary.get(key);
    // "Market value (%)" is no amount and "Fund (%)" no fund, and "Market value (local)" is the last resort.
    const whole = exact ?? vocabulary.get(bareKey);
    // Only a kind that looks at its cells can check a heading that is known by its words.
    const named = (
      whole ??
      (kind.recognise && bareKey ? meaningsOf(kind).get(heading.meaning) : undefined) ??
      []
    ).filter(({ column }) => {
      const { type = '', accepts } = kind.columns[column] ?? {};
      return (/^(number|share)$/.test(type) || !isPercentHeading(text)) && accepts?.(text) !== false;
    });
    const penalty = exact ? 0 : /\b(local|lcl)\b/i.test(text) ? 500.5 : 0.5;
    return named.map(({ column, rank }) => {
      const tier = rank === 0 ? 0 : kind.columns[column]?.required ? 1 : 2;
      // What was in brackets may have mattered, so such a match yields to every whole one.
      return {
        column,
        position,
        order: (exact ? 0 : whole ? 3000 : BY_WORDS) + tier * 1000 + rank,
        rank: rank + penalty + (whole ? 0 : BY_WORDS),
      };
    });
  });
  const best = new Map<string, number>();
  for (const { column, rank } of claims) best.set(column, Math.min(rank, best.get(column) ?? Infinity));
  // "Market value (USD)" still comes before a weak synonym such as "Value".
  for (const claim of claims)
    if (claim.order >= 3000 && claim.order < BY_WORDS && claim.rank === best.get(claim.column))
      claim.order -= 2999.5;
  return claims.sort((a, b) => a.order - b.order);
}

/** The column that total rows add up. */
export const totalledOf = (kind: TableKind): string | undefined =>
  kind.totalled ?? Object.keys(kind.columns).find((name) => kind.columns[name]?.type === 'amount');

export function missingFrom(
  positions: ReadonlyMap<string, unknown>,
  kind: TableKind,
  mapping?: ColumnMapping,
): string[] {
  const required = Object.keys(kind.columns).filter((column) => kind.columns[column]?.required);
  return [...required.map((column) => [column]), ...(kind.needsOneOf ?? [])]
    .filter((group) => !group.some((column) => positions.has(column) || mapping?.constants?.[column]))
    .map((group) => group.filter((column, at) => at === 0 || !kind.columns[column]?.incidental).join(' or '));
}

export function match(
  headings: readonly Heading[],
  index: number,
  kind: TableKind,
  mapping?: ColumnMapping,
): Header {
  const positions = new Map<string, number[]>();
  const ties = new Map<string, number[]>();
  for (const [column, wanted] of Object.entries(mapping?.columns ?? {})) {
    const exact = headings.findIndex(({ text }) => text === wanted);
    positions.set(column, [exact >= 0 ? exact : headings.findIndex(({ key }) => key === headingKey(wanted))]);
  }
  const taken = new Set(
    [
      ...positions.values(),
      ignoredAmong(
        headings.map(({ text }) => text),
        mapping,
      ),
    ].flat(),
  );
  const claims = claimsOn(headings, kind);
  const byWords = new Set<string>();
  for (const { column, position, order } of claims) {
    if (positions.has(column) || taken.has(position) || kind.columns[column]?.repeated) continue;
    const equals = claims.filter(
      (other) => other.column === column && other.order === order && !taken.has(other.position),
    );
    if (equals.length > 1 && !kind.columns[column]?.lenient)
      ties.set(
        column,
        equals.map((other) => other.position),
      );
    positions.set(column, [position]);
    if (order >= BY_WORDS) byWords.add(column);
    taken.add(position);
  }
  for (const [column, { repeated, accepts }] of Object.entries(kind.columns)) {
    if (!repeated) continue;
    const found = headings.flatMap(({ text, key }, position) =>
      text &&
      !taken.has(position) &&
      (repeated.test(text.normalize('NFKC')) || repeated.test(key)) &&
      accepts?.(text) !== false
        ? [position]
        : [],
    );
    if (found.length > 0) positions.set(column, [...(positions.get(column) ?? []), ...found]);
    for (const position of found) taken.add(position);
  }
  return {
    kind,
    top: index,
    index,
    headings: headings.map(({ text }) => text),
    positions,
    missing: missingFrom(positions, kind, mapping),
    ties,
    byWords,
    mapping,
  };
}

export const fits = (header: Header | undefined): header is Header & { missing: [] } =>
  header?.missing.length === 0;

/** A kind that lacks a column but explains more headings wins, so that faulty holdings never pass for a rating feed. */
export function meritOf(header: Header | undefined): number {
  if (!header) return 0;
  // A heading that is known only by its words is the weaker evidence.
  const explained = [...header.positions]
    .filter(([column]) => !header.kind.columns[column]?.incidental)
    .reduce((sum, [column, at]) => sum + at.length * (header.byWords?.has(column) ? 0.4 : 1), 0);
  return (header.mapping ? 10_000 : 0) + explained + (fits(header) ? 0.5 : 1 - header.missing.length);
}

export function headingsOf(texts: readonly string[]): Heading[] {
  return texts.map((whole) => {
    const text = whole.slice(0, LONGEST_HEADING).replace(/\s+/g, ' ');
    const [key, bareKey] = [headingKey(text), bareHeadingKey(text)];
    return {
      text,
      key,
      bareKey,
      get meaning() {
        return /\d{3}/.test(bareKey) ? '' : meaningOf(bareHeading(text));
      },
    };
  });
}

export const headerOf = (texts: readonly string[], index: number, kind: TableKind): Header =>
  match(headingsOf(texts), index, kind);
