import { expect, test } from 'vitest';
import { circlesIn, methodologiesIn, violationsIn } from '../scripts/import-rules.ts';

const SERVICES = ['alerts', 'api', 'cli', 'console', 'host'];
const METHODOLOGIES = methodologiesIn(
  "import { a } from './jcr-fund/index.ts';\nimport type { B } from './core/methodology.ts';",
);

test.each([
  ['services/api/src/a.ts', "import { x } from '@notchwatch/alerts';", 'only host composes'],
  ['packages/store/src/a.ts', "const x = await import('@notchwatch/api');", 'only host composes'],
  ['services/console/src/a.tsx', "import { x } from '@notchwatch/api';", 'only host composes'],
  ['services/api/src/a.ts', "export * from '../../alerts/src/index.ts';", 'relative path'],
  ['packages/events/src/a.ts', "import {\n  readFile,\n} from 'node:fs';", 'node:fs is not pure'],
  ['packages/surveillance/src/a.ts', "import { x } from '@notchwatch/store/clock';", 'not pure'],
  ['packages/surveillance/src/a.ts', 'const now = new Date();', 'new Date() is not pure'],
  ['packages/loss-model/src/a.ts', 'const u = Math.random();', 'Math.random is not pure'],
  ['packages/readers/src/a.ts', "import pg from 'pg';", 'needs a database'],
  ['services/cli/src/a.ts', "import type { X } from '@notchwatch/api';", 'only host composes'],
  ['services/api/src/a.ts', "import { x } from '@notchwatch/host';", 'only cli calls host'],
  ['packages/analysis/src/a.ts', "import { x } from '@notchwatch/store';", 'not pure'],
  ['packages/messaging/src/a.ts', "import pg from 'pg';", 'outside the store'],
  ['services/alerts/src/a.ts', 'const text = `\n  UPDATE alerts SET status = $1`;', 'outside the store'],
  ['services/api/src/a.ts', 'await sql.query<Row>(text);', 'outside the store'],
  ['packages/workflow/src/a.ts', 'await database.prisma.user.count();', 'outside the store'],
  ['packages/workflow/src/a.ts', 'const { prisma } = database;', 'outside the store'],
  ['packages/workflow/src/a.ts', "import type { FastifyReply } from 'fastify';", 'HTTP in the workflow'],
  ['packages/workflow/src/a.ts', 'throw Object.assign(error, { statusCode: 409 });', 'HTTP in the workflow'],
  ['packages/methodologies/src/core/a.ts', "import { x } from '../jcr-fund/score.ts';", 'one methodology'],
  ['packages/methodologies/src/index.ts', "export * from './jcr-fund/index.ts';", 'one methodology'],
])('%s may not hold %s', (file, source, reason) => {
  expect(violationsIn(file, source, SERVICES, METHODOLOGIES)).toEqual([expect.stringContaining(reason)]);
});

test.each([
  ['services/host/src/a.ts', "import { x } from '@notchwatch/alerts';"],
  ['services/cli/src/a.ts', "const host = await import('@notchwatch/host');"],
  ['packages/store/src/a.ts', "import pg from 'pg';\nsql.query('SELECT 1');"],
  ['services/api/src/a.ts', "import Fastify from 'fastify';\nconst { query } = request;"],
  ['packages/methodologies/src/registry.ts', "import { x } from './jcr-fund/index.ts';"],
  [
    'packages/methodologies/src/jcr-fund/a.ts',
    "import { x } from './score.ts';\nimport { y } from '../core/y.ts';",
  ],
  ['packages/methodologies/src/deals/fixtures.ts', "import { x } from '../jcr-fund/index.ts';"],
  ['services/console/src/a.tsx', "import type { X } from '@notchwatch/api';"],
  [
    'packages/events/src/a.ts',
    "import { z } from 'zod';\n// Not Date.now(): there is no clock.\nnew Date(0);",
  ],
])('%s may hold %s', (file, source) => {
  expect(violationsIn(file, source, SERVICES, METHODOLOGIES)).toEqual([]);
});

const circles = (sources: Record<string, string>) => circlesIn(new Map(Object.entries(sources)));

test('files may not import each other in a circle, even for a type or on demand', () => {
  expect(
    circles({
      'packages/p/src/a.ts': "await import('./sub/b.ts');",
      'packages/p/src/sub/b.ts': "import { c } from '../c.ts';",
      'packages/p/src/c.ts': "import type { A } from './a.ts';",
    }),
  ).toEqual([
    'packages/p/src/a.ts -> packages/p/src/sub/b.ts -> packages/p/src/c.ts -> packages/p/src/a.ts is an import circle',
  ]);
});

test('nor may workspaces, whichever of their files do it', () => {
  expect(
    circles({
      'packages/p/src/a.ts': "import { x } from '@notchwatch/q/part';",
      'packages/q/src/b.ts': "import { y } from '@notchwatch/p';",
    }),
  ).toEqual(['@notchwatch/p -> @notchwatch/q -> @notchwatch/p is an import circle']);
});

test('two ways to one file are no circle', () => {
  expect(
    circles({
      'packages/p/src/a.ts': "import { b } from './b.ts';\nimport { c } from './c.ts';",
      'packages/p/src/b.ts': "import { c } from './c.ts';",
    }),
  ).toEqual([]);
});
