import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { gzipSync } from 'node:zlib';
import { compareText, type IsoDate } from '@notchwatch/events';
import { inventedMarket, NEWS, type Draft } from './market.ts';
import { fileAt, type Filing } from './pages.ts';

const CEILING = 10;
const BLOCK_MS = 10 * 60_000;

export interface Request {
  readonly path: string;
  readonly contact: string;
  readonly at: number;
  readonly status: number;
}

/** An answer in place of the true one. `cut` breaks the connection half-way, and `hang` never answers. */
export type Fault = 'cut' | 'hang' | { status: number; headers?: Record<string, string>; body?: string };

const notice = (title: string): Fault => ({ status: 403, body: `<html><title>${title}</title></html>` });

/**
 * EDGAR on loopback, with invented filers. As the SEC documents, it refuses a request with no contact, and blocks for
 * ten minutes after more than ten requests in a second.
 */
export async function startMockEdgar(
  today: () => IsoDate,
  { port = 0, heard }: { port?: number; heard?: (request: Request) => void } = {},
) {
  const filings: Filing[] = [];
  const requests: Request[] = [];
  let blockedUntil = 0;

  function publish(draft: Draft, unlisted = false): Filing {
    const accession = `0009900000-${draft.filedOn.slice(2, 4)}-${String(filings.length + 1).padStart(6, '0')}`;
    const filing = { ...draft, accession, unlisted };
    filings.push(filing);
    filings.sort((a, b) => compareText(a.filedOn, b.filedOn));
    return filing;
  }
  for (const draft of inventedMarket(today())) publish(draft);

  function refusalOf(contact: string, path: string): Fault | undefined {
    const now = performance.now();
    if (now - (requests.at(-CEILING)?.at ?? -Infinity) < 1000) blockedUntil = now + BLOCK_MS;
    if (now < blockedUntil) return notice('Request Rate Threshold Exceeded');
    // A browser may open the page that an alert links to.
    if (path.endsWith('.htm') || /\S+ .*\S+@\S+/.test(contact)) return undefined;
    return notice('Your Request Originates from an Undeclared Automated Tool');
  }

  function answer({ url: path = '', headers }: IncomingMessage, response: ServerResponse): void {
    const contact = headers['user-agent'] ?? '';
    const fault = refusalOf(contact, path) ?? mock.fault?.(path);
    const filed = filings.filter(({ filedOn }) => filedOn <= today());
    const file = fileAt(path, filed, today());
    // The storage behind the daily indexes answers 403 for a day that has none.
    const missing: Fault = path.endsWith('.idx')
      ? { status: 403, body: '<Error><Code>AccessDenied</Code></Error>' }
      : { status: 404 };
    const sent =
      typeof fault === 'object' ? fault : file === undefined ? missing : { status: 200, body: file };
    const request = { path, contact, at: performance.now(), status: sent.status };
    requests.push(request);
    heard?.(request);
    if (fault === 'hang') return;

    const zips = headers['accept-encoding']?.includes('gzip');
    const body = zips ? gzipSync(sent.body ?? '') : Buffer.from(sent.body ?? '');
    response.writeHead(sent.status, {
      'content-type': 'text/plain',
      'content-length': body.length,
      ...(zips && { 'content-encoding': 'gzip' }),
      ...sent.headers,
    });
    if (fault === 'cut') response.write(body.subarray(0, body.length / 2), () => response.destroy());
    else response.end(body);
  }

  /** POST /mock/NAME publishes a filing, or takes the server down or up. */
  function control(name: string): string {
    const news = Object.entries(NEWS).find(([known]) => known === name)?.[1];
    if (news) return `Published ${publish(news(today())).accession}`;
    if (name !== 'down' && name !== 'up') return `Choose from ${Object.keys(NEWS).join(', ')}, down and up.`;
    [mock.fault, blockedUntil] = [name === 'down' ? () => ({ status: 503 }) : undefined, 0];
    return `EDGAR is ${name}`;
  }

  const server = createServer((request, response) =>
    request.method === 'POST'
      ? response.end(`${control(request.url?.replace('/mock/', '') ?? '')}\n`)
      : answer(request, response),
  );
  await once(server.listen(port, '127.0.0.1'), 'listening');
  const mock = {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    requests,
    filings,
    publish,
    fault: undefined as ((path: string) => Fault | undefined) | undefined,
    async stop() {
      server.close().closeAllConnections();
      await once(server, 'close');
    },
  };
  return mock;
}

export type MockEdgar = Awaited<ReturnType<typeof startMockEdgar>>;
