import assert from 'node:assert/strict';
import { EventEmitter } from 'node:events';
import { get } from 'node:http';
import { createInterface } from 'node:readline';
import type { Receipt, RetractionJson } from '@notchwatch/workflow';
import type { Deployment } from './deployment.ts';

/** The API, as a user's program would call it. */
export function clientOf({ url, token }: Deployment) {
  const headers = { authorization: `Bearer ${token}` };
  async function call<Answer>(
    path: string,
    init?: Omit<RequestInit, 'headers'> & { headers?: Record<string, string> },
  ): Promise<Answer> {
    const answer = await fetch(`${url}/api/v1${path}`, {
      ...init,
      headers: { ...headers, ...init?.headers },
    });
    const text = await answer.text();
    assert(answer.ok, `${path} answered ${answer.status}: ${text.slice(0, 500)}`);
    return JSON.parse(text);
  }

  return {
    get: <Answer = { total: number; items: Record<string, unknown>[] }>(path: string) => call<Answer>(path),
    patch: (path: string, body: object) =>
      call(path, {
        method: 'PATCH',
        headers: { 'content-type': 'application/json' },
        body: JSON.stringify(body),
      }),
    /** With `wait`, it returns when the last alert is stored. */
    async upload(content: Buffer | object[], wait = true): Promise<Receipt> {
      const body = Array.isArray(content) ? JSON.stringify(content) : content;
      const receipt = await call<Receipt>(`/uploads?wait=${wait}`, { method: 'POST', body });
      assert.deepEqual(receipt.unscored, []);
      return receipt;
    },
    /** It returns when the retraction is stored, before the rescoring. */
    undo: (loadId?: string) =>
      call<RetractionJson>(`/loads/${loadId}/undo`, {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        body: JSON.stringify({ reason: 'For the benchmark.' }),
      }),
    /** Emits "entry" for each alert that opens, changes or clears. */
    feed: () =>
      new Promise<EventEmitter & { close(): void }>((opened) => {
        const request = get(`${url}/api/v1/stream?type=alert.`, { headers }, (response) => {
          const feed = Object.assign(new EventEmitter(), { close: () => request.destroy() });
          createInterface(response)
            .on('line', (line) => line.startsWith('data: ') && feed.emit('entry', JSON.parse(line.slice(6))))
            .on('error', () => {});
          opened(feed);
        });
      }),
  };
}
export type Client = ReturnType<typeof clientOf>;
