import { cpus, totalmem } from 'node:os';
import { parseArgs } from 'node:util';
import { groupBy } from '@notchwatch/methodologies';
import { aroundNoon } from '../distributed/fault-stream.ts';
import { KAFKA_VERSION } from '../distributed/servers/hosts.ts';
import { deliveryFaults, firstOf, runDifferences, storyFaults, withoutRepeats } from './compare.ts';
import { CLI, deploy, SERVICES, type Deployment } from './deployment.ts';
import { endStateOf, verifyFaults } from './end-state.ts';
import { planFaults } from './faults.ts';
import { say, secondsSince, wholeNumber, withServers, type Servers } from './harness.ts';
import { acknowledgementFaults, replicationFaults } from './replication.ts';
import { LEAST_EVENTS, ROUNDS, streamOf } from './stream.ts';

// See docs/distributed.md.
const { values } = parseArgs({
  options: {
    events: { type: 'string', default: '1000000' },
    seed: { type: 'string', default: '1' },
    kills: { type: 'string', default: '21' },
    minutes: { type: 'string', default: '45' },
    keep: { type: 'boolean', default: false },
    tamper: { type: 'boolean', default: false },
  },
});
const events = wholeNumber('events', values.events, LEAST_EVENTS, 10_000_000);
const seed = wholeNumber('seed', values.seed, 1, 1_000_000_000);
const kills = wholeNumber('kills', values.kills, 1, 70);
const minutes = wholeNumber('minutes', values.minutes, 1, 600);

const { TZ, today } = aroundNoon();
const stream = streamOf(events, seed, today);

/** Deletes an alert behind the product's back, to show that a run can fail. The next rescore raises it a second time. */
const tamperWith = ({ database }: Deployment) =>
  database.query("DELETE FROM alerts WHERE subject_id = 'F0' AND kind = 'scorecard-drift'");

async function play(servers: Servers, name: 'undisturbed' | 'disturbed') {
  const book = await deploy(servers, name, TZ);
  await book.start(CLI, [...SERVICES, ...SERVICES]);
  await book.addFeeds();
  const faults = name === 'disturbed' ? planFaults(servers, book, events, kills, seed) : undefined;
  let connections = 0;
  const counting = setInterval(() => {
    book.database.query("SELECT FROM pg_stat_activity WHERE backend_type = 'client backend'").then(
      ({ length }) => (connections = Math.max(connections, length)),
      () => {},
    );
  }, 1000);

  const start = performance.now();
  for (const round of ROUNDS) {
    for (const batch of stream.batches(round)) {
      await faults?.before(book.sent.events);
      await book.send(batch);
    }
    await book.caughtUp();
    say(`${name}: round ${round + 1} is done, with ${book.sent.events} events stored`);
    if (faults && values.tamper && round === 1) await tamperWith(book);
  }
  await faults?.before(events);
  await faults?.over();
  await book.drained();
  const seconds = secondsSince(start);
  clearInterval(counting);
  return { book, seconds, connections, struck: faults?.struck ?? [], state: await endStateOf(book) };
}
type Run = Awaited<ReturnType<typeof play>>;

const count = (number: number) => number.toLocaleString('en-US');
const tally = (names: readonly unknown[]) =>
  [...groupBy(names, String)]
    .map(([name, alike]) => `${name} ${count(alike.length)}`)
    .sort()
    .join(', ');

function figuresOf({ book, seconds, connections, struck, state }: Run): Record<string, number> {
  const once = withoutRepeats(state);
  return {
    'Events sent over HTTP': book.sent.http,
    'Events sent over Kafka': book.sent.kafka,
    'Events sent a second time on purpose': book.sent.again,
    Kills: struck.length,
    'Seconds from the first event to the last delivery': seconds,
    Alerts: state.book.alerts.length,
    Reviews: state.book.reviews.length,
    'Changes to alerts on the audit trail': state.trail.length,
    'The same on the alerts topic': once.published.length,
    'Repeats on the topic': state.published.length - once.published.length,
    'Openings and worsenings told by webhook': once.told.length,
    'Webhook deliveries': once.deliveries.length,
    'Repeats of a delivery id': state.deliveries.length - once.deliveries.length,
    'Most connections to PostgreSQL, looked at each second': connections,
  };
}

function printFigures(calm: Run, disturbed: Run): void {
  const [left, right] = [figuresOf(calm), figuresOf(disturbed)];
  const { unheld, ...aboutFunds } = stream.mix;
  const mix = Object.entries<number>(aboutFunds).map(([type, number]) => `${type} ${count(number)}`);
  console.log(`
${count(events)} events, seed ${seed}, ${count(stream.expected.length)} funds. Node ${process.versions.node}, Kafka ${KAFKA_VERSION}, ${cpus().length} cores of ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB.
Rating changes on names that nobody holds: ${count(unheld)}. About the funds: ${mix.join(', ')}.
Alerts: ${tally(calm.state.book.alerts.map(({ kind }) => kind))}.
Changes: ${tally(calm.state.trail.map(({ type }) => type))}.
Kills: ${tally(disturbed.struck)}.

| | Undisturbed | Disturbed |
| --- | --: | --: |
${Object.keys(left)
  .map((label) => `| ${label} | ${count(left[label])} | ${count(right[label])} |`)
  .join('\n')}
`);
}

await withServers({ minutes, keep: values.keep }, async (servers) => {
  say('The servers have started');
  const calm = await play(servers, 'undisturbed');
  await calm.book.stop();
  const ownFaults = ({ state }: Run) => [
    ...storyFaults(state, stream.expected, events),
    ...deliveryFaults(state),
  ];
  if (ownFaults(calm).length > 0) return firstOf('undisturbed', ownFaults(calm));

  const disturbed = await play(servers, 'disturbed');
  printFigures(calm, disturbed);
  const faults = [...runDifferences(calm.state, disturbed.state), ...ownFaults(disturbed)];
  say(`The end states have been compared, with ${faults.length} faults. Verifying the book`);
  faults.push(...(await verifyFaults(disturbed.book)));
  say('Checking replication, and acks=all');
  faults.push(
    ...(await replicationFaults(servers, disturbed.book)),
    ...(await acknowledgementFaults(servers, disturbed.book, today)),
  );
  say('Done');
  return firstOf('disturbed', faults);
});
