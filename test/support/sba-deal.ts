import { readFileSync } from 'node:fs';
import { endOfMonth, parseEvent, type DomainEvent } from '@notchwatch/events';
import { readFile, type ReadOptions } from '@notchwatch/readers';
import { expect } from 'vitest';
import { SOUND_SERVICING } from './events.ts';
import { samplePath } from './samples.ts';

export const CLOSING = '2006-12-31';
const [POOL, TERM] = [1e9, 120];

export async function eventsIn(name: string, options: Partial<ReadOptions> = {}): Promise<DomainEvent[]> {
  // The tape's statuses and defaults are those of twenty years later, and it is read here as it stood at origination.
  const text = readFileSync(samplePath('deals', name), 'utf8').replace(
    /loanstatus|status_label|is_default|is_nonperforming/g,
    (_, at: number) => `historical_${at}`,
  );
  const [reading] = await readFile(
    { name, bytes: Buffer.from(text) },
    { today: CLOSING, subject: 'SBA', ...options },
  );
  expect(reading?.problems.filter(({ severity }) => severity === 'error')).toEqual([]);
  return reading?.events ?? [];
}

export function event(type: string, effectiveDate: string, data: object): DomainEvent {
  const parsed = parseEvent({ type, effectiveDate, data: { subjectId: 'SBA', ...data } });
  if ('problems' in parsed) throw new Error(JSON.stringify(parsed.problems));
  return parsed.event;
}

/** A vintage's cumulative charge-offs at any month, read here without the product's reader. */
function curveOf(vintage: string): (month: number) => number {
  const [header = [], ...rows] = readFileSync(samplePath('deals', 'sba-7a-static-pools.csv'), 'utf8')
    .trim()
    .split('\n')
    .map((line) => line.split(','));
  const months = [0, ...header.slice(1).map((heading) => Number(heading.slice(4)))];
  const rates = [0, ...(rows.find(([name]) => name === vintage) ?? []).slice(1).map(Number)];
  return (month) => {
    const next = Math.max(
      months.findIndex((other) => other >= month),
      1,
    );
    return (
      rates[next - 1]! +
      ((rates[next]! - rates[next - 1]!) * (month - months[next - 1]!)) / (months[next]! - months[next - 1]!)
    );
  };
}

/** A deal set up on the 2002 vintage, and monthly reports of some vintage's performance. */
export async function sbaDeal(methodology: string, vintage: string, months: number): Promise<DomainEvent[]> {
  const curve = curveOf(vintage);
  const terms = event('deal.described', CLOSING, {
    methodology,
    servicing: SOUND_SERVICING,
    pool: {
      originalBalance: POOL,
      obligorCount: 8000,
      largestObligorShare: 0.002,
      termMonths: TERM,
      amortisation: 'level',
      baseVintages: ['2002'],
    },
    // The 2002 vintage loses 5.63%, so AAA needs 28.15%, A 16.89% and BBB 14.08%.
    tranches: [0.62, 0.2, 0.038].map((share, rank) => ({
      trancheId: 'ABC'[rank],
      balance: share * POOL,
    })),
  });
  const events = [terms, ...(await eventsIn('sba-7a-static-pools.csv'))];
  let poolBalance = POOL;
  for (let month = 1; month <= months; month++) {
    poolBalance = (poolBalance - POOL * (curve(month) - curve(month - 1))) * (1 - 1 / (TERM - month + 1));
    events.push(
      event('performance.reported', endOfMonth(CLOSING, month), {
        poolBalance,
        cumulativeDefaults: POOL * curve(month),
      }),
    );
  }
  return events;
}
