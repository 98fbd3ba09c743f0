import { expect, it } from 'vitest';
import { withGuesses, type Draft, type Grid } from './draft.ts';

const grid = (...headings: string[]): Grid => ({
  sheets: [],
  rows: [],
  headerRow: 1,
  table: 'holdings',
  missing: [],
  columns: headings.map((heading) => ({
    heading,
    readAs: heading === 'Stufe' ? 'rating' : undefined,
    guessed: heading === 'Stufe',
    values: [],
    moreValues: false,
  })),
});

it.each<[string, Draft['columns'], Draft['columns']]>([
  ['that nobody confirmed is saved', { Wer: 'issuer' }, { Wer: 'issuer', Stufe: 'rating' }],
  ['that was set to "Not read" is not', { Stufe: '' }, { Stufe: '' }],
  ['gives way to a column that was chosen', { Note: 'rating' }, { Note: 'rating' }],
])('a guess %s', (_, columns, saved) => {
  expect(withGuesses({ columns, values: {}, constants: {} }, grid('Wer', 'Stufe', 'Note')).columns).toEqual(
    saved,
  );
});
