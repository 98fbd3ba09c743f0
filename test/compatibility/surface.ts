import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import type { Connection } from '@notchwatch/cli';
import { eventSchemas } from '@notchwatch/workflow';
import type { Command } from 'commander';
import { TABLE_KINDS } from '../../packages/readers/src/table/kinds.ts';
import { createProgram } from '../../services/cli/src/program.ts';

/** The time at which every release's book is made and read. */
export const RECORDED_AT = new Date('2026-12-10T12:00:00');

/** A fund whose last report still prints the AA of an issuer that has been cut to BBB. */
export const STALE_PRINT = ['1.jsonl', '2.csv', '3.csv', '4.csv'].map((file) =>
  join(import.meta.dirname, '../cases/news/stale-print', file),
);

function usagesOf(command: Command, path = ''): string[] {
  const name = `${path} ${command.name()}`.trim();
  const options = command.options.flatMap(({ long, argChoices = [] }) => [
    `${name} ${long}`,
    ...argChoices.map((choice) => `${name} ${long} ${choice}`),
  ]);
  const needs = command.registeredArguments.filter(({ required }) => required).length;
  return [
    `${name}, needing ${needs} arguments`,
    ...options,
    ...command.commands.flatMap((child) => usagesOf(child, name)),
  ];
}

/** What a program can be written against. */
export const surfaceOf = async (api: Connection) => ({
  openapi: await api.get('/openapi.json'),
  events: eventSchemas(),
  commands: usagesOf(createProgram()),
});

/** The path of every field in a JSON value. */
export function pathsIn(value: unknown, path: string): string[] {
  if (Array.isArray(value)) return value.flatMap((item) => pathsIn(item, `${path}[]`));
  if (typeof value !== 'object' || value === null) return [];
  return Object.entries(value).flatMap(([name, part]) => [
    `${path}.${name}`,
    ...pathsIn(part, `${path}.${name}`),
  ]);
}

/** The heading of each column of every list that can be had as CSV. */
async function exportedColumns(api: Connection): Promise<string[]> {
  type Paths = Record<string, { get?: { parameters?: { name: string; schema: { enum?: string[] } }[] } }>;
  const { paths } = await api.get<{ paths: Paths }>('/openapi.json');
  const columns: string[] = [];
  for (const [route, { get }] of Object.entries(paths)) {
    const path = route
      .replace('/api/v1', '')
      .replace('{subjectId}', /cash-flows|peers/.test(route) ? 'SME-1' : 'F1')
      .replace('{methodology}', 'jcr-fund');
    if (
      path.includes('{') ||
      !get?.parameters?.some(({ name, schema }) => name === 'format' && schema.enum?.includes('csv'))
    )
      continue;
    const [header] = (await api.text('GET', path, { format: 'csv' })).trim().split('\r\n');
    columns.push(...header.split(',').map((column) => `${route} exports ${column}`));
  }
  return columns;
}

/** What no schema describes: CSV columns, in and out, and the JSON of the commands that do not call the API. */
export async function fieldsOf(api: Connection, cli: string): Promise<string[]> {
  const read = TABLE_KINDS.flatMap(({ name, columns }) =>
    Object.entries(columns).flatMap(([column, { required }]) => [
      `${name} reads ${column}`,
      ...(required ? [] : [`${name} does without ${column}`]),
    ]),
  );
  // Without the last report, whose warnings depend on the version of the rule.
  const files = STALE_PRINT.slice(0, 3);
  const printed = await Promise.all(
    ['score', 'check'].map(async (command) => {
      const { stdout } = await promisify(execFile)(process.execPath, [cli, command, ...files, '--json']);
      return pathsIn(JSON.parse(stdout), `${command} --json`);
    }),
  );
  return [...new Set([...(await exportedColumns(api)), ...read, ...printed.flat()])];
}

/** What a user can read of a book. */
export async function contentsOf(api: Connection) {
  const lists = {
    '/subjects': {},
    '/alerts': { status: 'all' },
    '/reviews': { status: 'all' },
    '/events': {},
    '/audit': {},
    '/rating-actions': {},
    '/approvals': { status: 'all' },
    '/tokens': {},
    '/feeds': {},
    '/deliveries': {},
  };
  const contents: Record<string, unknown> = {
    '/mappings': await api.get('/mappings'),
    '/users': await api.get('/users'),
    '/settings': await api.get('/settings'),
  };
  for (const [path, query] of Object.entries(lists)) contents[path] = await api.list(path, query);
  for (const { subjectId } of contents['/subjects'] as { subjectId: string }[])
    contents[`/subjects/${subjectId}`] = await api.get(`/subjects/${subjectId}`);
  for (const { id } of contents['/alerts'] as { id: string }[])
    contents[`/alerts/${id}`] = await api.get(`/alerts/${id}`);
  for (const { sequence } of contents['/events'] as { sequence: string }[])
    contents[`/events/${sequence}`] = await api.get(`/events/${sequence}`);
  return contents;
}
