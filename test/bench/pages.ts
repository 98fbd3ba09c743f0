import assert from 'node:assert/strict';
import type { Client } from './client.ts';
import type { Deployment } from './deployment.ts';
import { median, ms, quantile, repeated, report, timed } from './figures.ts';

const PAGES = {
  feed: [
    '/alerts?limit=50',
    '/alerts?limit=50&sort=severity',
    '/alerts?limit=50&status=all&offset=5000',
    '/alerts?limit=50&severity=critical&kind=scorecard-drift',
  ],
  queue: ['/reviews?limit=50', '/reviews?limit=50&offset=2500'],
  book: [
    '/subjects?limit=50&sort=headroom',
    '/subjects?limit=50&sort=headroom&offset=2500',
    '/subjects?limit=50&search=fund%2012',
  ],
};

/** Really living through two years would take an hour, so the history, alerts and reviews are padded out in SQL. */
const PAD = `
  UPDATE subjects SET history = (SELECT jsonb_agg(history -> -1) FROM generate_series(1, 24));
  INSERT INTO alerts (subject_id, kind, condition, holding, severity, gravity, status, summary, details, opened_at, updated_at)
  SELECT id, (ARRAY['scorecard-drift', 'thin-headroom', 'data-quality', 'monitor-placement'])[1 + n % 4], 'padding' || n,
         CASE WHEN n <= 4 THEN 'padding' || n END, (ARRAY['info', 'warning', 'critical'])[1 + abs(hashtext(id || n)) % 3], 1,
         CASE WHEN n <= 4 THEN 'open' ELSE 'resolved' END, repeat('An invented alert. ', 7), '{}', now(), now()
  FROM generate_series(20, 1, -1) AS n, subjects;
  UPDATE alerts SET rank = array_position(ARRAY['info', 'warning', 'critical'], severity) - 1;
  INSERT INTO reviews (subject_id, occasion, reason, summary, priority, due_date, status, opened_at)
  SELECT id, 'padding' || n, 'annual', 'An invented review.', 'normal', (current_date + abs(hashtext(id)) % 365 - 365 * n)::text,
         CASE WHEN n = 0 THEN 'open' ELSE 'completed' END, now()
  FROM generate_series(2, 0, -1) AS n, subjects;
  ANALYZE`;

export async function measurePages(client: Client, deployment: Deployment): Promise<void> {
  await deployment.sql(PAD);
  assert((await client.get('/alerts?status=all&limit=1')).total >= 100_000);
  for (const [name, paths] of Object.entries(PAGES)) {
    const samples = await repeated(100, (run) =>
      timed(async () => assert.equal((await client.get(paths[run % paths.length])).items.length, 50)),
    );
    report(`Pages of the ${name}, p95`, `median ${ms(median(samples))}`, {
      value: quantile(samples, 0.95),
      most: 100,
      unit: ' ms',
    });
  }
}
