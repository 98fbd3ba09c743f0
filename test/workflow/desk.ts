import { serveApi } from '@notchwatch/host';
import type { Config } from '@notchwatch/runtime';
import { registered, report } from '../support/events.ts';
import { openBook } from '../support/pipeline.ts';

/** Calls a served API with these headers. A string is sent as it is, and anything else as JSON. */
export function clientOf(url: () => string, headers: Record<string, string> = {}) {
  async function call(method: string, path: string, body?: unknown, more: Record<string, string> = {}) {
    const json = body !== undefined && typeof body !== 'string';
    const response = await fetch(`${url()}/api/v1${path}`, {
      method,
      headers: { ...headers, ...(json && { 'content-type': 'application/json' }), ...more },
      body: json ? JSON.stringify(body) : (body as string | undefined),
    });
    const text = await response.text();
    const isJson = response.headers.get('content-type')?.includes('json');
    return {
      status: response.status,
      headers: response.headers,
      text,
      body: isJson ? JSON.parse(text) : undefined,
    };
  }
  const get = async (path: string) => (await call('GET', path)).body;
  const post = (path: string, body?: unknown) => call('POST', path, body);
  return {
    headers,
    call,
    get,
    post,
    /** Takes a rating action on the subject as it stands. */
    async act(subjectId: string, request: object) {
      const { assessmentId, ratingVersion } = await get(`/subjects/${subjectId}`);
      return post(`/subjects/${subjectId}/actions`, { assessmentId, ratingVersion, ...request });
    },
    /** Does something to an alert as it stands. */
    async handle(id: string, operation: string, body = {}) {
      const { version } = await get(`/alerts/${id}`);
      return post(`/alerts/${id}/${operation}`, { version, ...body });
    },
  };
}

/** A served book, with two analysts, an admin, a viewer and a loading program. Stop it when done. */
export async function openDesk(today?: string, settings?: Partial<Config>) {
  const book = await openBook(today, settings);
  const serve = () => serveApi(book.pipeline, '127.0.0.1', [0]);
  let server = await serve();
  const url = () => server.url;

  async function member(name: string, role: string, isUser = true) {
    if (isUser) await book.api.send('POST', '/users', { name, role });
    const made = await book.api.send<{ id: string; token: string }>('POST', '/tokens', {
      name,
      role,
      user: isUser ? name : undefined,
    });
    return {
      ...clientOf(url, { authorization: `Bearer ${made.token}` }),
      tokenId: made.id,
      token: made.token,
    };
  }

  return {
    book,
    url,
    member,
    nobody: clientOf(url),
    ada: await member('Ada', 'admin'),
    ann: await member('Ann', 'analyst'),
    ben: await member('Ben', 'analyst'),
    vic: await member('Vic', 'viewer'),
    loader: await member('loader', 'ingest', false),
    /** A fund rated AA(fp) that holds one AA issuer, "Issuer ID", so its outcome is that issuer's category. */
    fund: (id: string, more = {}) =>
      book.send(registered(id, 'AA(fp)', more), report(id, '2026-11-30', [[`Issuer ${id}`, 'AA', 100]])),
    async restartOn(date: string) {
      await server.stop();
      await book.restartOn(date);
      server = await serve();
    },
    async stop() {
      await server.stop();
      await book.stop();
    },
  };
}
export type Desk = Awaited<ReturnType<typeof openDesk>>;

/** Of requests that were made at once, lowest first. */
export const statusesOf = (answers: readonly { status: number }[]) =>
  answers.map(({ status }) => status).sort((a, b) => a - b);
