import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { EVENT_DEFINITIONS } from '@notchwatch/events';
import { eventSchemas } from '@notchwatch/workflow';
import { expect, test } from 'vitest';
import { ROOT } from './support/cli.ts';

test('docs/schemas is current; if not, run `notchwatch schemas --out docs/schemas`', () => {
  const folder = join(ROOT, 'docs', 'schemas');
  const published = Object.fromEntries(
    readdirSync(folder).map((file) => [
      basename(file, '.json'),
      JSON.parse(readFileSync(join(folder, file), 'utf8')),
    ]),
  );
  expect(published).toEqual(JSON.parse(JSON.stringify(eventSchemas())));
  for (const { type } of EVENT_DEFINITIONS) expect(published[type].properties.type.const).toBe(type);
});
