import type { ApiRequest, Transport } from '@notchwatch/host';
import { CodedError, ERROR_CODES, Unfinished } from '@notchwatch/runtime/errors';
import { z } from 'zod';

export type Query = Readonly<Record<string, string | number | boolean | undefined>>;

export interface Connection extends Pick<Transport, 'ingest' | 'startFollowing'> {
  /** The answer's text. A refusal is thrown, with the server's message. */
  text(method: ApiRequest['method'], path: string, query?: Query, body?: object): Promise<string>;
  /** A file's content. */
  bytes(path: string): Promise<Uint8Array>;
  get<Answer>(path: string, query?: Query): Promise<Answer>;
  send<Answer>(method: ApiRequest['method'], path: string, body?: object, query?: Query): Promise<Answer>;
  /** Every page of a list. */
  list<Item>(path: string, query?: Query): Promise<Item[]>;
}

const PAGE = 1000;

export function withQuery(path: string, query: Query = {}): string {
  const given = Object.entries(query).flatMap(([name, value]): [string, string][] =>
    value === undefined ? [] : [[name, String(value)]],
  );
  return given.length > 0 ? `${path}?${new URLSearchParams(given).toString()}` : path;
}

export function refusalOf(status: number, text: string): Error {
  try {
    // A newer server may have codes that this command does not know.
    const refusal = z.object({
      error: z.string(),
      code: z.enum(ERROR_CODES).catch('failed'),
      receipt: z.looseObject({}).optional(),
    });
    const { error, code, receipt } = refusal.parse(JSON.parse(text));
    return code === 'unfinished' ? new Unfinished(error, receipt) : new CodedError(code, error);
  } catch {
    if (status === 413)
      return new CodedError(
        'too-large',
        'A proxy in front of notchwatch refused the request as too large. Raise its limit on bodies.',
      );
    return new Error(`The server answered ${status}: ${text.slice(0, 300)}`);
  }
}

export function connectionOver(transport: Transport): Connection {
  const text: Connection['text'] = async (method, path, query, body) => {
    const answer = await transport.send({ method, path: withQuery(path, query), body });
    if (answer.status >= 400) throw refusalOf(answer.status, answer.text);
    return answer.text;
  };
  const send: Connection['send'] = async (method, path, body, query) =>
    JSON.parse((await text(method, path, query, body)) || 'null');
  return {
    ingest: transport.ingest,
    startFollowing: transport.startFollowing,
    text,
    send,
    async bytes(path) {
      const answer = await transport.send({ method: 'GET', path });
      if (answer.status >= 400) throw refusalOf(answer.status, answer.text);
      return answer.bytes;
    },
    get: (path, query) => send('GET', path, undefined, query),
    async list<Item>(path: string, query: Query = {}) {
      const items: Item[] = [];
      for (;;) {
        const page = await send<{ items: Item[] }>('GET', path, undefined, {
          ...query,
          limit: PAGE,
          offset: items.length,
        });
        items.push(...page.items);
        if (page.items.length < PAGE) return items;
      }
    },
  };
}
