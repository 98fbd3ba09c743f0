import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { parseArgs, promisify } from 'node:util';
import { readBacklog } from '@notchwatch/store';
import { aroundNoon } from '../distributed/fault-stream.ts';
import { deliveryFaults, differences, firstOf, storyFaults, type Row } from './compare.ts';
import { CLI, deploy, FEEDS, SERVICES, type Deployment } from './deployment.ts';
import { endStateOf, verifyFaults } from './end-state.ts';
import { say, wholeNumber, withServers, type Servers } from './harness.ts';
import { LEAST_EVENTS, streamOf, type Message } from './stream.ts';

// Follows "Upgrading" in docs/distributed.md with a real build of the old release, and then again with the old services left running.
const OLD_COMMIT = 'aed824d';
const REFUSAL = 'an older notchwatch may not write to it';

const { values } = parseArgs({
  options: {
    old: { type: 'string' },
    minutes: { type: 'string', default: '20' },
    keep: { type: 'boolean', default: false },
  },
});
const minutes = wholeNumber('minutes', values.minutes, 1, 600);
const { TZ, today } = aroundNoon();
const stream = streamOf(LEAST_EVENTS, 1, today);

/** The old command: from the built checkout that --old names, or from a new clone. */
async function oldCommand({ scratch, removals }: Servers): Promise<string> {
  const folder = resolve(values.old ?? join(scratch, 'old'));
  const run = (cwd: string, program: string, ...args: string[]) => {
    const running = promisify(execFile)(program, args, { cwd });
    removals.push(async () => running.child.kill());
    return running;
  };
  if (!values.old) {
    say(`Building ${OLD_COMMIT}`);
    await run(scratch, 'git', 'clone', '--quiet', resolve(import.meta.dirname, '../..'), folder);
    await run(folder, 'git', 'checkout', '--quiet', OLD_COMMIT);
    await run(folder, 'npm', 'ci', '--ignore-scripts', '--no-audit');
    await run(folder, 'npm', 'run', 'build');
  }
  const cli = join(folder, 'dist', 'notchwatch.js');
  if (!existsSync(cli)) throw new Error(`There is no ${cli}. Give --old a checkout that has been built.`);
  return cli;
}

async function mustRun(book: Deployment, cli: string, ...args: string[]): Promise<void> {
  const { status, stderr } = await book.run(cli, ...args);
  if (status !== 0) throw new Error(`notchwatch ${args.join(' ')} ended with ${status}: ${stderr}`);
}

async function sendAll(book: Deployment, batches: Iterable<Message[]>, kafkaOnly = false): Promise<void> {
  for (const batch of batches) await book.send(batch, { kafkaOnly });
}
const together = (batches: Iterable<Message[]>) => [[...batches].flat()];

/** A book of the old release with two rounds behind it, and an alert that someone has acknowledged. */
async function oldBook(servers: Servers, name: string, old: string) {
  const book = await deploy(servers, name, TZ);
  await book.start(old, SERVICES);
  // The old release has no alert on a party's fall, and so no route for it.
  await book.addFeeds({ ...FEEDS, others: FEEDS.others.filter((kind) => kind !== 'party-deterioration') });
  for (const round of [0, 1]) {
    await sendAll(book, together(stream.batches(round)));
    await book.caughtUp();
  }
  const [{ id, version }] = await book.database.query<{ id: string; version: number }>(
    "SELECT id, version FROM alerts WHERE kind = 'late-report' ORDER BY id LIMIT 1",
  );
  await book.call(`/alerts/${id}/acknowledge`, { version });
  return { book, acknowledged: id };
}
type OldBook = Awaited<ReturnType<typeof oldBook>>;

/** The new release must end where the stream's stories do, and keep all that the old one had. */
async function finishOnNew({ book, acknowledged }: OldBook): Promise<string[]> {
  const before = await book.database.query<Row>('SELECT id::text AS key, subject_id, condition FROM alerts');
  // Added through the API alone, so that it is there before the new alert service is.
  await book.start(CLI, ['api']);
  await book.addFeeds({ parties: ['party-deterioration'] });
  await book.start(CLI, ['ingestion', 'rescoring', 'alerts']);
  await book.drained();

  const state = await endStateOf(book);
  const kept = await book.database.query<Row>(
    'SELECT id::text AS key, subject_id, condition FROM alerts WHERE id = ANY ($1::bigint[])',
    [before.map(({ key }) => key)],
  );
  const [{ status }] = await book.database.query<{ status: string }>(
    'SELECT status FROM alerts WHERE id = $1',
    [acknowledged],
  );
  const faults = [
    ...storyFaults(state, stream.expected, stream.events),
    // The new release's first look at a fund can fall just before the last round's news.
    ...deliveryFaults(state, { mayMerge: true }),
    ...differences('old alerts', before, kept),
    ...(status === 'acknowledged' ? [] : [`the acknowledged alert is now ${status}`]),
    ...(await verifyFaults(book)),
  ];
  say(
    `The new release has ${stream.events} events to show, and ${state.book.alerts.length} alerts, of which ${before.length} are the old one's`,
  );
  await book.stop();
  return faults;
}

async function byTheSteps(servers: Servers, old: string): Promise<string[]> {
  const started = await oldBook(servers, 'steps', old);
  const { book } = started;
  const last = [...stream.batches(2)];
  const third = (nth: number) => together(last.filter((_, place) => place % 3 === nth));

  // Stopped from the last stage to the first, so that work is left at each.
  const statuses = await book.stop(['alerts']);
  await sendAll(book, third(0));
  await book.waitFor('a rescore', async () => (await readBacklog(book.database)).unalertedSubjects > 0);
  statuses.push(...(await book.stop(['rescoring'])));
  await sendAll(book, third(1));
  statuses.push(...(await book.stop()));
  await sendAll(book, third(2), true);
  const { staleSubjects, unalertedSubjects, outboxMessages } = await readBacklog(book.database);
  const [{ stored }] = await book.database.query<{ stored: number }>(
    'SELECT count(*)::int AS stored FROM events',
  );
  const inFlight = {
    staleSubjects,
    unalertedSubjects,
    outboxMessages,
    eventsInKafka: stream.events - stored,
  };
  say(`The old services have stopped, leaving ${JSON.stringify(inFlight)}`);

  await mustRun(book, old, 'backup', join(servers.scratch, 'before.gz'));
  await mustRun(book, CLI, 'migrate');
  const faults = [
    ...(statuses.every((status) => status === 0) ? [] : [`the old services ended with ${statuses.join()}`]),
    ...(Object.values(inFlight).every((count) => count > 0) ? [] : ['a stage had no work in flight']),
    ...((await book.run(old, 'alerts')).stderr.includes('written by a newer notchwatch')
      ? []
      : ['the old release opened the migrated book']),
    ...(await finishOnNew(started)),
  ];

  const back = await deploy(servers, 'back', TZ);
  await mustRun(back, old, 'restore', join(servers.scratch, 'before.gz'));
  const restored = await back.database.query('SELECT FROM events');
  return restored.length === stored
    ? faults
    : [...faults, `the backup gave the old release ${restored.length} of ${stored} events`];
}

async function withOldLeftRunning(servers: Servers, old: string): Promise<string[]> {
  const started = await oldBook(servers, 'forgotten', old);
  const { book } = started;
  await book.drained();
  await mustRun(book, CLI, 'migrate');
  const contents = () =>
    book.database.query<Row>(
      ['events', 'subjects', 'assessments', 'alerts', 'reviews', 'audit_trail']
        .map(
          (table) =>
            `SELECT '${table}' AS key, md5(string_agg(own::text, '' ORDER BY own::text)) FROM ${table} own`,
        )
        .join(' UNION ALL '),
    );
  // As if a new rescoring service had been there: the old one would now score these again with its own version.
  await book.database.query("UPDATE subjects SET methodology_version = 'newer' WHERE id = 'F0'");
  const migrated = await contents();

  const [last] = together(stream.batches(2));
  const wasTaken = await book.call('/events', last.flat()).then(
    () => true,
    () => false,
  );
  await sendAll(book, [last], true);
  for (const replica of book.replicas)
    await book.waitFor(`the old ${replica.service} to log the refusal`, async () =>
      replica.log().includes(REFUSAL),
    );
  say('Each old service has logged that it may not write');
  await book.stop();
  return [
    ...(wasTaken ? ['the old API acknowledged events'] : []),
    ...differences('changed by the old services', migrated, await contents()),
    ...(await finishOnNew(started)),
  ];
}

await withServers({ minutes, keep: values.keep }, async (servers) => {
  const old = await oldCommand(servers);
  say('Upgrading by the steps');
  const steps = await byTheSteps(servers, old);
  say('Migrating with the old services left running');
  return [
    ...firstOf('by the steps', steps),
    ...firstOf('left running', await withOldLeftRunning(servers, old)),
  ];
});
