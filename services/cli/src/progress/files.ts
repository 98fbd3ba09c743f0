import type { FileSource } from '@notchwatch/workflow';
import { expectCalculation, showProgress } from './progress.ts';

/** Less than this is read and scored before any progress would show. */
const QUICK_BYTES = 32 * 1024;

/** The same sources, counted as each is read. */
export function withProgress(sources: readonly FileSource[]): FileSource[] {
  const total = sources.length;
  let [done, size] = [0, 0];
  return sources.map((source) => ({
    name: source.name,
    async read() {
      if (total > 1) showProgress('Reading', { done: done++, total, unit: 'files' });
      const bytes = await source.read();
      if ((size += bytes.length) > QUICK_BYTES) expectCalculation();
      if (total === 1 || done >= total) showProgress();
      return bytes;
    },
    peek: () => source.read(),
  }));
}
