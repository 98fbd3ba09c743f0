import { compareText } from '@notchwatch/events';
import { sumOf } from '@notchwatch/methodologies';
import type { WhatIfJson } from './schemas.ts';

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
