import type { Database, Sql } from '../database/database.ts';

interface MappingRow {
  readonly name: string;
  readonly table: string;
  readonly columns: unknown;
  readonly values?: unknown;
}

/** Translations are kept in the same document as the headings, under a key that no column can have. */
const VALUES = '$values';

function unpacked(row: MappingRow): MappingRow {
  const { [VALUES]: values, ...columns } = row.columns as Record<string, unknown>;
  return { ...row, columns, ...(values !== undefined && { values }) };
}

export const loadMappings = async ({ prisma }: Database): Promise<MappingRow[]> =>
  (await prisma.columnMapping.findMany({ orderBy: { name: 'asc' } })).map(unpacked);

export const upsertMapping = (sql: Sql, { name, table, columns, values }: MappingRow) =>
  sql.query(
    `INSERT INTO column_mappings (name, table_kind, columns) VALUES ($1, $2, $3)
     ON CONFLICT (name) DO UPDATE SET table_kind = excluded.table_kind, columns = excluded.columns`,
    [name, table, JSON.stringify({ ...(columns as object), [VALUES]: values })],
  );

export async function deleteMapping(sql: Sql, name: string): Promise<MappingRow[]> {
  const rows: MappingRow[] = await sql.query(
    'DELETE FROM column_mappings WHERE name = $1 RETURNING name, table_kind AS "table", columns',
    [name],
  );
  return rows.map(unpacked);
}
