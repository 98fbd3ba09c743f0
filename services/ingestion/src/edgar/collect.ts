import { promisify } from 'node:util';
import { gunzip } from 'node:zlib';
import { compareText, describeProblem, type Problem } from '@notchwatch/events';
import { groupBy } from '@notchwatch/methodologies';
import type { SubmissionHeader } from '@notchwatch/readers';
import { describeError, todayOn, type Runtime } from '@notchwatch/runtime';
import * as store from '@notchwatch/store';
import type { FileSource, Ingestion } from '@notchwatch/workflow';
import { EdgarFailure, present, type EdgarClient } from './client.ts';
import { openSubmission, Unusable } from './submission.ts';

export interface Round extends Pick<Runtime, 'database' | 'clock' | 'log'> {
  readonly ingestion: Ingestion;
  readonly client: EdgarClient;
  readonly stopped: AbortSignal;
}

type Filing = store.OwedFiling;

const SENDER = { name: 'EDGAR', role: 'ingest', channel: true } as const;

const GIVE_UP_MS = 24 * 3_600_000;

const isDeal = ({ form }: Filing): boolean => form.startsWith('ABS-EE');

async function subjectsOf(
  sql: store.Sql,
  filing: Filing,
  { seriesIds, ciks }: SubmissionHeader,
): Promise<string[]> {
  if (!isDeal(filing))
    // A closed-end fund has no series, and its reader names it by its CIK.
    return seriesIds.length === 0 && filing.form.startsWith('NPORT') ? [`CIK${filing.cik}`] : seriesIds;
  // A depositor files jointly with each of its trusts. The trust was registered later, so it has the higher CIK.
  const trust = [filing.cik, ...ciks].sort().at(-1) ?? filing.cik;
  return [(await store.dealOf(sql, trust)) ?? `CIK${trust}`];
}

/** Keeps a filing's document in the database, where a restart or another replica will find it. */
async function fetchFiling({ database, client, clock }: Round, filing: Filing): Promise<void> {
  const url = client.addresses.submission(filing.cik, filing.accession);
  const answered = await client.get(url, async (body) => {
    const submission = await openSubmission(body);
    const { header } = submission;
    const about = { seriesIds: header.seriesIds, subjectIds: await subjectsOf(database, filing, header) };
    if (!(await store.noteHeader(database, filing, about))) return true;
    const document = await (isDeal(filing) ? submission.assetData() : submission.form());
    await store.saveFetched(database, filing, document);
    return true;
  });
  // The SEC sometimes removes a filing. Failing for ever, it would hide the next outage.
  const missingMs = clock().getTime() - (filing.failingSince ?? clock()).getTime();
  if (!answered && missingMs >= GIVE_UP_MS) throw new Unusable('EDGAR lists it, but does not serve it');
  present(answered, url);
}

async function noteFailure({ database, clock, log, stopped }: Round, filing: Filing, cause: unknown) {
  stopped.throwIfAborted();
  const [error, asked] = [describeError(cause), !(cause instanceof EdgarFailure) || cause.asked];
  if (asked) log.warn({ accession: filing.accession }, `A filing will be tried again: ${error}`);
  await store.noteFilingFailed(database, filing, { error, asked, now: clock() });
}

async function refuse({ database, log }: Round, filing: Filing, reason: string): Promise<void> {
  log.warn({ accession: filing.accession }, `A filing was refused: ${reason}`);
  await store.markRefused(database, filing, reason);
}

export async function fetchFilings(round: Round, filings: readonly Filing[]): Promise<void> {
  for (const filing of filings) {
    await fetchFiling(round, filing).catch((error: unknown) =>
      error instanceof Unusable ? refuse(round, filing, error.message) : noteFailure(round, filing, error),
    );
  }
}

/** What the filing's reader must be told. N-MFP implies its methodology, and the other forms do not. */
function optionsFor(filing: Filing): { methodology?: string; subject?: string } {
  if (isDeal(filing)) return { methodology: filing.methodology ?? 'jcr-sf', subject: filing.subjectIds[0] };
  return filing.form.startsWith('NPORT') ? { methodology: filing.methodology ?? 'jcr-fund' } : {};
}

const nameOf = (filing: Filing): string =>
  `${filing.form.replace('/', '-')}-${filing.accession}.${isDeal(filing) ? 'xml.gz' : 'txt'}`;

/** A reader's advice may name an option of `ingest`, which `follow` lacks or uses for something else. */
function reasonOf(problem: Problem): string {
  const reason = describeProblem({ ...problem, file: undefined });
  return /\s--[a-z]/.test(reason)
    ? `${reason} (an option of \`notchwatch ingest\`: save the filing and load it there)`
    : reason;
}

async function loadTogether(round: Round, filings: readonly Filing[]): Promise<void> {
  const { database, ingestion, client } = round;
  const [first] = filings;
  if (!first) return;
  // A file that cannot be read is refused for good, and these failures are not the file's.
  let interruption: unknown;
  const sources = filings.map((filing): FileSource => ({
    name: nameOf(filing),
    async read() {
      try {
        const document = present(await store.loadFetched(database, filing), filing.url);
        return isDeal(filing) ? document : await promisify(gunzip)(document);
      } catch (error) {
        interruption = error;
        throw error;
      }
    },
  }));
  const options = { ...optionsFor(first), edgarUrl: client.addresses.base };
  const { files } = await ingestion.files(sources, options, { sender: SENDER, skipRefused: true });
  if (interruption) throw interruption;
  for (const filing of filings) {
    const reports = files.filter(({ file }) => file === nameOf(filing));
    const problem = reports
      .find(({ refused }) => refused)
      ?.problems.find(({ severity }) => severity === 'error');
    if (problem) await refuse(round, filing, reasonOf(problem));
    else
      await store.markLoaded(
        database,
        filing,
        reports.flatMap(({ subjects }) => subjects),
      );
  }
}

/**
 * Loads the filings in one transaction for each way of reading them. The alert rules then see only where the history
 * ends, and raise nothing for what came and went within it. A kill before they are marked only repeats them.
 */
export async function loadFilings(round: Round, filings: readonly Filing[]): Promise<void> {
  if (filings.length === 0) return;
  const { database, clock } = round;
  // The rules must know how often a subject reports before they first see it.
  await store.checkSources(database, clock(), todayOn(clock));
  // Of two amendments with one revision, the later arrival stands.
  const inOrder = filings.toSorted(
    (a, b) => compareText(a.filedOn, b.filedOn) || compareText(a.accession, b.accession),
  );
  for (const alike of groupBy(inOrder, (filing) => JSON.stringify(optionsFor(filing))).values()) {
    await loadTogether(round, alike).catch(async (error: unknown) => {
      for (const filing of alike) await noteFailure(round, filing, error);
    });
  }
}
