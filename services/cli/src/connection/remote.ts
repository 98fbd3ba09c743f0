import { createReadStream } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { constants, createGzip } from 'node:zlib';
import type { Transport } from '@notchwatch/host';
import { LIMITS } from '@notchwatch/readers';
import { CodedError, describeError, UsageError } from '@notchwatch/runtime/errors';
import { keepWatch, NOTICE_MS, type Waiter } from '@notchwatch/runtime/waiter';
import type { FileSource, Receipt } from '@notchwatch/workflow';
import { refusalOf, withQuery } from './connection.ts';

/** A file that is too large for an upload is sent gzipped, and the server streams it if its format allows. */
async function bytesToSend(source: FileSource): Promise<Uint8Array> {
  const bytes = await source.read();
  if (!('path' in bytes)) return bytes;
  if (bytes.length <= LIMITS.fileBytes) return readFile(bytes.path);
  const gzip = createGzip({ level: constants.Z_BEST_SPEED });
  return pipeline(createReadStream(bytes.path), gzip, async (packed: AsyncIterable<Buffer>) => {
    const parts: Buffer[] = [];
    let size = 0;
    for await (const part of packed) {
      if ((size += part.length) > LIMITS.fileBytes)
        throw new Error(
          `it packs to more than ${LIMITS.fileBytes / 2 ** 20} MiB, the limit for an upload; put it in the server's drop folder, or ingest it there`,
        );
      parts.push(part);
    }
    return Buffer.concat(parts);
  });
}

/** Node's `fetch` gives up by itself on an answer that has not begun after this long. */
const FETCH_LIMIT_SECONDS = 300;

export function remoteTransport(url: string, token: string | undefined, waiter: Waiter): Transport {
  if (!token) throw new UsageError('--url needs a token: give --token, or set NOTCHWATCH_TOKEN.');
  const base = `${url.replace(/\/+$/, '').replace(/\/api\/v1$/, '')}/api/v1`;

  const { origin } = new URL(base);

  async function checkHealth(): Promise<void> {
    const answer = await fetch(`${base}/health`);
    await answer.body?.cancel();
    if (answer.status >= 500) throw new Error(`its health check answers ${answer.status}`);
  }

  async function call(method: string, path: string, body?: string | FormData) {
    const headers = {
      authorization: `Bearer ${token}`,
      ...(typeof body === 'string' && { 'content-type': 'application/json' }),
    };
    const watch = keepWatch(waiter, `a sign of life from ${origin}`, checkHealth);
    const notice = setTimeout(
      () =>
        waiter.tell(
          `Waiting for ${origin} to answer, for up to ${FETCH_LIMIT_SECONDS} s while it shows signs of life.`,
        ),
      NOTICE_MS,
    );
    try {
      const answer = await fetch(base + path, { method, headers, body });
      const bytes = new Uint8Array(await answer.arrayBuffer());
      return { status: answer.status, text: new TextDecoder().decode(bytes), bytes };
    } catch (error) {
      const cause = (error instanceof Error && error.cause) || error;
      const neverSent =
        cause instanceof Object &&
        'syscall' in cause &&
        /^(connect|getaddrinfo)$/.test(String(cause.syscall));
      const sentence = `${origin} cannot be reached: ${describeError(cause)}`;
      throw new CodedError(
        'unreachable',
        waiter.stored && !neverSent ? `${sentence}. ${waiter.stored}` : sentence,
      );
    } finally {
      clearTimeout(notice);
      await watch.stop();
    }
  }

  return {
    send: ({ method, path, body }) => call(method, path, body && JSON.stringify(body)),
    async ingest(sources, { mappings = [], ...options }, mode) {
      const form = new FormData();
      for (const mapping of mappings) form.append('mapping', JSON.stringify(mapping));
      for (const source of sources) {
        const bytes = await bytesToSend(source).catch((error: unknown) => {
          throw new CodedError('input-refused', `${source.name}: ${describeError(error)}`);
        });
        form.append('file', new Blob([bytes]), source.name);
      }
      const { status, text } = await call(
        'POST',
        withQuery('/uploads', { ...options, ...mode, goldenCopy: undefined, sender: undefined }),
        form,
      );
      if (status !== 200 && status !== 422) throw refusalOf(status, text);
      return JSON.parse(text) as Receipt;
    },
    stop: async () => {},
  };
}
