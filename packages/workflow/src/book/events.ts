import { field } from '@notchwatch/events';
import { found } from '@notchwatch/runtime';
import * as store from '@notchwatch/store';
import { z } from 'zod';
import type { Context } from '../context.ts';
import { paging } from '../fields.ts';

export const eventSchema = z.object({
  sequence: z.string(),
  id: z.string(),
  type: z.string(),
  effectiveDate: z.string(),
  revision: z.number(),
  subjectId: z.string().nullable(),
  source: z.string(),
  traceId: z.string(),
  recordedAt: z.string(),
});

export type EventJson = z.infer<typeof eventSchema> & { data?: unknown; retractedAt?: string };

export const eventsQuery = z.object({
  subjectId: field.identifier.optional(),
  type: field.identifier.optional(),
  ...paging,
});

export const listEvents = (
  { database }: Context,
  filter: store.EventFilter,
): Promise<store.Page<EventJson>> => store.findEvents(database, filter);

export const showEvent = async ({ database }: Context, sequence: string) =>
  found(await store.findEvent(database, sequence), `event ${sequence}`);
