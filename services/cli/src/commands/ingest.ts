import { setFlagsFromString } from 'node:v8';
import type { DiskFile, ReadOptions } from '@notchwatch/readers';
import { Unfinished } from '@notchwatch/runtime/errors';
import type { AlertJson, FileSource, Receipt } from '@notchwatch/workflow';
import type { Command } from 'commander';
import { connect } from '../connection/connect.ts';
import type { Connection } from '../connection/connection.ts';
import { Refused } from '../failure.ts';
import {
  readOptionsOf,
  withReadOptions,
  withStateOptions,
  type ReadFlags,
  type StateFlags,
} from '../options.ts';
import { alertsTable } from '../print/alerts.ts';
import { hasErrors, rowsText, tellProblems } from '../print/file-report.ts';
import { nameMatchLines } from '../print/name-matches.ts';
import { counted, print, show, tell } from '../print/output.ts';
import { previewText } from '../print/preview.ts';
import { withProgress } from '../progress/files.ts';
import { nameTask } from '../progress/progress.ts';
import { sourcesOf } from '../sources.ts';

interface Flags extends ReadFlags, StateFlags {
  readonly skipRefused?: boolean;
  readonly dryRun?: boolean;
  readonly replace?: boolean;
}

const FILES_LISTED = 20;
const ALERTS_LISTED = 50;

function receiptText(receipt: Receipt): string {
  const { files, stored, repeated, restored, notInForce, subjects, loadId, preview } = receipt;
  const lines =
    files.length > FILES_LISTED
      ? []
      : files.map((file) => `${file.file}: ${file.format}, ${file.refused ? 'refused' : rowsText(file)}`);
  const known =
    repeated > 0
      ? ` (${repeated} already on record${restored > 0 ? `, ${restored} put back in force` : ''})`
      : '';
  const lapsed =
    notInForce > 0
      ? [
          `On record but not in force: ${counted(notInForce, 'event')}. Add --replace to put ${notInForce === 1 ? 'it' : 'them'} in force.`,
        ]
      : [];
  if (preview) return [...lines, '', previewText(preview), ...lapsed].join('\n');
  return [
    ...lines,
    `Stored ${counted(stored, 'event')}${known} and rescored ${counted(subjects.length, 'subject')}.${loadId ? ` This is load ${loadId}.` : ''}`,
    ...lapsed,
    ...nameMatchLines(receipt.names),
  ].join('\n');
}

/** What now needs attention on the subjects that the load reached. */
async function printAlerts(connection: Connection, { subjects, files }: Receipt): Promise<void> {
  const reached = new Set([...subjects, ...files.flatMap((file) => file.subjects)]);
  if (reached.size === 0) return;
  // A token that may only ingest cannot read them, and the load has succeeded all the same.
  const all = await connection
    .list<AlertJson>('/alerts', { subjectId: reached.size === 1 ? [...reached][0] : undefined })
    .catch((error: Error) => {
      tell(`Its alerts cannot be listed: ${error.message}`);
    });
  const alerts = all?.filter(({ subjectId }) => reached.has(subjectId));
  if (alerts) print(`\n${alertsTable(alerts, ALERTS_LISTED)}`);
}

/** A month-end's table up to this size needs little memory, and would take much longer with less. */
const ORDINARY_BYTES = 64 * 2 ** 20;

async function isOrdinary(file: DiskFile, options: Omit<ReadOptions, 'today'>): Promise<boolean> {
  return (
    file.length <= ORDINARY_BYTES &&
    (await import('@notchwatch/readers')).isPlainFile(file, { ...options, today: '' })
  );
}

/**
 * With memory to spare, V8 lets each thread's heap grow to several times what it holds. A command that meets a large file
 * collects sooner instead, and the threads that it starts from then on have small nurseries.
 */
const sparingMemory = (source: FileSource, options: Omit<ReadOptions, 'today'>): FileSource => ({
  ...source,
  async read() {
    const bytes = await source.read();
    if ('path' in bytes && !(await isOrdinary(bytes, options)))
      for (const flag of ['--heap-growing-percent=15', '--max-semi-space-size=4']) setFlagsFromString(flag);
    return bytes;
  },
});

async function ingest(paths: string[], flags: Flags): Promise<void> {
  if (flags.dryRun) nameTask('Previewing');
  const [named, options] = [await sourcesOf(paths), await readOptionsOf(flags)];
  const sources = withProgress(named.map((source) => sparingMemory(source, options)));
  await connect(flags, async (connection) => {
    const { skipRefused, dryRun, replace } = flags;
    const receipt = await connection
      .ingest(sources, options, { wait: true, skipRefused, dryRun, replace })
      .catch((error: unknown) => {
        if (!(error instanceof Unfinished && error.receipt)) throw error;
        const stored = error.receipt as Receipt;
        tellProblems(stored.files);
        if (flags.json) show({ ...stored, error: error.message, code: error.code }, flags, String);
        throw error;
      });
    tellProblems(receipt.files);
    if (!receipt.accepted) {
      const good = receipt.files.some(({ refused }) => !refused);
      tell(`Nothing was stored.${good ? ' Add --skip-refused to store the other files.' : ''}`);
    }
    for (const { subjectId, cause } of receipt.unscored)
      tell(`error: ${subjectId} cannot be scored, and any earlier assessment stays in force: ${cause}`);
    if (receipt.accepted || flags.json) show(receipt, flags, receiptText);
    if (receipt.accepted && !flags.json && !dryRun) await printAlerts(connection, receipt);
    if (hasErrors(receipt.files) || receipt.unscored.length > 0) throw new Refused();
  });
}

export function ingestCommand(program: Command): void {
  withStateOptions(
    withReadOptions(
      program.command('ingest').description('Store files, and wait for their rescoring and alerts'),
    ),
  )
    .argument('<files...>', 'files, folders or archives')
    .option('--skip-refused', 'store the good files although others are refused')
    .option('--dry-run', 'store nothing, and show the outcomes and alerts that would follow')
    .option('--replace', 'put back in force what is on record but has been replaced or retracted')
    .action(ingest);
}
