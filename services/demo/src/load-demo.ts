import { describeProblem } from '@notchwatch/events';
import { todayOn } from '@notchwatch/runtime';
import { countSubjects } from '@notchwatch/store';
import type { Context, Ingestion } from '@notchwatch/workflow';
import { demoDroppedOpinion } from './bond-funds.ts';
import { demoBook } from './book.ts';

/** Sends the invented book through the pipeline, unless the data folder already holds a book. */
export async function loadDemo(
  { database, ingestion, clock }: Context & { ingestion: Ingestion },
  tell: (text: string) => void,
): Promise<void> {
  if ((await countSubjects(database)) > 0)
    return tell('The data folder already holds a book. Delete the folder to start the demo afresh.');
  tell('Loading the demo book. Every name and figure in it is invented.');
  const today = todayOn(clock);
  const feed = { name: 'demo feed', role: 'ingest', channel: true } as const;
  const receipts = [
    await ingestion.events(demoBook(today), 'demo book', { wait: true }),
    await ingestion.events([demoDroppedOpinion(today)], 'demo opinions', { wait: true, sender: feed }),
  ];
  const refused = receipts.find(({ accepted }) => !accepted);
  if (refused)
    throw new Error(refused.files.flatMap(({ problems }) => problems.map(describeProblem)).join('\n'));
}
