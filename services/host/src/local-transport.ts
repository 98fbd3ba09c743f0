import { userInfo } from 'node:os';
import { describeError, type Waiter } from '@notchwatch/runtime';
import { newToken } from '@notchwatch/store';
import type { Ingestion } from '@notchwatch/workflow';
import type { Pipeline } from './pipeline.ts';

export interface ApiRequest {
  readonly method: 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';
  /** Under /api/v1, with its query string. */
  readonly path: string;
  readonly body?: object;
}

/** A way to the API: over HTTP, or inside this process. Both give the same answers. */
export interface Transport {
  send(request: ApiRequest): Promise<{ status: number; text: string; bytes: Uint8Array }>;
  readonly ingest: Ingestion['files'];
  /** Inside this process, and with no ingestion service running: fetches what is followed on EDGAR from now until `stop`. */
  readonly startFollowing?: () => void;
  stop(): Promise<void>;
}

function operatorName(): string {
  try {
    return userInfo().username;
  } catch {
    // A container may run under a user id that has no name.
    return 'operator';
  }
}

/** These say why the book is behind, so they do not wait for it to catch up. */
const AT_ONCE = ['/status'];

/** Calls the API inside this process, once the pipeline has caught up with whatever it was left owing. */
export function localTransport(pipeline: Pipeline, waiter?: Waiter): Omit<Transport, 'stop'> {
  const operator = { token: newToken(), name: operatorName() };
  async function open() {
    const { API_PREFIX, createApi } = await import('@notchwatch/api');
    return { api: await createApi({ ...pipeline, operator }), prefix: API_PREFIX };
  }
  const catchUp = () =>
    pipeline.ingestion.catchUp().catch((error: unknown) => {
      if (!waiter) throw error;
      waiter.tell(`warning: What follows may be out of date. ${describeError(error)}`);
    });
  let caughtUp: Promise<void> | undefined;
  let opened: ReturnType<typeof open> | undefined;

  return {
    ingest: (sources, options, mode) =>
      pipeline.ingestion.files(sources, options, {
        ...mode,
        channel: 'command line',
        sender: { name: operator.name, role: 'admin' },
      }),
    async send({ method, path, body }) {
      const ready = AT_ONCE.includes(path) ? undefined : (caughtUp ??= catchUp());
      const [{ api, prefix }] = await Promise.all([(opened ??= open()), ready]);
      const answer = await api.inject({
        method,
        url: prefix + path,
        payload: body,
        headers: { authorization: `Bearer ${operator.token}` },
      });
      return { status: answer.statusCode, text: answer.body, bytes: answer.rawPayload };
    },
  };
}
