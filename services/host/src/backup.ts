import { createReadStream, createWriteStream, existsSync, statSync } from 'node:fs';
import { rename, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { Readable, Writable } from 'node:stream';
import { CodedError, systemClock, untilSignalled, UsageError, type Config } from '@notchwatch/runtime';
import { restoreBackup, writeBackup, type BackupSummary, type Database } from '@notchwatch/store';
import { openStore } from './pipeline.ts';

/** Interrupted, it fails the stream, which rolls back and lets go of the database. */
async function withStream<Stream extends Readable | Writable>(
  config: Config,
  open: () => Stream,
  work: (database: Database, stream: Stream) => Promise<BackupSummary>,
): Promise<BackupSummary> {
  const signalled = untilSignalled();
  const store = await openStore(config);
  const stream = open();
  // Whoever reads or writes it next is told of the error.
  stream.on('error', () => {});
  void signalled.then(() => stream.destroy(new Error('Interrupted, and nothing was kept.')));
  return work(store.database, stream).finally(() => store.stop());
}

export async function backUp(config: Config, file: string): Promise<BackupSummary> {
  // A mistyped folder would otherwise give a backup of nothing.
  if (!config.databaseUrl && !existsSync(join(config.dataDir, 'postgres')))
    throw new CodedError('not-found', `There is no book in ${config.dataDir}.`);
  const write = (open: () => Writable) =>
    withStream(config, open, (database, output) => writeBackup(database, output, systemClock()));
  if (file === '-') {
    if (process.stdout.isTTY)
      throw new UsageError('A backup is not text. Name a file, or redirect the output.');
    return write(() => process.stdout);
  }
  if (existsSync(file)) throw new CodedError('name-taken', `${file} exists already. Name a new file.`);
  if (!existsSync(dirname(file))) throw new CodedError('not-found', `There is no folder ${dirname(file)}.`);

  // It has its name only once it is whole. It holds the feeds' secrets, so only its owner may read it.
  const draft = `${file}.${process.pid}.partial`;
  try {
    const summary = await write(() => createWriteStream(draft, { mode: 0o600, flush: true }));
    await rename(draft, file);
    return summary;
  } finally {
    await rm(draft, { force: true });
  }
}

export function restore(config: Config, file: string): Promise<BackupSummary> {
  if (file === '-' && process.stdin.isTTY)
    throw new UsageError('A backup cannot be typed. Name a file, or redirect the input.');
  if (file !== '-' && statSync(file, { throwIfNoEntry: false })?.isDirectory() !== false)
    throw new CodedError('not-found', `There is no file ${file}.`);
  return withStream<Readable>(
    config,
    () => (file === '-' ? process.stdin : createReadStream(file)),
    restoreBackup,
  );
}
