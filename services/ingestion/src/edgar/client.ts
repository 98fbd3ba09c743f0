import { setTimeout as sleep } from 'node:timers/promises';
import { edgarAddresses } from '@notchwatch/readers';
import {
  CodedError,
  describeError,
  httpRequest,
  readUpTo,
  retryAfterMs,
  type ProxySettings,
} from '@notchwatch/runtime';
import { backOffEdgar, noteEdgarAnswered, takeEdgarTurn, type Sql } from '@notchwatch/store';

/** Five requests a second over all replicas, which is half of the SEC's ceiling. */
const SPACING_MS = 200;
const ATTEMPTS = 3;
const FIRST_BACK_OFF_MS = 1000;
/** How long the SEC blocks an address. Asking sooner would prolong it. */
const BLOCK_MS = 10 * 60_000;
/** A longer back-off is not waited out: the request fails, and a later round makes it again. */
const LONGEST_WAIT_MS = 10_000;
const SILENCE_MS = 60_000;
const LIST_BYTES = 64 * 2 ** 20;

export class EdgarFailure extends CodedError {
  /** False if a back-off kept the request from being sent. */
  readonly asked: boolean;

  constructor(message: string, asked = true) {
    super('source-unavailable', message);
    this.asked = asked;
  }
}

/** EDGAR is refusing or failing as a whole, so everyone should hold back for at least this long. */
class Trouble extends Error {
  readonly leastMs: number;

  constructor(message: string, leastMs = 0) {
    super(message);
    this.leastMs = leastMs;
  }
}

type Body = AsyncIterable<Buffer>;

/** Whether the answer is the file. False if there is no such file; anything else is thrown. */
async function isFound(url: string, response: Response, body: Body): Promise<boolean> {
  const { status } = response;
  if (status === 200 || status === 404) return status === 200;
  const told = `EDGAR answered ${status} for ${url}`;
  if (status === 403) {
    const { text } = await readUpTo(body, 64 * 1024);
    // The storage behind EDGAR says this of a file that is not there. The SEC's own refusals are web pages.
    if (/<Code>(AccessDenied|NoSuchKey)<\/Code>/.test(text)) return false;
    const reason = /undeclared automated/i.test(text)
      ? 'does not accept the contact'
      : 'has blocked this address';
    throw new Trouble(`${told}: it ${reason}.`, retryAfterMs(response) || BLOCK_MS);
  }
  if (status === 429 || status >= 500) throw new Trouble(`${told}.`, retryAfterMs(response));
  const moved = response.headers.get('location');
  throw new EdgarFailure(`${told}${moved ? `, and points to ${moved.slice(0, 200)}` : ''}.`);
}

export interface EdgarSettings {
  readonly contact: string;
  readonly url: string;
  readonly proxies?: ProxySettings;
}

/** Every request to EDGAR goes through this, which names the contact, keeps the shared pace and backs off. */
export function edgarClient(sql: Sql, { contact, url: base, proxies }: EdgarSettings, stopped?: AbortSignal) {
  async function takeTurn(asked: boolean): Promise<void> {
    for (let wait; (wait = await takeEdgarTurn(sql, SPACING_MS));) {
      if (wait.waitMs > LONGEST_WAIT_MS)
        throw new EdgarFailure(`${wait.refusal} Requests are held back for a while.`, asked);
      await sleep(Math.max(wait.waitMs, 1), undefined, { signal: stopped });
    }
  }

  async function request<Result>(url: string, read: (body: Body) => Promise<Result>) {
    const ending = new AbortController();
    const end = () => ending.abort();
    const silence = setTimeout(() => ending.abort(new Error('it fell silent')), SILENCE_MS);
    stopped?.addEventListener('abort', end);
    const unreachable = (error: unknown): never => {
      stopped?.throwIfAborted();
      const cause = error instanceof Error && error.cause ? error.cause : error;
      throw new Trouble(`${url} could not be fetched: ${describeError(cause)}.`);
    };
    async function* bodyOf(response: Response): Body {
      try {
        for await (const chunk of (response.body ?? []) as AsyncIterable<Uint8Array>) {
          silence.refresh();
          yield Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length);
        }
      } catch (error) {
        unreachable(error);
      }
    }
    try {
      stopped?.throwIfAborted();
      const response = await httpRequest(url, {
        headers: { 'user-agent': contact, 'accept-encoding': 'gzip, deflate' },
        proxies,
        signal: ending.signal,
      }).catch(unreachable);
      const body = bodyOf(response);
      return (await isFound(url, response, body)) ? await read(body) : undefined;
    } finally {
      clearTimeout(silence);
      stopped?.removeEventListener('abort', end);
      end();
    }
  }

  /** Undefined if there is no such file. `read` may stop early, and is run again if the transfer breaks. */
  async function get<Result>(
    url: string,
    read: (body: Body) => Promise<Result>,
  ): Promise<Result | undefined> {
    for (let attempt = 1; ; attempt++) {
      await takeTurn(attempt > 1);
      try {
        const result = await request(url, read);
        await noteEdgarAnswered(sql);
        return result;
      } catch (error) {
        if (!(error instanceof Trouble)) throw error;
        const { message, leastMs } = error;
        await backOffEdgar(sql, message, { firstMs: FIRST_BACK_OFF_MS, leastMs, mostMs: BLOCK_MS });
        if (attempt === ATTEMPTS) throw new EdgarFailure(message);
      }
    }
  }

  return {
    addresses: edgarAddresses(base),
    get,
    /** One of EDGAR's lists. */
    list: <List>(url: string, parse: (text: string) => List): Promise<List | undefined> =>
      get(url, async (body) => {
        const { text, whole } = await readUpTo(body, LIST_BYTES);
        try {
          if (!whole) throw new Error(`it is over ${LIST_BYTES / 2 ** 20} MiB`);
          return parse(text);
        } catch (error) {
          throw new EdgarFailure(`${url} is not the list that was expected: ${describeError(error)}.`);
        }
      }),
  };
}

export type EdgarClient = ReturnType<typeof edgarClient>;

export function present<Value>(value: Value | undefined, url: string): Value {
  if (value === undefined) throw new EdgarFailure(`EDGAR has no ${url}.`);
  return value;
}
