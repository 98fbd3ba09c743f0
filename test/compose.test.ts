import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { POOL_SIZE } from '@notchwatch/store';
import { MOST_SLICES } from '@notchwatch/workflow';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { MOST_THREADS, THREAD_POOL_SIZE } from '../services/rescoring/src/rescorer.ts';
import { ROOT } from './support/cli.ts';

interface Service {
  readonly image: string;
  readonly command?: string[];
  readonly deploy?: { replicas: number };
}
const read = (path: string) => readFileSync(join(ROOT, path), 'utf8');
const { services } = parse(read('docker-compose.yml'), { merge: true }) as {
  services: Record<string, Service>;
};

/** Outside the pools: listeners and the lock on EDGAR. The alert service has the most, with four. */
const SINGLE = 6;
/** PostgreSQL's superuser_reserved_connections. */
const RESERVED = 3;
const process = POOL_SIZE + SINGLE;
/** Each scoring thread has a pool, and each thread that answers a question has one connection. */
const [scoring, questions] = [2 * MOST_THREADS * THREAD_POOL_SIZE, MOST_SLICES + 1];
const MOST: Record<string, number> = {
  ingestion: process,
  alerts: process,
  rescoring: process + scoring,
  api: process + questions,
  // A one-off command may do the work of all of them.
  migrate: process + scoring + questions,
};

const mostConnections = (scale: Record<string, number> = {}) =>
  Object.entries(services)
    .filter(([, { image }]) => image.startsWith('notchwatch'))
    .reduce((sum, [name, { deploy }]) => sum + MOST[name] * (scale[name] ?? deploy?.replicas ?? 1), 0);

test("Compose's PostgreSQL allows every pool to be full at once, also when scaled as the docs show", () => {
  const allowed = Number(/max_connections=(\d+)/.exec(String(services.postgres.command))?.[1]) - RESERVED;
  const docs = read('docs/distributed.md');
  const [, scaled, replicas] = /--scale (\w+)=(\d+)/.exec(docs) ?? [];
  expect(mostConnections()).toBeLessThanOrEqual(allowed);
  expect(mostConnections({ [scaled]: Number(replicas) })).toBeLessThanOrEqual(allowed);

  for (const name of ['ingestion', 'rescoring', 'alerts', 'api'])
    expect(docs).toContain(`| \`${name}\` | ${MOST[name]} |`);
  expect(docs).toContain(`at most ${mostConnections()}`);
});
