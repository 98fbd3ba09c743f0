import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { ROOT } from '../support/cli.ts';

test('the Prometheus rules fire when ingestion is dead, by promtool', ({ skip }) => {
  const { PROMTOOL } = process.env;
  const args = ['test', 'rules', 'infra/prometheus-rules.test.yml'];
  const { error, status, stdout, stderr } = spawnSync(PROMTOOL ?? 'promtool', args, {
    cwd: ROOT,
    encoding: 'utf8',
  });
  // One that is named, as in CI, must run.
  skip(
    Boolean(error) && PROMTOOL === undefined,
    'No promtool was found. Install it, or give its path in PROMTOOL.',
  );
  expect(error).toBeUndefined();
  expect(status, stdout + stderr).toBe(0);
});
