import type { ColumnMapping } from './reading.ts';
import { STREAMED_LAYOUTS } from './streams/formats.ts';
import { checkMapping } from './table/mappings.ts';
import { TABLE_KINDS } from './table/kinds.ts';

export { holdsOnlyAnnexes, mayHoldAnnexes, settleKeptAnnexes } from './holdings/join-annexes.ts';
export * from './edgar/index.ts';
export { leisIn } from './gleif/held-leis.ts';
export { isGoldenCopy } from './gleif/layouts.ts';
export { LIMITS } from './limits.ts';
export { isCopyOf } from './n-mfp-data-set/copies.ts';
export { describeTables, tableDescriptionSchema, type TableDescription } from './mapper/describe-tables.ts';
export * from './mapper/sample-file.ts';
export { isPlainFile, readFile } from './read-file.ts';
export * from './reading.ts';
export { TEMPLATE_TABLES, templateOf } from './templates.ts';

/** Why a mapping can never apply, if its table or one of its columns does not exist. */
export const mappingFault = (mapping: ColumnMapping): string | undefined =>
  checkMapping(mapping, [...TABLE_KINDS, ...STREAMED_LAYOUTS]);
