import type { Sql } from './database.ts';

/** With no limit, every row. */
export interface Paging {
  readonly limit?: number;
  readonly offset?: number;
}

export interface Page<Item> {
  items: Item[];
  total: number;
}

type AsText<Value> = Value extends bigint | Date ? string : Value;
/** A row as it leaves the store, with its ids and times as text. */
export type Plain<Row> = { [Column in keyof Row]: AsText<Row[Column]> };

const asText = (value: unknown) =>
  typeof value === 'bigint' ? String(value) : value instanceof Date ? value.toISOString() : value;

export const plain = <Row extends object>(row: Row) =>
  Object.fromEntries(Object.entries(row).map(([column, value]) => [column, asText(value)])) as Plain<Row>;

/** One page of the rows that `where` picks from a table, and how many it picks in all. */
export async function readPage<Where, Row extends object>(
  table: { count(query: { where: NoInfer<Where> }): Promise<unknown> },
  where: Where,
  { limit, offset }: Paging,
  find: (query: { where: Where; take?: number; skip?: number }) => Promise<Row[]>,
): Promise<Page<Plain<Row>>> {
  const [rows, total] = await Promise.all([
    find({ where, take: limit, skip: offset }),
    limit && table.count({ where }),
  ]);
  return { items: rows.map(plain), total: Number(total ?? rows.length) };
}

export const bigId = (id: string | undefined): bigint | undefined =>
  id === undefined ? undefined : BigInt(id);

/** The id that an INSERT ... RETURNING id gave, unless a conflict kept the row out. */
export const insertedId = async (
  sql: Sql,
  text: string,
  values: readonly unknown[],
): Promise<string | undefined> => (await sql.query<{ id: string }>(text, values))[0]?.id;
