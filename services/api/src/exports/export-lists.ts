import { Readable } from 'node:stream';
import { setImmediate } from 'node:timers/promises';
import { inWords } from '@notchwatch/methodologies';
import { CodedError } from '@notchwatch/runtime';
import type { FastifyReply, FastifyRequest, RouteOptions } from 'fastify';
import { z } from 'zod';
import type { Api } from '../context.ts';
import { CSV_TYPE, releasedCsvOf } from '../csv.ts';
import { asDownload, sendSheets, type PlainFormat } from './files.ts';
import { INNER_LISTS, LAYOUTS, NEVER_SHOWN, type Layout } from './layouts.ts';
import { sheetBuilder, type Field, type Row } from './sheet.ts';

/** Rows read at a time. A list no longer than this is exported as of one moment. */
const CHUNK = 10_000;
/** What a spreadsheet holds under its headings. */
const MOST_ROWS = 1_048_575;

const FOR_PEOPLE = 'plain-csv and xlsx have plain headings, and one value in each cell';
const listFormat = z
  .enum(['json', 'csv', 'plain-csv', 'xlsx'])
  .optional()
  .describe(`a file has every row that matches, whatever limit and offset say; ${FOR_PEOPLE}`);
const innerFormat = z.enum(['json', 'plain-csv', 'xlsx']).optional().describe(FOR_PEOPLE);

const row = z.record(z.string(), z.unknown());
/** What an answer may say of its own list. */
const about = z.object({
  columns: z.array(z.object({ key: z.string(), label: z.string(), unit: z.string() })).optional(),
  asOf: z.string().nullish(),
});

/** The schema of one item, if the answer is a list or a page of one. */
function itemSchemaOf(answer: unknown): z.ZodType | undefined {
  const list: unknown =
    answer instanceof z.ZodObject && 'total' in answer.shape ? answer.shape.items : answer;
  return list instanceof z.ZodArray ? (list.element as z.ZodType) : undefined;
}

const itemsIn = (answer: unknown): unknown[] =>
  Array.isArray(answer) ? answer : (answer as { items: unknown[] }).items;

async function* chunksOf(item: z.ZodType, first: unknown, readFrom?: (offset: number) => Promise<unknown>) {
  // A row that is added meanwhile pushes the end of one chunk into the next.
  let before = new Set<unknown>();
  const identity = ({ id, position }: Row) => id ?? position;
  for (let answer = first, offset = CHUNK; ; answer = await readFrom(offset), offset += CHUNK) {
    const rows = itemsIn(answer).map((one) => row.parse(item.parse(one)));
    yield rows.filter((one) => !before.has(identity(one)));
    if (rows.length < CHUNK || !readFrom || Array.isArray(answer)) return;
    before = new Set(rows.flatMap((one) => identity(one) ?? []));
  }
}

const fieldsOf = ({ fields, omit = [] }: Layout, keys: readonly string[]): Field[] =>
  (fields ?? keys.filter((key) => !NEVER_SHOWN.includes(key) && !omit.includes(key))).map((field) => {
    const [key = '', label, unit] = field.split(':');
    return { key, label, unit };
  });

interface PlainList {
  readonly name: string;
  readonly fields: readonly Field[];
  readonly layout: Layout;
  readonly chunks: AsyncIterable<readonly unknown[]> | Iterable<readonly unknown[]>;
  readonly asOf?: string | null;
}

async function sendPlain(
  reply: FastifyReply,
  format: PlainFormat,
  { name, fields, layout, chunks, asOf }: PlainList,
) {
  const builder = sheetBuilder(inWords(name), fields);
  for await (const items of chunks) {
    // The layout is written for this route, whose schema the items have passed.
    for (const item of items)
      for (const one of layout.rowsOf?.(item as never) ?? [item as Row]) builder.add(one);
    if (builder.length > MOST_ROWS)
      throw new CodedError(
        'invalid-request',
        'The list has more rows than a spreadsheet holds. Narrow its filters.',
      );
    await setImmediate();
  }
  const ofWhat = Object.values(row.parse(reply.request.params));
  return sendSheets(reply, format, [...ofWhat, name, asOf ?? []].flat().join('-').slice(-200), [
    builder.sheet(),
  ]);
}

function exportList(route: RouteOptions, query: z.ZodObject, item: z.ZodType, path: string): void {
  route.schema = { ...route.schema, querystring: query.safeExtend({ format: listFormat }) };
  const { handler } = route;
  const name = path.split('/').at(-1) ?? '';
  const layout = LAYOUTS[path] ?? {};

  route.handler = async function (request, reply) {
    const { format, ...filters } = request.query as Row & { format: z.infer<typeof listFormat> };
    request.query = filters;
    if (!format || format === 'json') return handler.call(this, request, reply);
    const readFrom = async (offset: number): Promise<unknown> => {
      const value = 'limit' in filters ? { ...filters, limit: CHUNK, offset } : filters;
      return handler.call(this, Object.create(request, { query: { value } }) as FastifyRequest, reply);
    };
    // Read before any header is set, so that a refusal is still an ordinary one.
    const first = await readFrom(0);
    const chunks = chunksOf(item, first, 'limit' in filters ? readFrom : undefined);
    const keys =
      item instanceof z.ZodObject
        ? Object.keys(item.shape)
        : [...new Set(itemsIn(first).flatMap((one) => Object.keys(row.parse(one))))];
    if (format === 'csv')
      return asDownload(reply, CSV_TYPE, `${name}.csv`).send(
        Readable.from(releasedCsvOf(keys, chunks), { objectMode: false }),
      );
    const { columns, asOf } = about.safeParse(first).data ?? {};
    return sendPlain(reply, format, {
      name,
      layout,
      chunks,
      asOf,
      fields: columns ?? fieldsOf(layout, keys),
    });
  };
}

/** Where the answer `isList` itself, that list stays the default, with all of its formats. */
function exportInnerLists(
  route: RouteOptions,
  query: z.ZodObject,
  lists: Readonly<Record<string, Layout>>,
  isList: boolean,
): void {
  const names = Object.keys(lists);
  const list = z
    .enum(names)
    .optional()
    .describe(`which list goes into the file; by default ${isList ? 'the items' : 'the first'}`);
  const querystring = query.safeExtend({ format: isList ? listFormat : innerFormat, list });
  route.schema = { ...route.schema, querystring };
  const { handler } = route;

  route.handler = async function (request, reply) {
    const {
      format,
      list: name = isList ? undefined : names[0],
      ...filters
    } = request.query as Row & { format: z.infer<typeof listFormat>; list?: string };
    request.query = name ? filters : { ...filters, format };
    if (!name || !format || format === 'json') return handler.call(this, request, reply);
    if (format === 'csv')
      throw new CodedError('invalid-request', `The list "${name}" comes as plain-csv or xlsx, not as csv.`);
    const answer: unknown = await handler.call(this, request, reply);
    const layout = lists[name] ?? {};
    const { asOf } = about.safeParse(answer).data ?? {};
    return sendPlain(reply, format, { name, layout, asOf, chunks: [[answer]], fields: fieldsOf(layout, []) });
  };
}

/** Gives every route that answers with a list a `format`, with the same filters, order and access. */
export function exportLists(api: Api): void {
  api.addHook('onRoute', (route) => {
    const query = route.schema?.querystring ?? z.object({});
    if (!(query instanceof z.ZodObject) || route.method === 'HEAD') return;
    const path = route.url.slice(api.prefix.length);
    const item = itemSchemaOf((route.schema?.response as Record<number, unknown> | undefined)?.[200]);
    const lists = INNER_LISTS[path];
    const isList = item !== undefined && route.method === 'GET';
    if (isList) exportList(route, query, item, path);
    if (lists) exportInnerLists(route, query, lists, isList);
  });
}
