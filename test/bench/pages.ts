import assert from 'node:assert/strict';
import { holdingsCsv, LARGE, registrations } from './book.ts';
import { clientOf, type Client } from './client.ts';
import { deploy, type Deployment } from './deployment.ts';
import { median, ms, quantile, repeated, report, timed } from './figures.ts';

const PAGES = {
  feed: [
    '/alerts?limit=50',
    '/alerts?limit=50&sort=severity',
    '/alerts?limit=50&status=all&offset=5000',
    '/alerts?limit=50&severity=critical&kind=scorecard-drift',
  ],
  inbox: [
    '/inbox?limit=50&status=open&since=0',
    '/inbox?limit=50&status=open&since=0&unassigned=true&offset=2500',
    '/inbox?limit=50&status=open&since=0&bySubject=true&cause=obligor:1',
  ],
  queue: ['/reviews?limit=50', '/reviews?limit=50&offset=2500'],
  book: [
    '/subjects?limit=50&sort=attention',
    '/subjects?limit=50&sort=attention&offset=2500',
    '/subjects?limit=50&sort=headroom',
    '/subjects?limit=50&sort=headroom&offset=2500',
    '/subjects?limit=50&search=fund%2012',
  ],
};

/** Really living through two years would take an hour, so the history, alerts, reviews and ratings are padded out in SQL. */
const PAD = `
  UPDATE subjects SET history = to_jsonb(array_fill(history -> -1, ARRAY[24]));
  INSERT INTO alerts (subject_id, kind, condition, holding, severity, gravity, status, summary, details, opened_at, updated_at)
  SELECT id, (ARRAY['scorecard-drift', 'thin-headroom', 'data-quality', 'monitor-placement'])[1 + n % 4], 'padding' || n,
         CASE WHEN n <= 4 THEN 'padding' || n END, (ARRAY['info', 'warning', 'critical'])[1 + abs(hashtext(id || n)) % 3], 1,
         CASE WHEN n <= 4 THEN 'open' ELSE 'resolved' END, repeat('An invented alert. ', 7), '{}',
         now() - (n * 18 + abs(hashtext(id)) % 18 - 18) * interval '1 day', now()
  FROM generate_series(20, 1, -1) AS n, subjects;
  UPDATE alerts SET rank = array_position(ARRAY['info', 'warning', 'critical'], severity) - 1;
  UPDATE alerts SET group_key = 'obligor:' || id % 10 WHERE condition = 'padding4';
  INSERT INTO reviews (subject_id, occasion, reason, summary, priority, due_date, status, opened_at)
  SELECT id, 'padding' || n, 'annual', 'An invented review.', 'normal', (current_date + abs(hashtext(id)) % 365 - 365 * n)::text,
         CASE WHEN n = 0 THEN 'open' ELSE 'completed' END, now()
  FROM generate_series(2, 0, -1) AS n, subjects;
  UPDATE subjects SET ratings = jsonb_build_array(jsonb_build_object('trancheId', '', 'rating', outcome));
  INSERT INTO events (id, digest, type, effective_date, revision, subject_id, source, data, trace_id, recorded_at)
  SELECT id || ' ' || year, '', 'rating.assigned', year || '-01-15', 0, id, 'bench', json_build_object('subjectId', id, 'rating', outcome), '', now()
  FROM subjects, generate_series(2025, 2026) AS year;
  UPDATE alerts SET resolution = (ARRAY['rating-action', 'manual', 'cleared', 'cleared'])[1 + id % 4] WHERE status = 'resolved';
  INSERT INTO audit_trail (position, at, type, actor, subject_id, alert_id, trace_id, data, hash)
  SELECT (SELECT max(position) FROM audit_trail) + row_number() OVER (), opened_at + (1 + id % 90) * interval '1 hour', type, 'bench',
         subject_id, CASE WHEN type LIKE 'alert.%' THEN id END, CASE WHEN resolution = 'rating-action' THEN 'padding' || id END,
         '{"action": "affirm"}', ''
  FROM alerts, unnest(ARRAY['alert.opened', 'alert.resolved', 'rating.assigned']) AS type
  WHERE type = 'alert.opened' OR resolution = 'rating-action' OR (resolution = 'manual' AND type = 'alert.resolved');
  ANALYZE`;

/** Each reads the whole book, so it has a second where a page of a list has a tenth. */
const OVERSIGHT = {
  figures: '/oversight',
  'transition matrices': '/oversight/transitions?from=2026-01-01',
  'list of ratings': '/oversight/ratings?limit=50',
  'list of alerts': '/oversight/alerts?limit=50&step=acknowledged',
};

async function measurePages(client: Client, deployment: Deployment): Promise<void> {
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
  assert((await client.get('/oversight')).responseTimes[0].toAct.alerts > 0);
  for (const [name, path] of Object.entries(OVERSIGHT)) {
    const samples = await repeated(20, () => timed(() => client.get(path)));
    report(`Oversight's ${name}, p95`, `median ${ms(median(samples))}`, {
      value: quantile(samples, 0.95),
      most: 1000,
      unit: ' ms',
    });
  }
}

/** The API reads only PostgreSQL, so the profile makes no difference; nor does the size of a portfolio to a list. */
export async function run(): Promise<void> {
  console.log('Lists of 5,000 subjects and 100,000 alerts');
  const deployment = await deploy('embedded');
  try {
    const [client, size] = [clientOf(deployment), { ...LARGE, holdings: 8 }];
    await client.upload(registrations(size));
    await client.upload(holdingsCsv(size, '2026-01-31'));
    await measurePages(client, deployment);
  } finally {
    await deployment.stop();
  }
}
