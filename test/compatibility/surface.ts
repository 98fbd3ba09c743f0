import type { Connection } from '@notchwatch/cli';
import { eventSchemas } from '@notchwatch/workflow';
import type { Command } from 'commander';
import { createProgram } from '../../services/cli/src/program.ts';

/** The time at which every release's book is made and read. */
export const RECORDED_AT = new Date('2026-12-10T12:00:00');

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

/** What a user can read of a book. */
export async function contentsOf(api: Connection) {
  const lists = {
    '/subjects': {},
    '/alerts': { status: 'all' },
    '/reviews': { status: 'all' },
    '/events': {},
    '/audit': {},
    '/rating-actions': {},
  };
  const contents: Record<string, unknown> = {
    '/mappings': await api.get('/mappings'),
    '/users': await api.get('/users'),
  };
  for (const [path, query] of Object.entries(lists)) contents[path] = await api.list(path, query);
  for (const { subjectId } of contents['/subjects'] as { subjectId: string }[])
    contents[`/subjects/${subjectId}`] = await api.get(`/subjects/${subjectId}`);
  for (const { sequence } of contents['/events'] as { sequence: string }[])
    contents[`/events/${sequence}`] = await api.get(`/events/${sequence}`);
  return contents;
}
