// Reads and scores one generated tape, in a process of its own so that peak memory is its alone.
import assert from 'node:assert/strict';
import { assessEvents } from '@notchwatch/methodologies';
import { readFile } from '@notchwatch/readers';

const count = Number(process.argv[2]);
// One obligor of about 2% sends the whole pool through the simulation.
const concentrated = process.argv[3] === 'concentrated';

let [total, expected] = [0, 0];
const rows = Array.from({ length: count }, (_, index) => {
  const balance = concentrated && index === 0 ? count * 60 : 1000 + ((index * 7919) % 4001);
  const [pd, term] = [(300 + ((index * 104_729) % 2701)) / 100_000, 12 + (index % 73)];
  total += balance;
  expected += balance * (1 - (1 - pd) ** (term / 12));
  return `D1,2026-11-30,Borrower ${index},${balance},${pd},Industry ${index % 15},Region ${index % 47},${term}\n`;
});
const bytes = Buffer.from(`deal_id,as_of,obligor,balance,pd,industry,region,term_months\n${rows.join('')}`);

const start = process.cpuUsage();
const readings = await readFile({ name: 'tape.csv', bytes }, { today: '2026-12-01' });
const events = readings.flatMap((reading) => reading.events);
const [assessment] = assessEvents(events, '2026-12-01', 'ri-sme-cdo').assessments;
const { user, system } = process.cpuUsage(start);

assert.ok(assessment);
const { AAA = NaN } = assessment.metrics.requiredEnhancement as Record<string, number>;
const byMultiple = (5 * expected) / total;
assert.equal(assessment.metrics.obligorCount, count);
assert.ok(
  concentrated ? AAA > byMultiple - 1e-9 : Math.abs(AAA - byMultiple) < 1e-9,
  'AAA is not 5 times the expected defaults',
);
const megabytes = process.resourceUsage().maxRSS / 1024;
console.log(
  JSON.stringify({ seconds: (user + system) / 1e6, megabytes, approach: assessment.metrics.approach }),
);
