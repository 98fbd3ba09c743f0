import { field } from '@notchwatch/events';
import { CodedError, found, todayOn } from '@notchwatch/runtime';
import * as store from '@notchwatch/store';
import { z } from 'zod';
import type { Context } from '../context.ts';
import { mapPage, paging } from '../fields.ts';

const loadFile = z.object({
  place: z.number().describe('from 1'),
  name: z.string(),
  sha256: z.string().nullable().describe('null if the original was not kept'),
  size: z.number().nullable(),
});

export const loadSchema = z.object({
  id: z.string(),
  recordedAt: z.string(),
  sender: z.string().nullable(),
  channel: z.string().nullable().describe('such as command line, API, console, drop folder or Kafka'),
  files: z.array(loadFile),
  stored: z.number().describe('how many of its events were new'),
  repeated: z.number(),
  restored: z.number().describe('how many of the repeats it put back in force'),
  subjects: z.array(z.string()).describe('those that it had rescored'),
  traceId: z.string(),
  undoneAt: z.string().nullable(),
  undoneBy: z.string().nullable(),
  undoReason: z.string().nullable(),
});
export type LoadJson = z.infer<typeof loadSchema>;

export const loadDetail = loadSchema.extend({
  alerts: z.array(
    z.object({
      id: z.string(),
      subjectId: z.string(),
      change: z.string().describe('opened, worsened or cleared'),
      kind: z.string(),
      severity: z.string(),
      summary: z.string(),
    }),
  ),
});
export type LoadDetailJson = z.infer<typeof loadDetail>;

export const loadedEvent = z.object({
  sequence: z.string(),
  type: z.string(),
  effectiveDate: z.string(),
  subjectId: z.string().nullable(),
  summary: z.string().describe('what it is about, in a few words'),
  source: z.string(),
  loadId: z.string().nullable().describe('the load that added it'),
  recordedAt: z.string(),
  retractedAt: z.string().nullable(),
});
export type LoadedEventJson = z.infer<typeof loadedEvent>;

export const sourceFile = loadFile.extend({ loadId: z.string(), recordedAt: z.string() });
export type SourceFileJson = z.infer<typeof sourceFile>;

export const loadsQuery = z.object({ subjectId: field.identifier.optional(), ...paging });

export const listLoads = ({ database }: Context, filter: store.LoadFilter): Promise<store.Page<LoadJson>> =>
  store.findLoads(database, filter);

export const loadNamed = async (sql: store.Sql, id: string): Promise<LoadJson> =>
  found((await store.findLoads(sql, { id })).items[0], `load ${id}`);

export async function showLoad({ database }: Context, id: string): Promise<LoadDetailJson> {
  return { ...(await loadNamed(database, id)), alerts: await store.alertsMovedBy(database, id) };
}

const TELLING_FIELDS = [
  'subjectId',
  'issuer',
  'name',
  'methodology',
  'agency',
  'rating',
  'assignedRating',
  'watch',
  'kind',
];

function summarised({
  data,
  ...event
}: Awaited<ReturnType<typeof store.eventsAhead>>['items'][number]): LoadedEventJson {
  const words = TELLING_FIELDS.map((name) => data?.[name]).filter((value) => typeof value === 'string');
  return { ...event, summary: words.join(', ') || (event.subjectId ?? '') };
}

/** New and repeated, in the order in which they were recorded. */
export async function listLoadEvents({ database }: Context, id: string, page: store.Paging) {
  await loadNamed(database, id);
  return mapPage(await store.eventsOfLoad(database, id, page), summarised);
}

/** The stored events that have yet to take effect, furthest off first. */
export const listEventsAhead = async ({ database, clock }: Context, page: store.Paging) =>
  mapPage(await store.eventsAhead(database, todayOn(clock), page), summarised);

/** The files that an assessment's facts came in. */
export async function listSourceFiles(
  { database }: Context,
  assessmentId: string,
): Promise<SourceFileJson[]> {
  found(await store.loadAssessment(database, assessmentId), `assessment ${assessmentId}`);
  return store.filesBehind(database, assessmentId);
}

/** A file of a load, byte for byte as it was sent. */
export async function originalFile({ database }: Context, id: string, place: number) {
  const { files } = await loadNamed(database, id);
  const { name, sha256 } = found(files[place - 1], `file ${place} in load ${id}`);
  if (!sha256)
    throw new CodedError('not-found', `Load ${id} has no original of ${name}; its events are on record.`);
  return { name, bytes: await store.loadOriginal(database, sha256) };
}
