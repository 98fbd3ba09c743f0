import { existsSync } from 'node:fs';
import { describe } from 'vitest';
import { ON_SAMPLES, samplePath } from './samples-folder.ts';

export { samplePath };

/** A suite that needs the real sample files. Its name is marked, so that `skipped.ts` can tell whether it ran. */
export function describeWithSamples(name: string, suite: () => void) {
  describe.skipIf(!existsSync(samplePath()))(`${name} ${ON_SAMPLES}`, suite);
}
