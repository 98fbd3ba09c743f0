import { createReadStream } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { constants, createGzip } from 'node:zlib';
import type { Transport } from '@notchwatch/host';
import { LIMITS } from '@notchwatch/readers';
import { CodedError, describeError, UsageError } from '@notchwatch/runtime/errors';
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

export function remoteTransport(url: string, token: string | undefined): Transport {
  if (!token) throw new UsageError('--url needs a token: give --token, or set NOTCHWATCH_TOKEN.');
  const base = `${url.replace(/\/+$/, '').replace(/\/api\/v1$/, '')}/api/v1`;

  async function call(method: string, path: string, body?: string | FormData) {
    const headers = {
      authorization: `Bearer ${token}`,
      ...(typeof body === 'string' && { 'content-type': 'application/json' }),
    };
    const answer = await fetch(base + path, { method, headers, body }).catch((error: Error) => {
      throw new CodedError('unreachable', `${new URL(base).origin} cannot be reached`, {
        cause: error.cause ?? error,
      });
    });
    const bytes = new Uint8Array(await answer.arrayBuffer());
    return { status: answer.status, text: new TextDecoder().decode(bytes), bytes };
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
