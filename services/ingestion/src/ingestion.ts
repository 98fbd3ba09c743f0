import { randomUUID } from 'node:crypto';
import { subjectIdOf, traitsOf } from '@notchwatch/events';
import { isRefused, type Reading } from '@notchwatch/readers';
import { todayOn, type Runtime } from '@notchwatch/runtime';
import {
  IdConflict,
  markAutomated,
  openAppend,
  subjectSummaries,
  unscoredAmong,
  type Sql,
  type SubjectVersion,
} from '@notchwatch/store';
import {
  checkJudgement,
  checkReading,
  checkSender,
  listMappings,
  readSource,
  readValues,
  refuse,
  reportOf,
  type FileReport,
  type Ingestion,
  type IngestionMode,
  type Receipt,
} from '@notchwatch/workflow';
import { readAside, type SerialisedReading } from './read-aside.ts';
import { catchUp, waitForTrace } from './wait.ts';

const REFUSAL = {
  error: 'Nothing was stored. The problems are listed by file.',
  code: 'input-refused',
} as const;

type Readings = () => AsyncIterable<SerialisedReading> | Iterable<SerialisedReading>;

interface Outcome {
  readonly files: FileReport[];
  readonly stored: number;
  readonly repeated: number;
  readonly marked: readonly SubjectVersion[];
}

/** Rolls the transaction back, and carries out what was found. */
class NothingStored extends Error {
  readonly files: FileReport[];

  constructor(files: FileReport[]) {
    super('Nothing was stored');
    this.files = files;
  }
}

/** A rating action is checked against the scale of the methodology that its subject already has. */
async function learnMethodologies(
  sql: Sql,
  { events }: Reading,
  methodologies: Map<string, string>,
): Promise<void> {
  const ids = events
    .flatMap((event) => (traitsOf(event.type).action ? (subjectIdOf(event) ?? []) : []))
    .filter((id) => !methodologies.has(id));
  if (ids.length === 0) return;
  for (const { id, methodology } of (await subjectSummaries(sql, ids)).values())
    if (methodology) methodologies.set(id, methodology);
}

export function openIngestion(runtime: Pick<Runtime, 'database' | 'clock' | 'log'>): Ingestion {
  const { database, clock } = runtime;
  const log = runtime.log.child({ service: 'ingestion' });

  async function store(sql: Sql, readings: Readings, mode: IngestionMode, traceId: string): Promise<Outcome> {
    const append = openAppend(sql, traceId, clock(), mode.sender?.name);
    const methodologies = new Map<string, string>();
    const files: FileReport[] = [];
    let [stored, repeated] = [0, 0];
    let storing = !mode.dryRun;

    for await (const unchecked of readings()) {
      await learnMethodologies(sql, unchecked, methodologies);
      let reading = checkReading(unchecked, methodologies);
      const judged = await checkJudgement(sql, reading, mode.sender, { today: todayOn(clock), traceId });
      if (mode.sender) reading = await checkSender(sql, judged.reading, mode.sender, todayOn(clock));
      try {
        const outcomes = storing
          ? await append.add(
              reading.events.map((event) => ({ event, source: reading.file })),
              reading.events.length > 0 ? unchecked.batches : undefined,
            )
          : [];
        await markAutomated(sql, judged.automated, outcomes);
        const added = outcomes.filter((outcome) => outcome.stored).length;
        [stored, repeated] = [stored + added, repeated + outcomes.length - added];
      } catch (error) {
        if (!(error instanceof IdConflict)) throw error;
        reading = refuse(reading, [
          { severity: 'error', row: reading.eventRows?.[error.index], column: 'id', message: error.message },
        ]);
      }
      if (isRefused(reading) && !mode.skipRefused) storing = false;
      files.push(reportOf(reading));
    }
    if (!storing) throw new NothingStored(files);
    return { files, stored, repeated, marked: await append.finish() };
  }

  async function ingest(readings: Readings, mode: IngestionMode = {}): Promise<Receipt> {
    const traceId = randomUUID();
    const { files, stored, repeated, marked } = await database
      .transaction((sql) => store(sql, readings, mode, traceId))
      .catch((error: unknown): Outcome => {
        if (error instanceof NothingStored) return { files: error.files, stored: 0, repeated: 0, marked: [] };
        throw error;
      });
    const refused = files.filter((file) => file.refused).length;
    const accepted = refused === 0 || (mode.skipRefused === true && refused < files.length);
    const subjects = marked.map(({ subjectId }) => subjectId);
    if (!mode.dryRun)
      log.info(
        { traceId, files: files.length, refused, stored, repeated, stale: subjects.length },
        accepted ? 'Stored' : 'Refused',
      );

    if (mode.wait) await waitForTrace(database, marked, traceId);
    const named = [...new Set(files.flatMap((file) => file.subjects))];
    const unscored = mode.wait && accepted && named.length > 0 ? await unscoredAmong(database, named) : [];
    return { traceId, accepted, ...(!accepted && REFUSAL), stored, repeated, subjects, files, unscored };
  }

  return {
    async files(sources, options, mode) {
      const saved = await listMappings(runtime);
      const readOptions = {
        ...options,
        mappings: [...(options.mappings ?? []), ...saved],
        today: todayOn(clock),
      };
      return ingest(async function* () {
        for (const source of sources) yield* readSource(source, readOptions, readAside);
      }, mode);
    },
    events: (inputs, source, mode) => ingest(() => [readValues(inputs, source)], mode),
    catchUp: () => catchUp(database),
  };
}
