import { field } from '@notchwatch/events';
import {
  columnMappingSchema,
  describeTables,
  tableDescriptionSchema,
  TEMPLATE_TABLES,
  templateOf,
} from '@notchwatch/readers';
import { flag, listMappings, removeMapping, saveMapping } from '@notchwatch/workflow';
import { z } from 'zod';
import type { Routes } from '../context.ts';
import { XLSX_TYPE } from '../exports/xlsx.ts';
import { routesOn } from '../route.ts';

const TEMPLATE_TYPES = { csv: 'text/csv; charset=utf-8', xlsx: XLSX_TYPE };

export const mappingRoutes: Routes = (api, context) => {
  const { read, act } = routesOn(api);
  read('GET /mappings', 'The saved column mappings').answers(z.array(columnMappingSchema), () =>
    listMappings(context),
  );
  act('POST /mappings', 'Save a column mapping, in place of any of that name')
    .note('From then on it applies to every file that has all of its headings.')
    .takes({ body: columnMappingSchema })
    .answers(columnMappingSchema, ({ body, caller }) => saveMapping(context, caller.name, body));
  act('DELETE /mappings/:name', 'Remove a column mapping')
    .takes({ params: z.object({ name: field.identifier }) })
    .answers(columnMappingSchema, ({ params, caller }) => removeMapping(context, caller.name, params.name));

  read('GET /tables', 'The kinds of table that a mapping can be for, with their columns').answers(
    z.array(tableDescriptionSchema),
    describeTables,
  );
  api.get(
    '/templates/:table/:form',
    {
      config: { access: 'read' },
      schema: {
        summary: 'A template of a table, as CSV or a workbook',
        params: z.object({ table: z.enum(TEMPLATE_TABLES), form: z.enum(['csv', 'xlsx']) }),
        querystring: z.object({ example: flag.describe('with invented rows under the header') }),
        produces: Object.values(TEMPLATE_TYPES),
      },
    },
    async ({ params: { table, form }, query: { example = false } }, reply) =>
      reply
        .header('content-disposition', `attachment; filename="${table}${example ? '-example' : ''}.${form}"`)
        .type(TEMPLATE_TYPES[form])
        .send(Buffer.from(await templateOf(table, form, example))),
  );
};
