import { gunzipSync } from 'node:zlib';
import { Refusal } from '../findings.ts';
import { inMebibytes, LIMITS } from '../limits.ts';

export function gunzip(bytes: Uint8Array): Uint8Array {
  try {
    return gunzipSync(bytes, { maxOutputLength: LIMITS.fileBytes, chunkSize: 256 * 1024 });
  } catch (error) {
    throw error instanceof RangeError
      ? new Refusal(
          'over-limit',
          `unpacks to more than ${inMebibytes(LIMITS.fileBytes)}, the limit for one file`,
        )
      : new Refusal('malformed', 'is a gzip file that is damaged or cut off');
  }
}
