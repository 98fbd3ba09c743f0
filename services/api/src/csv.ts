import { Readable } from 'node:stream';
import { printable, printableJson } from '@notchwatch/events';
import type { FastifyRequest } from 'fastify';
import Papa from 'papaparse';
import { z } from 'zod';
import type { Api } from './context.ts';

/** Rows read at a time. A list no longer than this is exported as of one moment. */
const CHUNK = 10_000;
/** Without it, Excel reads UTF-8 as the local code page. */
const BYTE_ORDER_MARK = '\ufeff';
/** What a spreadsheet would take for a formula, full-width forms included. It gets a leading apostrophe. */
const FORMULA = /^(?:[\t\r\n]|\s*[=+\-@＝＋－＠])/;

const format = z
  .enum(['json', 'csv'])
  .optional()
  .describe('csv gives every row that matches, whatever limit and offset say');
const row = z.record(z.string(), z.unknown());
type Row = z.infer<typeof row>;

const cellOf = (value: unknown) =>
  typeof value === 'object' && value !== null ? printableJson(JSON.stringify(value)) : value;

const lines = (rows: unknown[][]): string =>
  rows.length > 0
    ? `${Papa.unparse(
        rows.map((cells) => cells.map((cell) => (typeof cell === 'string' ? printable(cell) : cell))),
        { escapeFormulae: FORMULA },
      )}\r\n`
    : '';

/** A small table whole, with its header as the first row. */
export const csvFile = (rows: unknown[][]): string => BYTE_ORDER_MARK + lines(rows);

/** The schema of one item, if the answer is a list or a page of one. */
function itemSchemaOf(answer: unknown): z.ZodType | undefined {
  const list: unknown =
    answer instanceof z.ZodObject && 'total' in answer.shape ? answer.shape.items : answer;
  return list instanceof z.ZodArray ? (list.element as z.ZodType) : undefined;
}

async function* csvOf(item: z.ZodType, first: Row[], read: (offset: number) => Promise<Row[]>) {
  const columns =
    item instanceof z.ZodObject ? Object.keys(item.shape) : [...new Set(first.flatMap(Object.keys))];
  yield BYTE_ORDER_MARK + (columns.length > 0 ? lines([columns]) : '');
  // A row that is added meanwhile pushes the end of one chunk into the next.
  let before = new Set<unknown>();
  const identity = ({ id, position }: Row) => id ?? position;
  for (let rows = first, offset = CHUNK; ; rows = await read(offset), offset += CHUNK) {
    const fresh = rows.filter((one) => !before.has(identity(one)));
    yield lines(fresh.map((one) => columns.map((column) => cellOf(one[column]))));
    if (rows.length < CHUNK) return;
    before = new Set(rows.flatMap((one) => identity(one) ?? []));
  }
}

/** Gives every route that answers with a list a `format=csv`, with the same filters, order and access. */
export function exportLists(api: Api): void {
  api.addHook('onRoute', (route) => {
    const item = itemSchemaOf((route.schema?.response as Record<number, unknown> | undefined)?.[200]);
    const query = route.schema?.querystring ?? z.object({});
    if (route.method !== 'GET' || !item || !(query instanceof z.ZodObject)) return;
    route.schema = { ...route.schema, querystring: query.safeExtend({ format }) };
    const { handler } = route;
    const name = route.url.split('/').at(-1);

    route.handler = async function (request, reply) {
      const { format: wanted, ...filters } = request.query as Row;
      request.query = filters;
      if (wanted !== 'csv') return handler.call(this, request, reply);
      const read = async (offset: number): Promise<Row[]> => {
        const paged = 'limit' in filters ? { ...filters, limit: CHUNK, offset } : filters;
        const answer: unknown = await handler.call(
          this,
          Object.create(request, { query: { value: paged } }) as FastifyRequest,
          reply,
        );
        if (Array.isArray(answer) && offset > 0) return [];
        const items = Array.isArray(answer) ? answer : (answer as { items: unknown[] }).items;
        return items.map((one) => row.parse(item.parse(one)));
      };
      // Read before any header is set, so that a refusal is still an ordinary one.
      const first = await read(0);
      return reply
        .header('content-type', 'text/csv; charset=utf-8')
        .header('content-disposition', `attachment; filename="${name}.csv"`)
        .send(Readable.from(csvOf(item, first, read), { objectMode: false }));
    };
  });
}
