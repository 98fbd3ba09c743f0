import { field, traitsOf, type EventType } from '@notchwatch/events';
import { LIMITS } from '@notchwatch/readers';
import { receiptSchema } from '@notchwatch/store';
import { z } from 'zod';
import type { Routes } from '../context.ts';
import { found, HttpError } from '../errors.ts';
import { flag, idParams, pageOf, paging } from '../fields.ts';

const heading = z.object({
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
export type EventJson = z.infer<typeof heading> & { data?: unknown };

const HEADING = {
  sequence: true,
  id: true,
  type: true,
  effectiveDate: true,
  revision: true,
  subjectId: true,
  source: true,
  traceId: true,
  recordedAt: true,
} as const;

const printable = <Row extends { sequence: bigint; recordedAt: Date }>(row: Row) => ({
  ...row,
  sequence: String(row.sequence),
  recordedAt: row.recordedAt.toISOString(),
});

export const eventRoutes: Routes = (api, { database: { prisma }, ingestion }) => {
  // The reader of event files takes the body, so that it has the same limits and messages, and JSON Lines too.
  api.removeAllContentTypeParsers();
  api.addContentTypeParser('*', { parseAs: 'buffer' }, (_, body, done) => done(null, body));

  api.post(
    '/events',
    {
      config: { access: 'ingest' },
      bodyLimit: LIMITS.fileBytes,
      schema: {
        summary: 'Store events',
        description: 'The body is one event, an array of them, or JSON Lines. They are all stored, or none.',
        querystring: z.object({ dryRun: flag, wait: flag }),
        response: { 200: receiptSchema, 422: receiptSchema },
      },
    },
    async ({ body, query, caller }, reply) => {
      if (!(body instanceof Uint8Array)) throw new HttpError(400, 'The request holds no events.');
      const receipt = await ingestion.files(
        [{ name: 'request', read: async () => body }],
        {},
        { ...query, sender: caller },
      );
      return reply.code(receipt.accepted ? 200 : 422).send(receipt);
    },
  );

  api.get(
    '/events',
    {
      config: { access: 'read' },
      schema: {
        summary: 'Stored events, latest first',
        description:
          'Portfolios and other snapshots come without their data; ask for each by its sequence number.',
        querystring: z.object({
          subjectId: field.identifier.optional(),
          type: field.identifier.optional(),
          ...paging,
        }),
        response: { 200: pageOf(heading.extend({ data: z.unknown().optional() })) },
      },
    },
    async ({ query: { limit, offset, ...where } }) => {
      const orderBy = where.subjectId
        ? [{ effectiveDate: 'desc' } as const, { sequence: 'desc' } as const]
        : { sequence: 'desc' as const };
      const rows = await prisma.event.findMany({
        where,
        select: HEADING,
        orderBy,
        take: limit,
        skip: offset,
      });
      const light = rows
        .filter(({ type }) => !traitsOf(type as EventType).snapshot)
        .map(({ sequence }) => sequence);
      const bodies = await prisma.event.findMany({
        where: { sequence: { in: light } },
        select: { sequence: true, data: true },
      });
      const data = new Map(bodies.map((body) => [body.sequence, body.data]));
      return {
        items: rows.map((row) => ({ ...printable(row), data: data.get(row.sequence) })),
        total: await prisma.event.count({ where }),
      };
    },
  );

  api.get(
    '/events/:id',
    {
      config: { access: 'read' },
      schema: {
        summary: 'One event in full, by its sequence number',
        params: idParams,
        response: { 200: heading.extend({ data: z.unknown() }) },
      },
    },
    async ({ params: { id } }) =>
      printable(found(await prisma.event.findUnique({ where: { sequence: BigInt(id) } }), `event ${id}`)),
  );
};
