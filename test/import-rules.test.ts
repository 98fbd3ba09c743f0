import { expect, test } from 'vitest';
import { violationsIn } from '../scripts/import-rules.ts';

const SERVICES = ['alerts', 'api', 'cli', 'console'];

test.each([
  ['services/api/src/a.ts', "import { x } from '@notchwatch/alerts';", 'only cli composes'],
  ['packages/store/src/a.ts', "const x = await import('@notchwatch/api');", 'only cli composes'],
  ['services/console/src/a.tsx', "import { x } from '@notchwatch/api';", 'only cli composes'],
  ['services/api/src/a.ts', "export * from '../../alerts/src/index.ts';", 'relative path'],
  ['packages/events/src/a.ts', "import {\n  readFile,\n} from 'node:fs';", 'node:fs is not pure'],
  ['packages/surveillance/src/a.ts', "import { x } from '@notchwatch/store/clock';", 'not pure'],
  ['packages/surveillance/src/a.ts', 'const now = new Date();', 'new Date() is not pure'],
  ['packages/loss-model/src/a.ts', 'const u = Math.random();', 'Math.random is not pure'],
  ['packages/readers/src/a.ts', "import pg from 'pg';", 'needs a database'],
])('%s may not hold %s', (file, source, reason) => {
  expect(violationsIn(file, source, SERVICES)).toEqual([expect.stringContaining(reason)]);
});

test.each([
  ['services/cli/src/a.ts', "import { x } from '@notchwatch/alerts';"],
  ['services/console/src/a.tsx', "import type { X } from '@notchwatch/api';"],
  [
    'packages/events/src/a.ts',
    "import { z } from 'zod';\n// Not Date.now(): there is no clock.\nnew Date(0);",
  ],
])('%s may hold %s', (file, source) => {
  expect(violationsIn(file, source, SERVICES)).toEqual([]);
});
