import { groupBy } from '@notchwatch/methodologies';
import { AGENCY_NAMES, isAgency, parseSource } from '@notchwatch/ratings';
import { todayOn } from '@notchwatch/runtime';
import * as store from '@notchwatch/store';
import type { Context } from '../context.ts';
import { judgePath } from './judge-path.ts';
import type { StatusJson } from './schemas.ts';

const counted = (count: number, one: string, many = `${one}s`): string =>
  `${count} ${count === 1 ? one : many}`;

async function readAgencies({ database, clock }: Context): Promise<StatusJson['agencies']> {
  const silent = (await store.loadStoppedFeeds(database)).map(({ source }) => source);
  const days = await store.latestRatingDays(database, todayOn(clock));
  return [...groupBy(days, ({ agency }) => (agency ? parseSource(agency) : 'unattributed'))]
    .flatMap(([source, own]) =>
      source === 'unattributed' || isAgency(source)
        ? {
            agency: source === 'unattributed' ? 'No agency named' : AGENCY_NAMES[source],
            lastOn: own.reduce((latest, { date }) => (date > latest ? date : latest), ''),
            silent: silent.includes(source),
          }
        : [],
    )
    .sort((a, b) => a.agency.localeCompare(b.agency));
}

/** What is wrong although the path itself works. */
function* sideProblems(
  status: Omit<StatusJson, 'state' | 'problems' | 'stages'>,
): Generator<StatusJson['problems'][number]> {
  const { backlog, follows, agencies, deliveries, heartbeat } = status;
  if (backlog.failing > 0)
    yield {
      code: 'failing-subjects',
      message: `${counted(backlog.failing, 'subject')} cannot be rescored.`,
      remedy: 'The book, or `notchwatch subjects`, gives the cause for each.',
    };
  if (follows.failing > 0)
    yield {
      code: 'failing-follows',
      message: `${counted(follows.failing, 'follow')} cannot be fetched from EDGAR.`,
      remedy: 'The Following page, or `notchwatch follow`, gives the cause for each.',
    };
  for (const { agency, lastOn } of agencies.filter(({ silent }) => silent))
    yield {
      code: 'silent-agency',
      message: `${agency}: no rating change since ${lastOn}, which is much longer than usual.`,
      remedy: 'Check the program that sends them.',
    };
  if (deliveries.failed + deliveries.retrying > 0)
    yield {
      code: 'failing-deliveries',
      message: `${counted(deliveries.failed + deliveries.retrying, 'notification has', 'notifications have')} not got through.`,
      remedy:
        'An admin finds the causes, and can send them again, on the Feeds page or with `notchwatch feeds`.',
    };
  if (heartbeat?.error)
    yield {
      code: 'failing-heartbeat',
      message: `The heartbeat does not get through: ${heartbeat.error}.`,
      remedy: 'Check NOTCHWATCH_HEARTBEAT_URL, and any proxy, where the alert service runs.',
    };
}

/** Whether surveillance is working, from what the services have left in the database. */
export async function showStatus(context: Context): Promise<StatusJson> {
  const { database } = context;
  const passes = await store.readCanaryPasses(database);
  const backlog = await store.readBacklog(database);
  const { follows, failing, checkedAt } = await store.followChecks(database);
  const beat = passes.find(({ stage }) => stage === 'heartbeat');
  const readings = {
    backlog: {
      unscored: backlog.staleSubjects,
      failing: backlog.failingSubjects,
      unalerted: backlog.unalertedSubjects,
    },
    oldestUnscored: (await store.oldestUnscored(database)) ?? null,
    sources: (await store.latestLoads(database)).map(({ at, ...source }) => ({
      ...source,
      deliveredAt: at.toISOString(),
    })),
    agencies: await readAgencies(context),
    follows: { count: follows, failing, checkedAt: checkedAt?.toISOString() ?? null },
    deliveries: await store.failingDeliveries(database),
    heartbeat: beat ? { sentAt: beat.sentAt?.toISOString() ?? null, error: beat.error } : null,
  };
  const path = judgePath(passes, backlog.oldestStaleSeconds, await store.readFaults(database));
  return { ...path, problems: [...path.problems, ...sideProblems(readings)], ...readings };
}
