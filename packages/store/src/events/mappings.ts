import type { Sql } from '../database/database.ts';

interface MappingRow {
  readonly name: string;
  readonly table: string;
  readonly columns: unknown;
}

/** The rest of a mapping is kept in the same document as its headings, under keys that no column can have. */
const MARK = '$';

function unpacked(row: MappingRow): MappingRow {
  const entries = Object.entries(row.columns as object);
  const rest = entries.flatMap(([key, value]) =>
    key.startsWith(MARK) ? [[key.slice(1), value] as const] : [],
  );
  const columns = Object.fromEntries(entries.filter(([key]) => !key.startsWith(MARK)));
  return { ...row, columns, ...Object.fromEntries(rest) };
}

const packed = (columns: unknown, rest: object): string =>
  JSON.stringify({
    ...(columns as object),
    ...Object.fromEntries(Object.entries(rest).map(([key, value]) => [MARK + key, value])),
  });

export const loadMappings = async (sql: Sql): Promise<MappingRow[]> =>
  (
    await sql.query<MappingRow>(
      'SELECT name, table_kind AS "table", columns FROM column_mappings ORDER BY name',
    )
  ).map(unpacked);

export const upsertMapping = (sql: Sql, { name, table, columns, ...rest }: MappingRow) =>
  sql.query(
    `INSERT INTO column_mappings (name, table_kind, columns) VALUES ($1, $2, $3)
     ON CONFLICT (name) DO UPDATE SET table_kind = excluded.table_kind, columns = excluded.columns`,
    [name, table, packed(columns, rest)],
  );

export async function deleteMapping(sql: Sql, name: string): Promise<MappingRow[]> {
  const rows: MappingRow[] = await sql.query(
    'DELETE FROM column_mappings WHERE name = $1 RETURNING name, table_kind AS "table", columns',
    [name],
  );
  return rows.map(unpacked);
}
