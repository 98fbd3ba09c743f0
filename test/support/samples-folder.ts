import { join } from 'node:path';

/** Real public files are not ours to ship, so they sit beside the checkout. */
export const samplePath = (...parts: string[]) =>
  join(import.meta.dirname, '../../../shared/samples', ...parts);

/** Ends the name of every suite that reads them. */
export const ON_SAMPLES = '(on the samples)';
