import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { notchwatch as run, ROOT } from './support/cli.ts';
import { ON_SAMPLES } from './support/samples-folder.ts';

/** Runs a small project of its own under the reporter. Each file is one suite on the samples, around the given test. */
function runProject(files: Record<string, string>, { samples = true, only = [] as string[] } = {}) {
  // Inside the checkout, where it finds vitest.
  const cwd = mkdtempSync(join(ROOT, '.tmp', 'skipped-'));
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  for (const folder of samples ? ['test', 'samples'] : ['test']) mkdirSync(join(cwd, folder));
  writeFileSync(
    join(cwd, 'vitest.config.ts'),
    `import { SkippedReporter } from '../../test/support/skipped.ts';
     export default { test: { globals: true, reporters: [new SkippedReporter('samples')] } };`,
  );
  for (const [name, body] of Object.entries(files))
    writeFileSync(
      join(cwd, 'test', `${name}.test.ts`),
      `const describeWithSamples = describe;\ndescribeWithSamples('files ${ON_SAMPLES}', () => { ${body} });`,
    );
  const command = [process.execPath, join(ROOT, 'node_modules/vitest/vitest.mjs')];
  return run(['run', ...only], { cwd, command, env: { REQUIRE_SAMPLES: '1' } });
}

const RUNS = `test('runs', () => {});`;
const SKIPS = `test.skip('skips', () => {});`;

test('a run that requires the samples passes when all their tests ran', async () => {
  expect(await runProject({ one: RUNS })).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('on the samples ran'),
  });
});

test('it fails when one was skipped or its file was left out, and names the files', async () => {
  const files = { whole: RUNS, partial: RUNS + SKIPS, omitted: RUNS };
  expect(await runProject(files, { only: ['whole.test', 'partial.test'] })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('did not run: test/omitted.test.ts, test/partial.test.ts.'),
  });
});

test('without the samples it passes, and ends with each reason for a skip', async () => {
  const files = { one: SKIPS + SKIPS, two: `test('page', ({ skip }) => skip('No Chromium was found.'));` };
  const { status, stdout } = await runProject(files, { samples: false });
  expect(status).toBe(0);
  expect(stdout).toContain('Skipped 2 tests. There is no ../shared/samples folder.\n  test/one.test.ts');
  expect(stdout).toContain('Skipped 1 test. No Chromium was found.\n  test/two.test.ts');
});
