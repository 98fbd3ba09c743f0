import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import type { Reporter, TestCase, TestModule, Vitest } from 'vitest/node';
import { ON_SAMPLES } from './samples-folder.ts';

const isOnSamples = (test: TestCase) => test.fullName.includes(ON_SAMPLES);
const isSkipped = (test: TestCase) => test.result().state === 'skipped';
const hasRun = (test: TestCase) => ['passed', 'failed'].includes(test.result().state);

/** The test files that have a suite on the samples. They are found on disk, since a run may have left one out. */
function filesOnSamples(root: string): string[] {
  return ['test', 'packages', 'services']
    .map((folder) => join(root, folder))
    .filter((folder) => existsSync(folder))
    .flatMap((folder) =>
      readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((file) => join(folder, file)),
    )
    .filter((file) => file.endsWith('.test.ts') && !relative(root, file).includes('node_modules'))
    .filter((file) => /^\s*describeWithSamples\(/m.test(readFileSync(file, 'utf8')));
}

/**
 * Ends a run by saying what was skipped and why. With REQUIRE_SAMPLES set and the samples there, it fails the run
 * unless every test on them ran.
 */
export class SkippedReporter implements Reporter {
  private vitest!: Vitest;
  private readonly samples: string;

  constructor(samples: string) {
    this.samples = samples;
  }

  onInit(vitest: Vitest): void {
    this.vitest = vitest;
  }

  onTestRunEnd(modules: readonly TestModule[]): void {
    const tests = modules.flatMap((module) => [...module.children.allTests()]);
    this.tellSkipped(tests.filter(isSkipped));
    if (process.env.REQUIRE_SAMPLES && existsSync(this.samples))
      this.requireSamples(tests.filter(isOnSamples));
  }

  private reasonFor(test: TestCase): string {
    const result = test.result();
    if (result.state === 'skipped' && result.note) return result.note;
    if (isOnSamples(test) && !existsSync(this.samples)) return 'There is no ../shared/samples folder.';
    return (
      test.project.getProvidedContext().whyNoServers ??
      'Left out by a filter, a failed set-up or the test itself.'
    );
  }

  private tellSkipped(skipped: readonly TestCase[]): void {
    const { logger, config } = this.vitest;
    const reasons = skipped.map((test) => this.reasonFor(test));
    if (skipped.length === 0) logger.log('No test of this run was skipped.');
    for (const reason of new Set(reasons)) {
      const tests = skipped.filter((_, index) => reasons[index] === reason);
      logger.log(`Skipped ${tests.length} ${tests.length === 1 ? 'test' : 'tests'}. ${reason}`);
      for (const file of new Set(tests.map(({ module }) => module.moduleId)))
        logger.log(`  ${relative(config.root, file)}`);
    }
  }

  private requireSamples(tests: readonly TestCase[]): void {
    const { logger, config } = this.vitest;
    const files = filesOnSamples(config.root);
    const missed = files.filter((file) => {
      const own = tests.filter(({ module }) => module.moduleId === file);
      return own.length === 0 || !own.every(hasRun);
    });
    if (files.length > 0 && missed.length === 0)
      return logger.log(`All ${tests.length} tests on the samples ran.`);
    const names = missed.map((file) => relative(config.root, file)).join(', ') || 'no such suite was found';
    logger.error(`../shared/samples is there, but tests on it did not run: ${names}.`);
    process.exitCode = 1;
  }
}
