import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { packageRoot } from '@notchwatch/store';
import { expect, test } from 'vitest';
import { checkNames } from './machine.ts';

test('the doctor knows every setting that the docs name, and no mistyped one', () => {
  const docs = join(packageRoot(), 'docs');
  const names = readdirSync(docs)
    .filter((file) => file.endsWith('.md'))
    .flatMap((file) => readFileSync(join(docs, file), 'utf8').match(/NOTCHWATCH_[A-Z_]*[A-Z]\b/g) ?? []);
  expect(names).toContain('NOTCHWATCH_EDGAR_CONTACT');
  expect(checkNames(Object.fromEntries(names.map((name) => [name, 'set'])))).toEqual([]);
  expect(checkNames({ NOTCHWATCH_TOKN: 'set' })).toHaveLength(1);
});
