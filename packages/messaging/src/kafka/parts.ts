import { createHash } from 'node:crypto';
import { z } from 'zod';
import type { KafkaRecord } from './kafka.ts';

const MAX_PARTS = 10_000;
const PART_HEADERS = ['sha256', 'part', 'parts'];
const count = z.coerce.number(`must be a whole number from 1 to ${MAX_PARTS}`).int().min(1).max(MAX_PARTS);

/** The headers of one piece of a value that is too large for the broker. The digest is that of the whole. */
export const partSchema = z
  .object({
    sha256: z
      .string('is missing')
      .regex(/^[0-9a-f]{64}$/i, 'must be 64 hex digits')
      .toLowerCase(),
    part: count,
    parts: count,
  })
  .refine(({ part, parts }) => part <= parts, { path: ['part'], error: 'is more than parts' });
export type Part = z.infer<typeof partSchema>;

export const isPart = ({ headers = {} }: KafkaRecord): boolean => 'part' in headers || 'parts' in headers;

export const sha256Of = (value: Buffer): string => createHash('sha256').update(value).digest('hex');

export const withoutPartHeaders = (headers: Readonly<Record<string, string>>): Record<string, string> =>
  Object.fromEntries(Object.entries(headers).filter(([name]) => !PART_HEADERS.includes(name)));

/** The record itself if it fits, or else its parts. A part is never split again. */
export function inParts(record: KafkaRecord, partBytes: number): KafkaRecord[] {
  const { value, headers } = record;
  if (value.length <= partBytes || isPart(record)) return [record];
  const [sha256, parts] = [sha256Of(value), Math.ceil(value.length / partBytes)];
  return Array.from({ length: parts }, (_, index) => ({
    key: record.key ?? sha256,
    value: value.subarray(index * partBytes, (index + 1) * partBytes),
    headers: { ...headers, sha256, part: String(index + 1), parts: String(parts) },
  }));
}
