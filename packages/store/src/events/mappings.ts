import type { Database, Sql } from '../database/database.ts';

interface MappingRow {
  readonly name: string;
  readonly table: string;
  readonly columns: unknown;
}

export const loadMappings = ({ prisma }: Database): Promise<MappingRow[]> =>
  prisma.columnMapping.findMany({ orderBy: { name: 'asc' } });

export const upsertMapping = (sql: Sql, { name, table, columns }: MappingRow) =>
  sql.query(
    `INSERT INTO column_mappings (name, table_kind, columns) VALUES ($1, $2, $3)
     ON CONFLICT (name) DO UPDATE SET table_kind = excluded.table_kind, columns = excluded.columns`,
    [name, table, JSON.stringify(columns)],
  );

export const deleteMapping = (sql: Sql, name: string): Promise<MappingRow[]> =>
  sql.query('DELETE FROM column_mappings WHERE name = $1 RETURNING name, table_kind AS "table", columns', [
    name,
  ]);
