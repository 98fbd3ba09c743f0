import { setTimeout as sleep } from 'node:timers/promises';
import { seeded } from '../distributed/fault-stream.ts';
import { SERVICES, type Deployment } from './deployment.ts';
import { say, type Servers } from './harness.ts';
import { shuffled } from './stream.ts';

const TARGETS = [...SERVICES, 'broker', 'Redis', 'PostgreSQL'];

/**
 * Kills with SIGKILL and restarts, one at a time, each at a seeded place in its own stretch of the stream.
 * Every seven kills take each target once. The seed fixes what is killed and where, but not what that was doing.
 */
export function planFaults(
  servers: Servers,
  { replicas }: Deployment,
  events: number,
  count: number,
  seed: number,
) {
  const below = seeded(seed + 1);
  const stretch = Math.floor(events / count);
  const plan = Array.from({ length: Math.ceil(count / TARGETS.length) }, () => shuffled(TARGETS, below))
    .flat()
    .slice(0, count)
    .map((target, nth) => {
      const candidates =
        {
          broker: servers.kafka.brokers,
          Redis: [servers.redis],
          PostgreSQL: [servers.postgres],
        }[target] ?? replicas.filter(({ service }) => service === target);
      const place = below(candidates.length);
      return {
        target,
        name: candidates.length > 1 ? `${target} ${place + 1}` : target,
        victim: candidates[place],
        afterEvents: nth * stretch + below(Math.ceil(stretch * 0.8)),
        delayMs: below(300),
        downMs: 1000 + below(4000),
      };
    });
  const struck: string[] = [];
  let underWay = Promise.resolve();

  return {
    struck,
    /** Call before each batch. The stream goes on through a fault, and waits only if the next one is due. */
    async before(sent: number): Promise<void> {
      for (const next of plan.slice(struck.length).filter(({ afterEvents }) => afterEvents <= sent)) {
        await underWay;
        struck.push(next.target);
        underWay = (async () => {
          await sleep(next.delayMs);
          say(`kill -9 ${next.name}, after ${sent} events`);
          await next.victim.crash();
          await sleep(next.downMs);
          await next.victim.start();
        })();
      }
    },
    over: () => underWay,
  };
}
