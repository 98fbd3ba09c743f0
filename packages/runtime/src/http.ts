import type { Dispatcher, RequestInit } from 'undici';
import { describeError } from './errors.ts';
import { proxyFor, type ProxySettings } from './proxy-config.ts';

/** A request's signal does not reach the opening of a tunnel, which would otherwise keep a command from ending. */
const TUNNEL_MS = 10_000;
const LONGEST_RETRY_AFTER_MS = 60 * 60_000;

export interface HttpRequest extends Pick<RequestInit, 'method' | 'body'> {
  readonly headers?: Record<string, string>;
  /** Ends the request and the reading of its answer, so that nothing waits for ever. */
  readonly signal: AbortSignal;
  readonly proxies: ProxySettings | undefined;
}

/** By the proxy's URL. Their idle connections do not keep the process alive. */
const dispatchers = new Map<string | undefined, Dispatcher>();

/**
 * Every request to the outside goes through this. It takes the proxy that the settings name, and never follows a
 * redirect, which would take a signature, a secret or a contact to an address that nobody chose.
 */
export async function httpRequest(address: string, request: HttpRequest): Promise<Response> {
  // Loaded only now, since most commands make no request.
  const { Agent, fetch, Pool, ProxyAgent } = await import('undici');
  const { proxies, headers, ...rest } = request;
  const proxy = proxyFor(new URL(address), proxies);
  if (proxy && !/^https?:/i.test(proxy))
    throw new Error(
      'HTTPS_PROXY or HTTP_PROXY names a SOCKS proxy. Give an HTTP proxy, or list this host in NO_PROXY.',
    );
  const open = () =>
    proxy
      ? new ProxyAgent({
          uri: proxy,
          // Proxies commonly allow tunnels to port 443 alone, so plain HTTP is forwarded.
          proxyTunnel: false,
          clientFactory: (origin, options) => new Pool(origin, { ...options, headersTimeout: TUNNEL_MS }),
        })
      : new Agent();
  const dispatcher = dispatchers.get(proxy) ?? open();
  dispatchers.set(proxy, dispatcher);
  try {
    const init = { ...rest, headers: { 'user-agent': 'notchwatch', ...headers }, dispatcher };
    // Node's own Response is this class, in the version that Node carries.
    return (await fetch(address, { ...init, redirect: 'manual' })) as unknown as Response;
  } catch (error) {
    if (!proxy || request.signal.aborted) throw error;
    const cause = describeError(error instanceof Error && error.cause ? error.cause : error);
    throw new Error(`${cause} (through the proxy ${new URL(proxy).host})`);
  }
}

/** Stops reading once `limit` bytes are passed. */
export async function readUpTo(
  body: AsyncIterable<Uint8Array> | null,
  limit: number,
): Promise<{ text: string; whole: boolean }> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of body ?? []) {
    chunks.push(chunk);
    if ((size += chunk.length) > limit) break;
  }
  return { text: Buffer.concat(chunks).toString('utf8', 0, limit), whole: size <= limit };
}

/** The wait that an answer asks for, in seconds or as a date, up to an hour. Zero if it asks for none. */
export function retryAfterMs({ headers }: Pick<Response, 'headers'>, now = Date.now()): number {
  const text = headers.get('retry-after') ?? '';
  const wait = /^\d+$/.test(text) ? Number(text) * 1000 : Date.parse(text) - now;
  return wait > 0 ? Math.min(wait, LONGEST_RETRY_AFTER_MS) : 0;
}
