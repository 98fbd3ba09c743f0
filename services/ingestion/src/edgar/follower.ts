import { chore, describeError, todayOn, type Config, type Running } from '@notchwatch/runtime';
import * as store from '@notchwatch/store';
import { present } from './client.ts';
import { fetchFilings, loadFilings, type Round } from './collect.ts';
import { readDailyIndexes } from './daily-index.ts';
import { clientFor, filingsOf } from './filers.ts';

const POLL_SECONDS = 300;
/** How often the database is asked whether anything is due. */
const LOOK_MS = 1000;

type Services = Omit<Round, 'client' | 'stopped'>;
type Settings = Pick<Config, 'edgarUrl' | 'edgarPollSeconds' | 'proxies'>;

async function checkFiler({ database, clock, log, client, stopped }: Round, filer: store.DueFiler) {
  const { cik, from } = filer;
  try {
    const { filings } = present(await filingsOf(client, cik, from), client.addresses.filings(cik));
    await store.addFilings(database, filings);
    await store.noteChecked(database, filer, clock());
  } catch (error) {
    stopped.throwIfAborted();
    log.warn({ cik }, `A filer's list will be tried again: ${describeError(error)}`);
    await store.noteChecked(database, filer, clock(), describeError(error));
  }
}

/** Does all that was last tried by `dueBy`. Each step is recorded as it ends, so another round takes up where this one stops. */
async function runRound(round: Round, dueBy: Date): Promise<void> {
  const { database, clock, log, client } = round;
  for (const filer of await store.dueFilers(database, dueBy)) await checkFiler(round, filer);
  await readDailyIndexes(database, client, clock()).catch((error: unknown) => {
    round.stopped.throwIfAborted();
    log.warn(`A daily index will be tried again: ${describeError(error)}`);
  });
  // What has just been filed goes ahead of a new follow's history.
  for (const backHistory of [false, true]) {
    const owed = async (state: store.OwedFiling['state']) =>
      (await store.owedFilings(database, dueBy)).filter(
        (filing) => filing.state === state && filing.backHistory === backHistory,
      );
    await fetchFilings(round, await owed('listed'));
    await loadFilings(round, await owed('fetched'));
  }
  await store.checkSources(database, clock(), todayOn(clock));
}

/** Runs a round if anything is due and no other process is at it. With nothing followed, it sends no request. */
export async function catchUpFollows(
  services: Services,
  settings: Settings,
  stopped = new AbortController().signal,
): Promise<void> {
  const { database, clock } = services;
  const dueBy = new Date(clock().getTime() - (settings.edgarPollSeconds ?? POLL_SECONDS) * 1000);
  const isDue =
    (await store.dueFilers(database, dueBy)).length > 0 ||
    (await store.owedFilings(database, dueBy)).length > 0;
  const client = isDue ? await clientFor(database, settings, stopped) : undefined;
  if (client) await store.asOnlyFollower(database, () => runRound({ ...services, client, stopped }, dueBy));
}

/** Keeps whatever is followed up to date. Any number of processes may run it. `quiet` is for a command that tells of failures itself. */
export function startFollower(services: Services, settings: Settings, { quiet = false } = {}): Running {
  const log = services.log.child({ service: 'ingestion' });
  const roundLog = quiet ? log.child({}, { level: 'error' }) : log;
  const stopping = new AbortController();
  const following = chore('Following EDGAR', LOOK_MS, log, () =>
    catchUpFollows({ ...services, log: roundLog }, settings, stopping.signal),
  );
  following.wake();
  return {
    stop() {
      const stopped = following.stop();
      stopping.abort();
      return stopped;
    },
  };
}
