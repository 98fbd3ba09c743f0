import { columnMappingSchema, mappingFault, type ColumnMapping } from '@notchwatch/readers';
import { CodedError, found } from '@notchwatch/runtime';
import * as store from '@notchwatch/store';
import { z } from 'zod';
import { audited, type Context } from '../context.ts';

export type { ColumnMapping, FileSample, TableDescription } from '@notchwatch/readers';

export const listMappings = async ({ database }: Context) =>
  z.array(columnMappingSchema).parse(await store.loadMappings(database));

/** It replaces any of that name. */
export function saveMapping(context: Context, actor: string, mapping: ColumnMapping): Promise<ColumnMapping> {
  const fault = mappingFault(mapping);
  if (fault) throw new CodedError('invalid-request', fault);
  return audited(context, actor, async (sql, audit) => {
    await store.upsertMapping(sql, mapping);
    audit('mapping.saved', mapping);
    return mapping;
  });
}

export const removeMapping = (context: Context, actor: string, name: string): Promise<ColumnMapping> =>
  audited(context, actor, async (sql, audit) => {
    const mapping = found((await store.deleteMapping(sql, name))[0], `mapping ${name}`);
    audit('mapping.removed', mapping);
    return columnMappingSchema.parse(mapping);
  });
