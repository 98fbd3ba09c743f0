import { underMonitor } from '@notchwatch/surveillance';
import type { BookJson } from '@notchwatch/workflow';
import type { Command } from 'commander';
import { showOne, stateCommand } from '../listing.ts';
import { asDate, type StateFlags } from '../options.ts';
import { failuresText, paragraphs } from '../print/analysis.ts';
import { table } from '../print/table.ts';

function bookText(book: BookJson): string {
  const heading = `The book on ${book.asOf}, as ${book.view === 'known' ? 'known then' : 'corrected since'}`;
  const rows = book.subjects.flatMap((subject) =>
    subject.ratings.map((rating) => ({ ...subject, ...rating })),
  );
  const lines = table(rows, [
    { heading: 'Subject', cell: ({ subjectId, trancheId }) => `${subjectId} ${trancheId}`.trim() },
    { heading: 'Report', cell: ({ asOf }) => asOf },
    {
      heading: 'Assigned',
      cell: ({ rating, monitor, withdrawn }) =>
        withdrawn ? 'withdrawn' : rating && monitor ? underMonitor(rating, monitor) : rating,
    },
    { heading: 'Indicated', cell: ({ outcome, status }) => outcome ?? (status === 'scored' ? null : status) },
    { heading: 'Parameters', cell: ({ parameterVersion }) => parameterVersion },
    { heading: 'Assessment', cell: ({ assessmentId }) => assessmentId ?? 'computed', right: true },
  ]);
  return paragraphs(rows.length > 0 ? `${heading}\n${lines}` : `${heading}, is empty.`, failuresText(book));
}

export function bookCommand(program: Command): void {
  stateCommand(program, 'book', 'Show the book as it stood on a date')
    .argument('[subject]')
    .requiredOption('--as-of <date>', 'the date', asDate)
    .option('--as-known', 'use only what had been recorded by the end of that day, and no later correction')
    .action((subjectId: string | undefined, flags: StateFlags & { asOf: string; asKnown?: boolean }) => {
      const view = flags.asKnown ? 'known' : 'corrected';
      return showOne(flags, '/book', { asOf: flags.asOf, subjectId, view }, bookText);
    });
}
