import type { FileReport, Receipt } from '@notchwatch/api';
import { post, withQuery, type Query } from '../api/client.ts';
import { receiptOf } from '../api/queries.ts';
import type { Entries } from '../ui/form.tsx';

export interface Dropped {
  readonly file: File;
  /** For this file alone. They go before the batch's. */
  readonly options: Entries;
}

export interface Batch {
  readonly files: readonly Dropped[];
  readonly options: Entries;
  readonly replace?: boolean;
}

export const NO_FILES: Batch = { files: [], options: {} };

export function upload({ files, options, replace }: Batch, mode: Query): Promise<Receipt> {
  const form = new FormData();
  for (const { file, options: own } of files) {
    form.append('options', JSON.stringify(own));
    form.append('file', file);
  }
  return receiptOf(post(withQuery('/uploads', { ...options, replace, ...mode }), form));
}

/** Files add up until they are stored. One takes the place of its namesake, and nothing that was said of that. */
export function withFiles(batch: Batch, files: readonly File[]): Batch {
  const kept = batch.files.filter(({ file }) => !files.some(({ name }) => name === file.name));
  const added = files.map((file) => ({ file, options: {} }));
  return kept.length > 0 ? { ...batch, files: [...kept, ...added] } : { files: added, options: {} };
}

export const withOptions = (batch: Batch, changed: Dropped, options: Entries): Batch => ({
  ...batch,
  files: batch.files.map((one) => (one === changed ? { ...one, options } : one)),
});

/** A report is of a file, of one of its sheets, or of a file inside it. */
export const sourceOf = ({ files }: Batch, { file: part }: FileReport): Dropped | undefined =>
  files.find(({ file }) => file.name === part) ??
  files.find(({ file: { name } }) => part.startsWith(`${name} [`) || part.startsWith(`${name}/`));

/** What was said of all the files becomes the last one's own, so that its form shows it. */
export function withoutFile(batch: Batch, removed: Dropped): Batch {
  const files = batch.files.filter((one) => one !== removed);
  if (files.length > 1) return { ...batch, files };
  return {
    ...batch,
    options: {},
    files: files.map(({ file, options }) => ({ file, options: { ...batch.options, ...options } })),
  };
}
