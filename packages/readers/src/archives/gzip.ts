import { createGunzip, gunzipSync } from 'node:zlib';
import { Refusal } from '../findings.ts';
import { inMebibytes, LIMITS } from '../limits.ts';
import { CHUNK_BYTES, chunksOf, unpacked, type Content, type Stream } from '../streams/content.ts';

const damaged = () => new Refusal('malformed', 'is a gzip file that is damaged or cut off');

export const gunzipStream =
  (content: Content): Stream =>
  () =>
    unpacked(chunksOf(content), createGunzip({ chunkSize: CHUNK_BYTES }), damaged);

export function gunzip(bytes: Uint8Array): Uint8Array {
  try {
    return gunzipSync(bytes, { maxOutputLength: LIMITS.fileBytes, chunkSize: 256 * 1024 });
  } catch (error) {
    throw error instanceof RangeError
      ? new Refusal(
          'over-limit',
          `unpacks to more than ${inMebibytes(LIMITS.fileBytes)}, the limit for one file`,
        )
      : damaged();
  }
}
