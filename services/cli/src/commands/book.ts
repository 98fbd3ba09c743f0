import { underMonitor } from '@notchwatch/surveillance';
import type { BookJson } from '@notchwatch/workflow';
import type { Command } from 'commander';
import { connect } from '../connection/connect.ts';
import { asDate, withStateOptions, type StateFlags } from '../options.ts';
import { failuresText, paragraphs } from '../print/analysis.ts';
import { show } from '../print/output.ts';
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
  withStateOptions(program.command('book').description('Show the book as it stood on a date'))
    .argument('[subject]')
    .requiredOption('--as-of <date>', 'the date', asDate)
    .option('--as-known', 'use only what had been recorded by the end of that day, and no later correction')
    .action(
      (
        subjectId: string | undefined,
        { asOf, asKnown, ...flags }: StateFlags & { asOf: string; asKnown?: boolean },
      ) =>
        connect(flags, async (connection) =>
          show(
            await connection.get<BookJson>('/book', {
              asOf,
              subjectId,
              view: asKnown ? 'known' : 'corrected',
            }),
            flags,
            bookText,
          ),
        ),
    );
}
