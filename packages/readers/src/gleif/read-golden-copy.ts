import type { IsoDate, LeiDescription, LeiRelationship } from '@notchwatch/events';
import { ALWAYS } from '../book/obligors-table.ts';
import { figure, listSome, quote, Refusal, type Findings } from '../findings.ts';
import { LIMITS } from '../limits.ts';
import type { Reading } from '../reading.ts';
import type { Fields } from '../streams/layout.ts';
import * as column from './layouts.ts';
import { descriptionIn, relationshipIn, successorsIn, type Kept } from './records.ts';

export interface Level extends column.GoldenCopyTable {
  readonly findings: Findings;
}

/** Entities that have a successor. Remembering them all spares a reading of level 1 for each merger in a chain. */
const MOST_SUCCESSIONS = 500_000;

/** Refuses a table that lacks a column which it cannot do without, and warns of the others. */
export function checkColumns({ format, table, findings }: Level): void {
  findings.format = format;
  const isEntities = format === column.ENTITIES.name;
  if (!isEntities) table.require(column.PARENT, column.RELATION, column.RELATION_STATUS);
  const ofEntities = [
    column.COUNTRY,
    column.CATEGORY,
    ...column.OTHER_NAMES.slice(0, 1),
    ...column.SUCCESSORS.slice(0, 1),
  ];
  const missing = [...(isEntities ? ofEntities : []), column.STATUS, column.UPDATED].filter(
    (name) => !table.has(name),
  );
  if (missing.length > 0) findings.warn(table.lacking(missing), { code: 'missing-column' });
}

const later = <Data>(a: Kept<Data>, b: Kept<Data>): Kept<Data> =>
  (a.revision ?? 0) > (b.revision ?? 0) ? a : b;

/** Follows the held LEIs up to their parents and on to their successors, reading the files as often as that takes. */
class Search {
  readonly wanted: Set<string>;
  readonly descriptions = new Map<string, Kept<LeiDescription>>();
  readonly relationships = new Map<string, Kept<LeiRelationship>>();
  readonly refusals = new Map<Findings, Refusal>();
  readonly #successors = new Map<string, string>();
  readonly #levels: readonly Level[];
  readonly #today: IsoDate;
  /** For each file, the LEIs that it has been searched for. */
  readonly #searched = new Map<Level, Set<string>>();

  constructor(levels: readonly Level[], held: readonly string[], today: IsoDate) {
    this.#levels = levels;
    this.#today = today;
    this.wanted = new Set(held);
  }

  /** Level 2 is a twentieth of the size of level 1, so it is exhausted first. Returns false if the chains go too deep. */
  async run(): Promise<boolean> {
    const isDue = (level: Level) =>
      !this.refusals.has(level.findings) && (this.#searched.get(level)?.size ?? -1) < this.wanted.size;
    for (let round = 0; round < LIMITS.nesting; round++) {
      const due = this.#levels.filter(isDue);
      if (due.length === 0) return true;
      const links = due.filter(({ format }) => format === column.RELATIONSHIPS.name);
      for (const level of links.length > 0 ? links : due) await this.#read(level);
      for (const { data } of this.relationships.values()) if (data.to) this.wanted.add(data.to);
      for (const lei of this.wanted)
        for (const next of this.#successors.get(lei)?.split(' ') ?? []) this.wanted.add(next);
    }
    return false;
  }

  async #read(level: Level): Promise<void> {
    const { format, table, findings } = level;
    const before = this.#searched.get(level);
    const fresh = new Set([...this.wanted].filter((lei) => !before?.has(lei)));
    this.#searched.set(level, new Set(this.wanted));
    const isEntities = format === column.ENTITIES.name;
    try {
      await table.each(findings, (row) => {
        const lei = row.get(isEntities ? 'LEI' : column.CHILD)?.toUpperCase() ?? '';
        if (!before && !/^[0-9A-Z]{20}$/.test(lei))
          findings.warn(`${quote(lei)} is not an LEI, so the row is left out`, { row: row.line });
        if (!before) findings.rows.seen++;
        if (!before && isEntities) this.#noteSuccessors(lei, row);
        if (!fresh.has(lei)) return;
        if (isEntities) this.#keepEntity(descriptionIn(row, lei, findings));
        else this.#keepLink(relationshipIn(row, lei, this.#today, findings));
      });
      if (findings.rows.seen === 0) throw new Refusal('no-data', 'has a header and no rows');
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      this.refusals.set(findings, error);
    }
  }

  #noteSuccessors(lei: string, row: Fields<string>): void {
    const successors = successorsIn(row);
    if (successors.length > 0 && this.#successors.set(lei, successors.join(' ')).size > MOST_SUCCESSIONS)
      throw new Refusal(
        'over-limit',
        `has more than ${figure(MOST_SUCCESSIONS)} entities with a successor, the limit`,
      );
  }

  #keepEntity(found: Kept<LeiDescription>): void {
    this.descriptions.set(found.data.lei, later(this.descriptions.get(found.data.lei) ?? found, found));
  }

  /** A change of owner leaves two rows. The one that holds is kept, unless the other is the same link, ended later. */
  #keepLink(found: Kept<LeiRelationship> | undefined): void {
    if (!found) return;
    const key = `${found.data.lei} ${found.data.relation}`;
    const known = this.relationships.get(key) ?? found;
    const newest = later(known, found);
    const holding = [known, found].filter(({ data }) => data.to);
    const [only] = known.findings === found.findings && holding.length === 1 ? holding : [];
    this.relationships.set(key, { ...(only ?? newest), revision: newest.revision });
  }
}

/** Keeps, of a load's golden copies, the records of the held LEIs and of those that they lead to. */
export async function readGoldenCopy(
  levels: readonly Level[],
  held: readonly string[],
  today: IsoDate,
): Promise<Reading[]> {
  const search = new Search(levels, held, today);
  const isComplete = await search.run();
  const kept = new Map<Findings, number>();
  const emit = (type: string, records: ReadonlyMap<string, Kept<object>>) => {
    for (const { data, revision, line, findings } of records.values()) {
      findings.emit({ type, effectiveDate: ALWAYS, revision, data }, line);
      kept.set(findings, (kept.get(findings) ?? 0) + 1);
    }
  };
  emit('lei.described', search.descriptions);
  emit('lei.related', search.relationships);

  const hasEntities = levels.some(({ format }) => format === column.ENTITIES.name);
  const unnamed = [...search.wanted].filter((lei) => !search.descriptions.has(lei));
  const isHeld = new Set(held);
  const owners = unnamed.filter((lei) => !isHeld.has(lei)).length;
  return levels.map(({ format, findings }, at) => {
    const refusal = search.refusals.get(findings);
    if (refusal) return findings.refuse(refusal);
    findings.rows.skipped = findings.rows.seen - (kept.get(findings) ?? 0);
    findings.layout['LEIs wanted'] =
      `${figure(held.length)} held, and ${figure(search.wanted.size - held.length)} that they lead to`;
    if (format === column.ENTITIES.name && unnamed.length > 0)
      findings.layout['LEIs not found'] = listSome(unnamed, 5);
    if (at > 0) return findings.toReading();
    if (held.length === 0)
      findings.warn(
        'only the records of LEIs that are held are kept, and none is; give it with the holdings, or ingest it after them',
      );
    if (!isComplete)
      findings.warn(`has chains of owners more than ${LIMITS.nesting} long, which are not followed further`);
    if (!hasEntities && owners > 0)
      findings.warn(
        `${figure(owners)} of the owners that it gives will go by their LEIs until level 1 is loaded`,
      );
    return findings.toReading();
  });
}
