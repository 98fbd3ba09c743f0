import type { FileSample, ReadOptions, SampleRequest, SourceFile } from '@notchwatch/readers';
import type { SubjectVersion } from '@notchwatch/store';
import type { Context } from '../context.ts';
import type { FileSource } from './check-files.ts';
import type { Receipt } from './receipt.ts';

/** Whoever sends events in from outside. Their role decides which rating decisions they may send. */
export interface Sender {
  readonly name: string;
  readonly role: string;
  /** Set for a channel that anyone may write to, such as the drop folder. */
  readonly channel?: true;
}

export interface IngestionMode {
  /** Leave it out only for events that the product makes itself, such as the demo's. */
  readonly sender?: Sender;
  /** The way it came, for the list of loads. When absent, the sender's name says. */
  readonly channel?: string;
  /** Store nothing, and say what would follow. */
  readonly dryRun?: boolean;
  /** Put back in force the repeats that have been replaced or retracted. */
  readonly replace?: boolean;
  /** Store the good files although others are refused. */
  readonly skipRefused?: boolean;
  /** Answer only when rescoring and alerts are done. */
  readonly wait?: boolean;
}

/** Whatever comes from outside has a sender, who is checked for any rating decisions in it. */
export type SentBy = IngestionMode & Required<Pick<IngestionMode, 'sender'>>;

/** The ingestion service, as others see it. Services do not import each other, so the host passes it in. */
export interface Ingestion<Mode = IngestionMode> {
  files(
    sources: readonly FileSource[],
    options: Omit<ReadOptions, 'today' | 'annexes' | 'onSheets'>,
    mode: Mode,
  ): Promise<Receipt>;
  /** `source` says where they came from, in the record and in any message. */
  events(inputs: readonly unknown[], source: string, mode: Mode): Promise<Receipt>;
  /** Shows a table's first rows, and how they are read. It stores nothing. */
  sample(file: SourceFile, request: SampleRequest, options: Omit<ReadOptions, 'today'>): Promise<FileSample>;
  /** `stored` says what the caller has just committed, in case the wait is given up. */
  catchUp(stored?: string): Promise<void>;
  /** Returns once the subjects that one change marked are rescored and alerted on. */
  waitFor(marked: readonly SubjectVersion[], traceId: string): Promise<void>;
}

export interface IngestingContext extends Context {
  readonly ingestion: Ingestion<SentBy>;
}
