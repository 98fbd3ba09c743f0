import { subjectIdOf, traitsOf, type DomainEvent } from '@notchwatch/events';
import { groupBy } from '@notchwatch/methodologies';
import type { Reading } from '@notchwatch/readers';
import * as store from '@notchwatch/store';
import type { IngestionMode } from './ingestion.ts';
import type { FileReport } from './receipt.ts';
import { findLapsed, findOutranked, lapsedWarnings, putLapsedBack, type Repeat } from './repeats.ts';

/** A file as it was sent. An archive is one, and has many readings. */
export interface Original {
  readonly name: string;
  /** Absent for events that came as values, and in a preview. */
  readonly pack?: () => Promise<store.PackedFile>;
}

interface LoadFile {
  readonly name: string;
  readonly sha256?: string;
  readonly size?: number;
  readonly added: number[];
}

interface Sent extends Repeat {
  readonly report: number;
  readonly of: LoadFile;
  readonly automated?: store.Automated;
}

/** A load may repeat thousands of portfolios, which must not all stay in memory. */
const withoutRows = (event: DomainEvent): DomainEvent =>
  traitsOf(event.type).snapshot
    ? ({ ...event, data: { subjectId: subjectIdOf(event) } } as DomainEvent)
    : event;

/** Keeps account of what one load brings, as its readings are appended in one transaction. */
export function openLoad(sql: store.Sql, append: store.Append, mode: IngestionMode) {
  const originals = store.openOriginals(sql);
  const files: LoadFile[] = [];
  const repeats: Sent[] = [];
  const newReports: (Sent & { readonly sequence: number })[] = [];
  const brought = new Set<number>();
  let latest: { original: Original; file: LoadFile } | undefined;

  async function fileOf(original: Original): Promise<LoadFile> {
    if (latest?.original === original) return latest.file;
    const packed = await original.pack?.();
    if (packed) await originals.add(packed);
    const file = { name: original.name, sha256: packed?.sha256, size: packed?.size, added: [] };
    files.push(file);
    return (latest = { original, file }).file;
  }

  return {
    /** `report` is the place of the reading's report in the receipt. */
    async add(
      reading: Reading,
      outcomes: store.Appended['outcomes'],
      original: Original,
      report: number,
      automated: ReadonlyMap<number, store.Automated>,
    ) {
      if (outcomes.length === 0) return;
      const file = await fileOf(original);
      outcomes.forEach(({ id, sequence }, at) => {
        const event = reading.events[at];
        if (sequence) {
          file.added.push(sequence);
          brought.add(sequence);
        }
        if (!event || (sequence && !traitsOf(event.type).period)) return;
        const sent = {
          id,
          event: withoutRows(event),
          file: reading.file,
          row: reading.eventRows?.[at],
          report,
          of: file,
          automated: automated.get(at),
        };
        if (sequence) newReports.push({ ...sent, sequence });
        else repeats.push(sent);
      });
    },

    /** Puts in force the repeats and new reports that are not, or else warns of them in their files' reports. */
    async settleRepeats(reports: readonly FileReport[]): Promise<{ restored: number; notInForce: number }> {
      if (repeats.length > 0) {
        await append.fileNew();
        if (!mode.dryRun) await store.holdRetractions(sql);
      }
      const lapsed = [
        ...(await findLapsed(sql, repeats, brought)),
        ...(await findOutranked<Sent>(sql, newReports, brought)),
      ];
      if (lapsed.length === 0) return { restored: 0, notInForce: 0 };
      if (!mode.replace) {
        for (const [at, ofFile] of groupBy(lapsed, ({ repeat }) => repeat.report))
          reports[at]?.problems.push(...lapsedWarnings(ofFile));
        return { restored: 0, notInForce: lapsed.length };
      }
      const copies = await putLapsedBack(sql, append, lapsed);
      for (const { repeat, sequence } of lapsed) {
        const copy = copies.get(sequence);
        if (!copy) continue;
        repeat.of.added.push(copy);
        brought.add(copy);
      }
      // A judgement that a program puts back is the program's, whoever first sent it.
      await store.markAutomated(
        sql,
        new Map(lapsed.flatMap(({ repeat: { automated } }, at) => (automated ? [[at, automated]] : []))),
        lapsed.map(({ sequence }) => ({ id: store.copyId(sequence, append.traceId), stored: true })),
      );
      return { restored: copies.size, notInForce: 0 };
    },

    /** Records the load and marks the subjects that it reaches. Commit next. One that brought nothing has no id. */
    async finish(about: Omit<store.NewLoad, 'traceId' | 'brought' | 'files'>) {
      await originals.flush();
      const save = store.prepareLoad(sql, { ...about, traceId: append.traceId, brought, files });
      const marked = await append.finish();
      const loadId = files.length > 0 ? await save(marked.map(({ subjectId }) => subjectId)) : undefined;
      return { loadId, marked };
    },
  };
}
