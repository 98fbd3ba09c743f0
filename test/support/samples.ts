import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { describe } from 'vitest';

// Real public files are not ours to ship, so they sit beside the checkout.
const SAMPLES = resolve(import.meta.dirname, '../../../shared/samples');

export const samplePath = (...parts: string[]) => join(SAMPLES, ...parts);

/** A suite that needs the real sample files. Without them it is skipped, and its name says why. */
export function describeWithSamples(name: string, suite: () => void) {
  if (existsSync(SAMPLES)) describe(name, suite);
  else describe.skip(`${name} (skipped: there is no ../shared/samples folder)`, suite);
}
