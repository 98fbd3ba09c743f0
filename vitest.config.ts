import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';
import { samplePath } from './test/support/samples-folder.ts';
import { SkippedReporter } from './test/support/skipped.ts';

export default defineConfig({
  test: {
    // These only end a test that hangs. Speed is for the benchmarks to judge.
    testTimeout: 300_000,
    hookTimeout: 300_000,
    // Loading the services afresh for each file took a sixth of the run.
    isolate: false,
    // The default leaves a core free, which on two cores is half the machine.
    maxWorkers: Math.min(Math.max(availableParallelism(), 3), 6),
    reporters: ['default', new SkippedReporter(samplePath())],
    projects: [
      {
        extends: true,
        test: {
          name: 'unit',
          include: ['{packages,services}/*/src/**/*.test.ts', 'test/{samples,bench}/**/*.test.ts'],
        },
      },
      {
        extends: true,
        test: {
          name: 'system',
          include: ['test/**/*.test.ts'],
          exclude: ['test/distributed/**', 'test/samples/**', 'test/bench/**'],
          globalSetup: 'test/support/global-setup.ts',
        },
      },
      {
        extends: true,
        test: {
          name: 'distributed',
          include: ['test/distributed/*.test.ts'],
          globalSetup: ['test/support/global-setup.ts', 'test/distributed/global-setup.ts'],
        },
      },
    ],
  },
});
