import { userInfo } from 'node:os';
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
  /** Inside this process only: fetches what is followed on EDGAR from now until `stop`. */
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

/** Calls the API inside this process, once the pipeline has caught up with whatever it was left owing. */
export function localTransport(pipeline: Pipeline): Omit<Transport, 'stop'> {
  const operator = { token: newToken(), name: operatorName() };
  async function open() {
    const { API_PREFIX, createApi } = await import('@notchwatch/api');
    const [api] = await Promise.all([createApi({ ...pipeline, operator }), pipeline.ingestion.catchUp()]);
    return { api, prefix: API_PREFIX };
  }
  let opened: ReturnType<typeof open> | undefined;

  return {
    ingest: (sources, options, mode) =>
      pipeline.ingestion.files(sources, options, {
        ...mode,
        channel: 'command line',
        sender: { name: operator.name, role: 'admin' },
      }),
    async send({ method, path, body }) {
      const { api, prefix } = await (opened ??= open());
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
