import { INSTRUMENT_TYPES, RATING_CLASSES } from '@notchwatch/events';
import { WATCH_DIRECTIONS } from '@notchwatch/ratings';
import { z } from 'zod';
import { TABLE_KINDS } from '../table/kinds.ts';
import { mayBeConstant } from '../table/mappings.ts';
import { TEMPLATE_TABLES, usualColumnsOf } from '../templates.ts';

export const tableDescriptionSchema = z.object({
  name: z.string(),
  hasTemplate: z.boolean(),
  columns: z.array(
    z.object({
      name: z.string(),
      type: z.string(),
      required: z.boolean(),
      usual: z.boolean().describe('it is required, or is in the template'),
      repeated: z.boolean().describe('it takes several headings, which are told by their wording'),
      mayBeConstant: z.boolean(),
      option: z.enum(['subject', 'asOf']).optional().describe('the reading option that can stand in for it'),
      words: z
        .array(z.string())
        .describe('what a mapping can translate its cells to, if that is a fixed list'),
    }),
  ),
});
export type TableDescription = z.infer<typeof tableDescriptionSchema>;

const WORDS: Readonly<Record<string, readonly string[]>> = {
  'holdings instrument_type': INSTRUMENT_TYPES,
  'holdings long_short': ['long', 'short'],
  'holdings basis': ['covered', 'guaranteed', 'subordinated', 'structured'],
  'holdings watch': WATCH_DIRECTIONS,
  'rating-changes watch': WATCH_DIRECTIONS,
  'rating-changes rating_class': RATING_CLASSES,
  'loan-tape status': ['current', 'delinquent', 'defaulted', 'repaid', 'written off'],
};

export const describeTables = (): TableDescription[] =>
  TABLE_KINDS.map(({ name: table, columns }) => ({
    name: table,
    hasTemplate: TEMPLATE_TABLES.includes(table),
    columns: Object.entries(columns).map(([name, column]) => ({
      name,
      type: column.type,
      required: column.required === true,
      usual: column.required === true || usualColumnsOf(table).includes(name),
      repeated: column.repeated !== undefined,
      mayBeConstant: mayBeConstant(column),
      option: column.fallback,
      words: [...(WORDS[`${table} ${name}`] ?? (column.type === 'flag' ? ['yes', 'no'] : []))],
    })),
  }));
