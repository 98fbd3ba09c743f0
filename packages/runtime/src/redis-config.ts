import { z } from 'zod';
import { UsageError } from './errors.ts';
import { pemFile, tlsFilesOf, type TlsFiles } from './tls-config.ts';

/** Anything after the host but a database's number is most likely the rest of a password that holds a / or a #. */
function isRedisUrl(text: string): boolean {
  try {
    const { protocol, hostname, password, pathname, hash } = new URL(text);
    decodeURIComponent(password);
    return /^rediss?:$/.test(protocol) && hostname !== '' && /^(\/\d*)?$/.test(pathname + hash);
  } catch {
    return false;
  }
}

export const redisEnvironment = z.object({
  REDIS_URL: z
    .string()
    .refine(
      isRedisUrl,
      'must be a URL such as redis://:password@host:6379/0, with any / ? # or % in the password percent-encoded',
    )
    .optional(),
  REDIS_TLS_CA_FILE: pemFile,
  REDIS_TLS_CERT_FILE: pemFile,
  REDIS_TLS_KEY_FILE: pemFile,
});

export function redisTlsOf(env: z.output<typeof redisEnvironment>): TlsFiles | undefined {
  if (!env.REDIS_URL) return undefined;
  const files = tlsFilesOf(env, 'REDIS');
  if (files && !env.REDIS_URL.startsWith('rediss:'))
    throw new UsageError('REDIS_URL: must start with rediss://, since a REDIS_TLS file is set');
  return files;
}
