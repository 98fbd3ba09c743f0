import { LIMITS } from '@notchwatch/readers';
import type { FastifyError, FastifyRequest } from 'fastify';

const MOST_FILES = 10_000;

export const FORM_LIMITS = { fileSize: LIMITS.fileBytes, files: MOST_FILES, parts: 2 * MOST_FILES };

const count = (value: number): string => value.toLocaleString('en-US');
const size = (bytes: number): string =>
  bytes % 2 ** 20 === 0 ? `${bytes / 2 ** 20} MiB` : `${count(bytes)} bytes`;

/** The parsers refuse a request as too large without saying what would do. */
export function limitPassed({ code }: FastifyError, request: FastifyRequest): string {
  switch (code) {
    case 'FST_REQ_FILE_TOO_LARGE':
      return `A file is over the limit of ${size(FORM_LIMITS.fileSize)}. Compress it, or put it in the server's drop folder.`;
    case 'FST_FILES_LIMIT':
      return `The form is over the limit of ${count(FORM_LIMITS.files)} files. Send them in several.`;
    case 'FST_PARTS_LIMIT':
      return `The form is over the limit of ${count(FORM_LIMITS.parts)} parts. Send them in several.`;
    default:
      return `The body is over this route's limit of ${size(request.routeOptions.bodyLimit)}.`;
  }
}
