import { listSome, quote, Refusal } from '../findings.ts';
import { LIMITS } from '../limits.ts';
import type { ColumnMapping } from '../reading.ts';
import { filledCells, isFigure, lineOf, rowsBetween, textOf, type Cell, type Sheet } from './sheet.ts';
import type { TableKind } from './table-kind.ts';
import { isUnitRow, joinHeadings, mayBeOneHeader } from './two-row-header.ts';
import { bareHeadingKey, headingKey, isPercentHeading } from './units.ts';

export const ROWS_SEARCHED = 100;
/** A title can look like a header by chance, so a few more rows are tried after the first that does. */
const ROWS_AFTER_A_FIT = 10;
const LONGEST_HEADING = 200;

/** A row read as the header of one kind of table. */
export interface Header {
  readonly kind: TableKind;
  /** Its first row and its last, which differ for a header on two rows. */
  readonly top: number;
  readonly index: number;
  readonly headings: readonly string[];
  /** Our column to its positions; only a repeated column has several. */
  readonly positions: ReadonlyMap<string, readonly number[]>;
  /** Columns that the kind needs and the row lacks; "a or b" for a choice. */
  readonly missing: readonly string[];
  /** Columns that two headings fit equally well. */
  readonly ties: ReadonlyMap<string, readonly number[]>;
  readonly mapping?: ColumnMapping;
  /** The columns that were told by their cells, and what is doubtful about that. */
  readonly byContents?: ReadonlySet<string>;
  readonly warnings?: readonly string[];
  readonly weightsOnly?: true;
}

interface Heading {
  readonly text: string;
  readonly key: string;
  readonly bareKey: string;
}

type Vocabulary = Map<string, { column: string; rank: number }[]>;
const vocabularies = new Map<TableKind, Vocabulary>();

function vocabularyOf(kind: TableKind): Vocabulary {
  let vocabulary = vocabularies.get(kind);
  if (vocabulary) return vocabulary;
  vocabularies.set(kind, (vocabulary = new Map()));
  for (const [column, { synonyms = [] }] of Object.entries(kind.columns)) {
    const names = synonyms.includes(column) ? synonyms : [column, ...synonyms];
    for (const [rank, key] of [...new Set(names.map(headingKey))].entries())
      vocabulary.set(key, [...(vocabulary.get(key) ?? []), { column, rank }]);
  }
  return vocabulary;
}

/** Best first: our own names, then required columns, each by the order of its synonyms. */
function claimsOn(headings: readonly Heading[], kind: TableKind) {
  const vocabulary = vocabularyOf(kind);
  const claims = headings.flatMap(({ text, key, bareKey }, position) => {
    const exact = vocabulary.get(key);
    // "Market value (%)" is no amount and "Fund (%)" no fund, and "Market value (local)" is the last resort.
    const named = (exact ?? vocabulary.get(bareKey) ?? []).filter(({ column }) => {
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
        order: (exact ? 0 : 3000) + tier * 1000 + rank,
        rank: rank + penalty,
      };
    });
  });
  const best = new Map<string, number>();
  for (const { column, rank } of claims) best.set(column, Math.min(rank, best.get(column) ?? Infinity));
  // "Market value (USD)" still comes before a weak synonym such as "Value".
  for (const claim of claims)
    if (claim.order >= 3000 && claim.rank === best.get(claim.column)) claim.order -= 2999.5;
  return claims.sort((a, b) => a.order - b.order);
}

/** The column that total rows add up. */
export const totalledOf = (kind: TableKind): string | undefined =>
  kind.totalled ?? Object.keys(kind.columns).find((name) => kind.columns[name]?.type === 'amount');

export function missingFrom(positions: ReadonlyMap<string, unknown>, kind: TableKind): string[] {
  const required = Object.keys(kind.columns).filter((column) => kind.columns[column]?.required);
  return [...required.map((column) => [column]), ...(kind.needsOneOf ?? [])]
    .filter((group) => !group.some((column) => positions.has(column)))
    .map((group) => group.filter((column, at) => at === 0 || !kind.columns[column]?.incidental).join(' or '));
}

function match(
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
  const taken = new Set([...positions.values()].flat());
  const claims = claimsOn(headings, kind);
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
    missing: missingFrom(positions, kind),
    ties,
    mapping,
  };
}

export const fits = (header: Header | undefined): header is Header & { missing: [] } =>
  header?.missing.length === 0;

/** A kind that lacks a column but explains more headings wins, so that faulty holdings never pass for a rating feed. */
export function meritOf(header: Header | undefined): number {
  if (!header) return 0;
  const explained = [...header.positions].flatMap(([column, at]) =>
    header.kind.columns[column]?.incidental ? [] : at,
  ).length;
  return (header.mapping ? 10_000 : 0) + explained + (fits(header) ? 0.5 : 1 - header.missing.length);
}

function kindOf(mapping: ColumnMapping, kinds: readonly TableKind[]): TableKind {
  const kind = kinds.find(({ name }) => name === mapping.table);
  const fault = checkMapping(mapping, kinds);
  if (!kind || fault) throw new Refusal('bad-option', fault ?? '');
  return kind;
}

/** What is wrong with a mapping in itself, if anything. */
export function checkMapping(
  mapping: ColumnMapping,
  kinds: readonly { name: string; columns: object }[],
): string | undefined {
  const kind = kinds.find(({ name }) => name === mapping.table);
  const start = `the mapping ${quote(mapping.name)}`;
  if (!kind)
    return `${start} is for ${quote(mapping.table)}, which is not a table; use one of ${kinds.map(({ name }) => name).join(', ')}`;
  const named = Object.keys(mapping.columns);
  if (named.length === 0) return `${start} names no column`;
  const unknown = [...named, ...Object.keys(mapping.values ?? {})].find(
    (column) => !Object.hasOwn(kind.columns, column),
  );
  return (
    unknown &&
    `${start} names ${quote(unknown)}, which is not a column of ${kind.name}; use ${Object.keys(kind.columns).join(', ')}`
  );
}

function headingsOf(texts: readonly string[]): Heading[] {
  return texts.map((whole) => {
    const text = whole.slice(0, LONGEST_HEADING).replace(/\s+/g, ' ');
    return { text, key: headingKey(text), bareKey: bareHeadingKey(text) };
  });
}

export const headerOf = (texts: readonly string[], index: number, kind: TableKind): Header =>
  match(headingsOf(texts), index, kind);

/** The header without a table that stands to its right, beyond an empty column, and repeats one of its columns. */
function withoutSideTable(header: Header): Header {
  const { headings, kind, index, top } = header;
  for (let gap = 2; kind.isPortfolio && !header.mapping && gap < headings.length - 2; gap++) {
    if (headings[gap] || !headings[gap - 1]) continue;
    const [left, right] = [headings.slice(0, gap), headings.slice(gap)].map((part) =>
      headerOf(part, index, kind),
    );
    const repeats = (column: string) => left?.positions.has(column) && right?.positions.has(column);
    const isSummary = headings.slice(gap).some((text) => /^(top \d+|sector ?\/ ?rating)/i.test(text));
    const side = headings.slice(gap).filter(Boolean).length;
    if (
      fits(left) &&
      side > 1 &&
      !fits(right) &&
      (isSummary || (repeats('weight') && (repeats('issuer') || side === 2)))
    )
      return { ...left, top, headings: headings.map((text, position) => (position < gap ? text : '')) };
  }
  return header;
}

/** The header that a row makes with the one above it, if the two say more together than either does alone. */
function twoRowHeader(sheet: Sheet, index: number, kind: TableKind, above?: Header): Header | undefined {
  const upper = above?.index === index - 1 ? above.headings : (sheet.rows.at(index - 1) ?? []);
  const lower = sheet.rows.at(index) ?? [];
  if (index === 0 || upper.length > LIMITS.columns || !mayBeOneHeader(upper, lower)) return undefined;
  const vocabulary = vocabularyOf(kind);
  const joined = headerOf(
    joinHeadings(upper, lower, (key) => vocabulary.has(key)),
    index,
    kind,
  );
  const [first, second] = [upper, lower].map((cells) => headerOf(cells.map(textOf), index, kind));
  const top = above?.index === index - 1 ? above.top : index - 1;
  if (!fits(joined)) return undefined;
  if (fits(second)) {
    // The row above may be a title, so it must add a heading of two parts, or be as full as a header is.
    const adds = joined.headings.some(
      (text, at) => text !== textOf(lower[at]) && textOf(lower[at]) && vocabulary.has(headingKey(text)),
    );
    const gain = meritOf(joined) - meritOf(second);
    return (adds && gain >= 0 && filledCells(upper).length > 1) ||
      (gain > 0 && (adds || filledCells(upper).length > 2))
      ? { ...joined, top }
      : undefined;
  }
  // The row below may be a faulty holding, which has a name.
  const named = [...(first?.positions ?? [])].some(
    ([column, [at = 0]]) =>
      kind.columns[column]?.required && kind.columns[column].type === 'text' && textOf(lower[at]),
  );
  const gain = meritOf(joined) - meritOf(first);
  return (gain > 0 && !fits(first)) || (gain >= 0 && (!named || isUnitRow(lower))) || gain > 1
    ? { ...joined, top }
    : undefined;
}

/** A table of its own is preferred to an annex in another row, which may stand above or below it. */
function annexOr(table: Header | undefined, annex: Header | undefined): Header | undefined {
  if (!table || !annex || table.mapping) return table ?? annex;
  const better = meritOf(annex) > meritOf(table) ? annex : table;
  if (table.index !== annex.index) return fits(table) ? table : better;
  if (!table.kind.isMemo) return fits(table) && !fits(annex) ? table : better;
  const unless = annex.kind.annex?.overHoldingsUnless;
  if (unless && fits(annex))
    return table.headings.some((text) => unless.test(headingKey(text))) ? table : annex;
  return fits(table) ? table : better;
}

/** The header of an annex, if this row is one. */
export function annexAt(
  sheet: Sheet,
  index: number,
  cells: readonly Cell[],
  kinds: readonly TableKind[],
): Header | undefined {
  // Nearly every row of data has a figure, and is passed over at once.
  if (cells.some(isFigure) || filledCells(cells).length < 2) return undefined;
  const alone = { ...sheet, rows: [cells.slice(0, LIMITS.columns)] };
  if (
    !fits(
      findHeader(
        alone,
        kinds.filter(({ annex }) => annex),
        [],
      ),
    )
  )
    return undefined;
  const header = findHeader(alone, kinds, []);
  return fits(header) && header.kind.annex ? { ...header, top: index, index } : undefined;
}

/** The row and kind that explain most headings. It may still lack a column: see `fits`. */
export function findHeader(
  sheet: Sheet,
  kinds: readonly TableKind[],
  mappings: readonly ColumnMapping[],
): Header | undefined {
  let best: Header | undefined;
  let annex: Header | undefined;
  let left = ROWS_SEARCHED;
  for (let index = 0; index < sheet.rows.length && left > 0; index++) {
    const texts = (sheet.rows.at(index) ?? []).map(textOf);
    const width = texts.findLastIndex(Boolean) + 1;
    if (width === 0) continue;
    if (width > LIMITS.columns)
      throw new Refusal('over-limit', `has more than ${LIMITS.columns} columns, the limit`, {
        row: lineOf(sheet, index),
      });
    left--;
    const headings = headingsOf(texts.slice(0, LIMITS.columns));
    const keys = new Set(headings.map(({ key }) => key));
    const applicable = mappings.filter(({ columns }) =>
      Object.values(columns).every((wanted) => keys.has(headingKey(wanted))),
    );
    const candidates = [
      ...applicable.map((mapping) => match(headings, index, kindOf(mapping, kinds), mapping)),
      ...kinds.map((kind) => match(headings, index, kind)),
    ];
    const yields = ({ kind, mapping }: Header) =>
      !mapping &&
      kind.yieldsTo &&
      candidates.some((other) => other.kind.name === kind.yieldsTo && fits(other));
    for (const header of candidates.filter((one) => one.positions.size > 0 && !yields(one))) {
      if (!header.kind.annex || header.mapping) best = meritOf(header) > meritOf(best) ? header : best;
      else if (meritOf(header) > meritOf(annex) && !(fits(annex) && annex.index < index)) annex = header;
    }
    for (const kind of best?.mapping ? [] : kinds.filter(({ isPortfolio }) => isPortfolio)) {
      const joined = twoRowHeader(sheet, index, kind, best?.kind === kind ? best : undefined);
      const continues = best?.kind === kind && best.index === index - 1;
      if (joined && (meritOf(joined) >= meritOf(best) || continues)) best = joined;
    }
    if (fits(best)) left = Math.min(left, ROWS_AFTER_A_FIT);
  }
  return annexOr(best && withoutSideTable(best), annex);
}

export const aTable = ({ name }: TableKind): string => `${/^[aeiou]/.test(name) ? 'an' : 'a'} ${name} table`;

/** A mapping to copy and edit: the columns that were found, and a place for each that is wanted. */
function mappingAdvice(header: Header | undefined, wanted: readonly string[]): string {
  const found = [...(header?.positions ?? [])].map(([column, [at = 0]]) => [column, header?.headings[at]]);
  const columns = Object.fromEntries([
    ...found.slice(0, 30),
    ...wanted.map((column) => [column, 'ITS HEADING']),
  ]) as object;
  const mapping = { name: 'my-layout', table: header?.kind.name ?? 'holdings', columns };
  return `save this as a file, put the right heading for ITS HEADING, and give it with --mapping: ${JSON.stringify(mapping)}`;
}

/** Says why a sheet cannot be read, and what would settle it. */
export function unrecognised(
  sheet: Sheet,
  nearest: Header | undefined,
  mappings: readonly ColumnMapping[],
): Refusal {
  const widths = rowsBetween(sheet, 0, ROWS_SEARCHED).map((row) => row.filter((cell) => textOf(cell)).length);
  const known = nearest && nearest.positions.size > 1 ? nearest : undefined;
  const widest = Math.max(...widths);
  const index = known?.index ?? widths.findIndex((width) => width > widest * 0.7);
  const headings = (known?.headings ?? sheet.rows.at(index) ?? []).map(textOf).filter(Boolean);
  if (headings.length < 2)
    return new Refusal(
      'unknown-format',
      'is not in a format that can be read: no table with a header row, XML filing, JSON or YAML events',
    );

  const keys = new Set(headings.map(headingKey));
  const misses = mappings.flatMap(({ name, columns }) => {
    const absent = Object.values(columns).filter((wanted) => !keys.has(headingKey(wanted)));
    const close = mappings.length === 1 || absent.length * 2 <= Object.keys(columns).length;
    return close && absent.length > 0
      ? [`. The mapping ${quote(name)} does not apply: no heading is ${listSome(absent.map(quote))}`]
      : [];
  });
  const cause = known
    ? `looks like ${aTable(known.kind)}, but has no column for ${known.missing.join(', nor for ')}`
    : 'has no header that is recognised (holdings need at least issuer and market_value)';
  const advice = mappingAdvice(
    known,
    known?.missing.map((group) => group.split(' ')[0] ?? '') ?? ['issuer', 'market_value'],
  );
  return new Refusal(
    known ? 'missing-column' : 'unknown-format',
    `${cause}${misses.join('')}. Its headings are ${listSome(headings.map(quote), 30)}. Rename them, or ${advice}`,
    {
      row: lineOf(sheet, index),
    },
  );
}

/** Two headings for one column are harmless only if their cells are the same. */
export function refuseTies(sheet: Sheet, header: Header): void {
  for (const [column, positions] of header.ties) {
    const differ = rowsBetween(sheet, header.index + 1, Infinity).some(
      (row) => new Set(positions.map((at) => textOf(row[at]))).size > 1,
    );
    if (!differ) continue;
    const headings = positions.map((at) => quote(header.headings[at] ?? ''));
    throw new Refusal(
      'ambiguous',
      `${column} is ambiguous: it could be ${listSome(headings)}. Rename one, or ${mappingAdvice(header, [column])}`,
      { row: lineOf(sheet, header.index), column: header.headings[positions[0] ?? 0] },
    );
  }
}
