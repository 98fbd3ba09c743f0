import { once } from 'node:events';
import { createInterface } from 'node:readline/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { field } from '@notchwatch/events';
import { METHODOLOGIES } from '@notchwatch/methodologies';
import { describeError, Unfinished, UsageError } from '@notchwatch/runtime/errors';
import { BUSY_FACTOR, type Waiter } from '@notchwatch/runtime/waiter';
import type { AlertJson, EdgarSettingsJson, FollowJson } from '@notchwatch/workflow';
import { edgarContact, followId, followMonths } from '@notchwatch/workflow/offline';
import { Option, type Command } from 'commander';
import { z } from 'zod';
import { connect } from '../connection/connect.ts';
import type { Connection } from '../connection/connection.ts';
import { Refused } from '../failure.ts';
import { listCommand, showList, stateCommand, type ListFlags } from '../listing.ts';
import { choice, parsedBy, type StateFlags, type Texts } from '../options.ts';
import { alertsTable } from '../print/alerts.ts';
import { filingsLeft, followProblems, followsTable } from '../print/follows.ts';
import { print, show, tell } from '../print/output.ts';
import { countingDown } from '../progress/counting.ts';
import { endProgress, showCount } from '../progress/progress.ts';

interface Flags extends ListFlags, Texts<'contact' | 'methodology' | 'subject'> {
  readonly months?: number;
  readonly learnRatings?: boolean;
  readonly wait: boolean;
}

const LOOK_MS = 200;
const STALLED_MS = 15_000;
const ALERTS_LISTED = 50;
const LEARNING = "A rating printed in one fund's report can fill the gap in another's.";

const asIds = (text: string, earlier: readonly string[] = []) => [...earlier, parsedBy(followId)(text)];

/** Undefined where nobody is there to answer. */
async function ask(preamble: string, question: string): Promise<string | undefined> {
  if (!process.stdin.isTTY || !process.stderr.isTTY) return undefined;
  endProgress();
  tell(preamble);
  const lines = createInterface({ input: process.stdin, output: process.stderr });
  // Ctrl-C and Ctrl-D close the input, and leave the question unanswered for ever.
  const answer = await Promise.race([lines.question(question), once(lines, 'close').then(() => undefined)]);
  lines.close();
  if (answer === undefined) throw new Error('Nothing was followed.');
  return answer;
}

async function contactFor(connection: Connection, { contact }: Flags): Promise<string | undefined> {
  if (contact || (await connection.get<EdgarSettingsJson>('/edgar')).contact) return contact;
  const need = 'The SEC requires your organisation and a mail address with each request';
  const answer = await ask(`${need}.`, 'Contact: ');
  if (answer === undefined) throw new UsageError(`${need}: add --contact "Example Capital ops@example.com".`);
  const { data, error } = edgarContact.safeParse(answer);
  if (error) throw new UsageError(`The contact ${error.issues[0]?.message}.`);
  return data;
}

/** Whether to turn learning on or off. It is offered once, with a book's first follow. */
async function learningFor(connection: Connection, flags: Flags): Promise<boolean | undefined> {
  const { learnRatings } = await connection.get<{ learnRatings: boolean }>('/settings');
  if (flags.learnRatings !== undefined)
    return flags.learnRatings === learnRatings ? undefined : flags.learnRatings;
  if (learnRatings || (await connection.list('/follows')).length > 0) return undefined;
  const answer = await ask(LEARNING, 'Learn ratings from the book? [y/N] ');
  if (answer === undefined) tell(`${LEARNING} Add --learn-ratings to turn that on.`);
  return /^y/i.test(answer?.trim() ?? '') || undefined;
}

async function untilLoaded(
  connection: Connection,
  asked: readonly FollowJson[],
  waiter: Waiter,
): Promise<FollowJson[]> {
  const countOf = countingDown('filings');
  const limit = waiter.seconds * BUSY_FACTOR;
  let [seen, movedAt, told] = ['', Date.now(), false];
  for (connection.startFollowing?.(); ; await sleep(LOOK_MS)) {
    const all = await connection.list<FollowJson>('/follows');
    const follows = all.filter(({ id }) => asked.some((one) => one.id === id));
    showCount(countOf(filingsLeft(follows)));
    if (follows.every(({ status, behind }) => status !== 'loading' && !behind)) return follows;
    if (JSON.stringify(all) !== seen) [seen, movedAt] = [JSON.stringify(all), Date.now()];
    const stalledMs = Date.now() - movedAt;
    if (stalledMs > limit * 1000) {
      throw new Unfinished(
        `The follows are stored, but their filings made no progress in ${limit} s. \`notchwatch status\` shows what has stopped.`,
      );
    }
    if (told || stalledMs < STALLED_MS) continue;
    told = true;
    tell(
      `The follows are stored. Waiting for their filings, until nothing has moved for ${limit} s. Ctrl-C loses nothing.`,
    );
  }
}

async function printAlerts(connection: Connection, follows: readonly FollowJson[]): Promise<void> {
  const ids = new Set(follows.flatMap(({ subjects }) => subjects.map(({ id }) => id)));
  const alerts = (await connection.list<AlertJson>('/alerts')).filter(({ subjectId }) => ids.has(subjectId));
  if (ids.size > 0) print(`\n${alertsTable(alerts, ALERTS_LISTED)}`);
}

async function follow(ids: string[], flags: Flags): Promise<void> {
  if (flags.csv) throw new UsageError('--csv is for the list, which `notchwatch follow` prints with no ids.');
  await connect(flags, async (connection, waiter) => {
    const { months, methodology, subject } = flags;
    const contact = await contactFor(connection, flags);
    const learnRatings = await learningFor(connection, flags);
    const request = { ids, contact, months, methodology, subject };
    const { items } = await connection.send<{ items: FollowJson[] }>('POST', '/follows', request);
    const problems: ReturnType<typeof followProblems> = [];
    if (learnRatings !== undefined)
      await connection.send('PATCH', '/settings', { learnRatings }).catch((error: unknown) => {
        problems.push({ severity: 'error', line: `Learning was left as it is: ${describeError(error)}` });
      });

    const follows = flags.wait ? await untilLoaded(connection, items, waiter) : items;
    if (flags.wait) problems.push(...follows.flatMap(followProblems));
    for (const { severity, line } of problems) tell(`${severity}: ${line}`);
    show(follows, flags, followsTable);
    if (!flags.json) await printAlerts(connection, follows);
    if (!flags.url) tell('\nNew filings are fetched while `notchwatch start` or the ingestion service runs.');
    if (problems.some(({ severity }) => severity === 'error'))
      throw new Refused('Some filings are not loaded.');
  });
}

function list(flags: Flags): Promise<void> {
  const { months, methodology, subject, learnRatings } = flags;
  if ([months, methodology, subject, learnRatings].some((flag) => flag !== undefined))
    throw new UsageError('Give the CIKs or series ids to follow.');
  return showList<FollowJson>(flags, '/follows', {}, (follows) =>
    [
      followsTable(follows),
      ...follows.flatMap(followProblems).map(({ severity, line }) => `${severity}: ${line}`),
    ].join('\n'),
  );
}

const unfollow = (ids: string[], flags: StateFlags): Promise<void> =>
  connect(flags, async (connection) => {
    const ended: FollowJson[] = [];
    for (const id of ids) {
      ended.push(await connection.send<FollowJson>('DELETE', `/follows/${encodeURIComponent(id)}`));
      if (!flags.json) print(`${ended.at(-1)?.id} is no longer followed.`);
    }
    show(ended, flags, () => 'What was loaded stays in the book. Archive a subject to stop its alerts.');
  });

export function followCommands(program: Command): void {
  const methodologies = METHODOLOGIES.map(({ id }) => id);
  listCommand(program, 'follow', 'Keep funds and deals up to date from EDGAR, or list those followed')
    .argument('[ids...]', 'CIKs, series ids, or CIK:SERIES', asIds)
    .addOption(
      new Option('--contact <text>', 'your organisation and mail address, which the SEC requires; it is kept')
        .env('NOTCHWATCH_EDGAR_CONTACT')
        .argParser(parsedBy(edgarContact)),
    )
    .option(
      '--months <n>',
      'how far back to load (default: 12)',
      parsedBy(z.coerce.number().pipe(followMonths)),
    )
    .option('--learn-ratings', "let a rating printed in one fund's report fill the gap in another's")
    .option('--no-learn-ratings', 'turn that off')
    .addOption(
      choice(
        '--methodology <id>',
        'for N-PORT (default: jcr-fund) and ABS-EE (default: jcr-sf)',
        methodologies,
      ),
    )
    .option('--subject <id>', "the deal that a trust's ABS-EE filings are about", parsedBy(field.identifier))
    .option('--no-wait', 'leave the loading to `start` or the ingestion service')
    .action((ids: string[], flags: Flags) => (ids.length > 0 ? follow(ids, flags) : list(flags)));
  stateCommand(program, 'unfollow', 'Stop following on EDGAR, and keep what was loaded')
    .argument('<ids...>', 'as `notchwatch follow` lists them', asIds)
    .action(unfollow);
}
