import { expect, it } from 'vitest';
import { TABLE_KINDS } from './table/kinds.ts';
import { TEMPLATE_TABLES, templateOf } from './templates.ts';
import { read } from './testing.ts';

const isAnnex = (table: string) => TABLE_KINDS.some(({ name, annex }) => name === table && annex);

it("has every table but other publishers' layouts", () => {
  expect(TABLE_KINDS.map(({ name }) => name).filter((name) => !TEMPLATE_TABLES.includes(name))).toEqual([
    'invesco-holdings',
    'rule-17g7-csv',
    'sba-7a-loans',
    'reit-property-compilation',
  ]);
});

it.each(TEMPLATE_TABLES)('reads the %s template alike as CSV and xlsx', async (table) => {
  const [csv, xlsx] = [
    await read(await templateOf(table, 'csv', true)),
    await read(await templateOf(table, 'xlsx', true)),
  ];
  expect([csv.format, csv.layout['unused columns']]).toEqual([table, undefined]);
  expect(csv.problems.map(({ code }) => code)).toEqual(isAnnex(table) ? ['no-report'] : []);
  expect(xlsx.events).toEqual(csv.events);
  expect((await read(await templateOf(table, 'xlsx', false))).format).toBe(table);
});
