import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { mappingFault } from './index.ts';
import { columnMappingSchema } from './reading.ts';
import { read } from './testing.ts';

const page = readFileSync(new URL('../../../docs/formats.md', import.meta.url), 'utf8');
const examples = (language: string) =>
  [...page.matchAll(new RegExp(`\`\`\`${language}\\n([^\`]*)`, 'g'))].map(([, text = '']) => text);

it('reads every example in the manual with no problem', async () => {
  const readings = await Promise.all([...examples('csv'), ...examples('yaml')].map((text) => read(text)));
  expect(readings.map(({ format }) => format)).toEqual([
    'holdings',
    'holdings',
    'holdings',
    'rating-changes',
    'obligors',
    'book',
    'yaml',
  ]);
  expect(readings.flatMap(({ problems }) => problems)).toEqual([]);
  expect(examples('json').map((text) => mappingFault(columnMappingSchema.parse(JSON.parse(text))))).toEqual([
    undefined,
  ]);
});
