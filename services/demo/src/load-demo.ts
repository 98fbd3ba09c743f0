import { describeProblem } from '@notchwatch/events';
import type { Ingestion } from '@notchwatch/ingestion';
import { todayOn, type Runtime } from '@notchwatch/runtime';
import { demoBook } from './book.ts';

/** Sends the invented book through the pipeline, unless the data folder already holds a book. */
export async function loadDemo(
  { database, ingestion, clock }: Pick<Runtime, 'database' | 'clock'> & { ingestion: Ingestion },
  tell: (text: string) => void,
): Promise<void> {
  if ((await database.prisma.subject.count()) > 0)
    return tell('The data folder already holds a book. Delete the folder to start the demo afresh.');
  tell('Loading the demo book. Every name and figure in it is invented.');
  const today = todayOn(clock);
  const receipt = await ingestion.events(demoBook(today), 'demo book', { wait: true });
  if (!receipt.accepted)
    throw new Error(receipt.files.flatMap(({ problems }) => problems.map(describeProblem)).join('\n'));
}
