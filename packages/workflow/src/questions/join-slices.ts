import { rankObligors } from '@notchwatch/analysis';
import { compareText } from '@notchwatch/events';
import { sumOf } from '@notchwatch/methodologies';
import type { DependenceJson, WhatIfJson } from './schemas.ts';
import type { DependenceSlice } from './weakest.ts';

/** One what-if from those of the book's slices: first the subjects whose outcome changes. It is pure. */
export function joinSlices(slices: readonly WhatIfJson[]): WhatIfJson {
  const { date = '', causes = [] } = slices[0] ?? {};
  return {
    date,
    subjects: slices
      .flatMap(({ subjects }) => subjects)
      .sort((a, b) => Number(b.changed) - Number(a.changed) || compareText(a.subjectId, b.subjectId)),
    causes: causes.map((cause, index) => ({
      ...cause,
      reached: sumOf(slices, (slice) => slice.causes[index]?.reached ?? 0),
    })),
    failures: slices.flatMap(({ failures }) => failures),
  };
}

const inBookOrder = <Item>(placed: readonly { place: number; item: Item }[]): Item[] =>
  placed.toSorted((a, b) => a.place - b.place).map(({ item }) => item);

/** The same answer however the book was sliced. */
export function joinDependence(slices: readonly DependenceSlice[], notches: number): DependenceJson {
  const answers = inBookOrder(slices.flatMap((slice) => slice.answers));
  const subjects = answers
    .map(({ subjectId, name, smallest, unsearched }) => ({ subjectId, name, smallest, unsearched }))
    .sort((a, b) => (a.smallest?.notches ?? notches + 1) - (b.smallest?.notches ?? notches + 1));
  const failures = inBookOrder(slices.flatMap((slice) => slice.failures));
  return { notches, obligors: rankObligors(answers), subjects, failures };
}
