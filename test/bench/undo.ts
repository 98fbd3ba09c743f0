import assert from 'node:assert/strict';
import { addDays, dateOf, endOfMonth } from '@notchwatch/events';
import { holdingsCsv, obligorName, registrations, USUAL } from './book.ts';
import { clientOf } from './client.ts';
import { deploy } from './deployment.ts';
import { ms, report, timed, times } from './figures.ts';

const TODAY = dateOf(new Date());
const CHANGES = 100_000;

/** One change in a hundred is of an obligor that the book holds. */
function feed(): Buffer {
  const issuerOf = (row: number) => (row % 100 === 0 ? obligorName(row / 100) : `Unheld ${row} Corp`);
  const rows = Array.from(
    { length: CHANGES },
    (_, row) => `${addDays(TODAY, -2)},JCR,${issuerOf(row)},BB,\n`,
  );
  return Buffer.from(`date,agency,issuer,rating,watch\n${rows.join('')}`);
}

export async function run(): Promise<void> {
  console.log('Undoing a load');
  const deployment = await deploy('embedded');
  try {
    const client = clientOf(deployment);
    await client.upload(registrations(USUAL));
    await client.upload(holdingsCsv(USUAL, endOfMonth(TODAY, -2)));
    const openAlerts = async () => (await client.get('/alerts?limit=1')).total;
    const [before, csv] = [await openAlerts(), feed()];

    let loadId: string | undefined;
    const storing = await timed(async () => ({ loadId } = await client.upload(csv, false)));
    const loading = storing + (await timed(() => deployment.settled()));
    const raised = (await openAlerts()) - before;
    assert(raised > 0);
    const retracting = await timed(async () => assert.equal((await client.undo(loadId)).retracted, CHANGES));
    const undoing = retracting + (await timed(() => deployment.settled()));
    assert.equal(await openAlerts(), before);

    report(
      '100,000 rating changes retracted',
      `${ms(retracting)} against ${ms(storing)} to store them`,
      times(retracting / storing, 2),
    );
    report(
      `With the rescoring, and ${raised} alerts`,
      `${ms(undoing)} against ${ms(loading)}`,
      times(undoing / loading, 2),
    );
  } finally {
    await deployment.stop();
  }
}
