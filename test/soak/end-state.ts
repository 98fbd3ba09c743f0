import { digest } from '@notchwatch/events';
import { readAudit, type AuditEntry } from '@notchwatch/store';
import { readPublished, readTopic } from '../distributed/kcat.ts';
import { assessmentsInForce } from '../support/assessments.ts';
import type { EndState, Row, Told } from './compare.ts';
import { CLI, type Deployment } from './deployment.ts';

/** What a run has left in the book, on the alerts topic and at the webhook receiver. Ids and times are left out of the book. */
export async function endStateOf({ database, env, receiver }: Deployment): Promise<EndState> {
  const rows = (text: string) => database.query<Row>(text);
  const trail: AuditEntry[] = (await readAudit(database, 0, 10_000_000)).filter(({ type }) =>
    type.startsWith('alert.'),
  );
  const assessments = await assessmentsInForce(database);
  return {
    book: {
      events: await rows(
        `SELECT type AS key, count(*)::int AS count, md5(string_agg(id || digest, '' ORDER BY id)) AS digest FROM events GROUP BY type`,
      ),
      subjects: (
        await rows(
          `SELECT s.id AS key, s.outcome, s.assigned_rating, s.failure,
                ARRAY(SELECT id FROM events WHERE sequence = ANY (a.inputs) ORDER BY id) AS inputs
         FROM subjects s LEFT JOIN assessments a ON a.id = s.assessment_id`,
        )
      ).map((row) => ({ ...row, assessment: digest(JSON.stringify(assessments.get(row.key) ?? null)) })),
      alerts: await rows(
        `SELECT subject_id || ' ' || condition AS key, subject_id AS "subjectId", holding IS NOT NULL AS holds, kind, severity, status,
                summary, recommended_rating, details FROM alerts ORDER BY id`,
      ),
      // The occasion of a review for alerts names an alert's id. A closed one keeps its last wording, which depends on
      // whether a gate's alert went ahead of a slow rescore.
      reviews: await rows(
        `SELECT subject_id || ' ' || reason AS key, status, priority, due_date, CASE WHEN status = 'open' THEN summary END AS summary
         FROM reviews ORDER BY id`,
      ),
    },
    trail,
    published: (await readPublished(env, 'alerts')).map(({ entry }) => entry),
    deliveries: receiver.at('/alerts').map(({ headers, body }) => ({
      id: String(headers['webhook-id']),
      items: (JSON.parse(body) as { data: { items: Told[] } }).data.items,
    })),
    deadLetters: (await readTopic(env, 'dead-letters')).length,
  };
}

/** What `notchwatch verify` finds. With the book at rest, a subject that it could not check is a fault too. */
export async function verifyFaults(book: Deployment): Promise<string[]> {
  const { stdout, stderr } = await book.run(CLI, 'verify', '--json');
  if (!stdout.includes('"failures"')) return [`verify did not finish: ${stdout}${stderr}`];
  const { failures, waiting } = JSON.parse(stdout) as {
    failures: { record: string; problem: string }[];
    waiting: string[];
  };
  return [
    ...failures.map(({ record, problem }) => `verify: ${record} ${problem}`),
    ...waiting.map((subjectId) => `verify: ${subjectId} still has work waiting`),
  ];
}
