import { unescape } from 'node:querystring';
import {
  chore,
  describeError,
  httpRequest,
  type Bus,
  type Config,
  type Running,
  type Runtime,
} from '@notchwatch/runtime';
import * as store from '@notchwatch/store';
import { BEHIND_SECONDS, judgePath } from '@notchwatch/workflow';

const HEARTBEAT_TIMEOUT_MS = 10_000;
const IDLE_MS = 3_600_000;

/** Says why it failed, if it did. The URL's path is often a secret, so it is never quoted. */
async function sendHeartbeat(url: string, { proxies }: Config): Promise<string | undefined> {
  // `fetch` refuses a URL that holds a login, and quotes it whole.
  const address = new URL(url);
  const login = [address.username, address.password].map((part) => unescape(part)).join(':');
  [address.username, address.password] = ['', ''];
  const headers =
    login === ':' ? undefined : { authorization: `Basic ${Buffer.from(login).toString('base64')}` };
  try {
    const signal = AbortSignal.timeout(HEARTBEAT_TIMEOUT_MS);
    const answer = await httpRequest(address.href, { method: 'GET', headers, proxies, signal });
    await answer.body?.cancel();
    return answer.ok ? undefined : `it was answered with ${answer.status}`;
  } catch (error) {
    return describeError(error instanceof Error && error.cause ? error.cause : error);
  }
}

/** The alert service's part. It is to subscribe to the bus that is returned, and each canary that it then handles is a heartbeat. */
export async function receiveCanaries(
  runtime: Runtime,
  config: Config,
): Promise<Running & { readonly bus: Bus }> {
  const { database, clock, log } = runtime;
  const { heartbeatUrl } = config;
  if (!heartbeatUrl) await store.forgetHeartbeat(database);
  let arrived: number | undefined;
  let waitingSince = new Map<string, number>();

  /** A canary can get past a subject on which the service keeps failing. */
  async function isStuck(): Promise<boolean> {
    const now = clock().getTime();
    const marks = await store.unalertedMarks(database);
    waitingSince = new Map(marks.map((mark) => [mark, waitingSince.get(mark) ?? now]));
    return [...waitingSince.values()].some((since) => now - since > BEHIND_SECONDS * 1000);
  }

  // Apart from the bus, so that a slow monitor holds up no alert.
  const noting = chore('Noting a canary', IDLE_MS, log, async () => {
    const canary = arrived;
    arrived = undefined;
    if (canary === undefined) return;
    if (await isStuck())
      return store.noteHeldUp(
        database,
        'alerts',
        'some subjects are rescored, but their alerts do not follow',
      );
    await store.notePass(database, 'alerts', canary);
    if (!heartbeatUrl) return;

    const { oldestStaleSeconds } = await store.readBacklog(database);
    const [passes, faults] = [await store.readCanaryPasses(database), await store.readFaults(database)];
    if (judgePath(passes, oldestStaleSeconds, faults).state !== 'working') return;
    const failure = await sendHeartbeat(heartbeatUrl, config);
    if (!failure) return store.notePass(database, 'heartbeat', canary);
    log.warn(`The heartbeat did not get through: ${failure}`);
    await store.noteHeldUp(database, 'heartbeat', failure);
  });

  return {
    stop: () => noting.stop(),
    bus: {
      subscribe: (topic, handle) =>
        runtime.bus.subscribe(topic, async (messages) => {
          await handle(messages);
          if (topic !== 'subject.assessed') return;
          for (const { canary } of messages)
            if (canary !== undefined) arrived = Math.max(arrived ?? 0, canary);
          if (arrived !== undefined) noting.wake();
        }),
    },
  };
}
