import { readFileSync } from 'node:fs';
import { createSecureContext } from 'node:tls';
import { z } from 'zod';
import { UsageError } from './errors.ts';

/** As PEM. With no `ca`, the system's authorities. */
export interface TlsFiles {
  readonly ca?: string;
  readonly cert?: string;
  readonly key?: string;
}

export const pemFile = z
  .string()
  .transform((path, context) => {
    try {
      const text = readFileSync(path, 'utf8');
      if (text.includes('-----BEGIN ')) return text;
      context.addIssue(`${path} is not a PEM file`);
    } catch (error) {
      context.addIssue(`${path} cannot be read (${(error as NodeJS.ErrnoException).code})`);
    }
    return z.NEVER;
  })
  .optional();

/** Half a login would otherwise connect without one. */
export function requireAllOrNone<Env extends object>(env: Env, ...names: (keyof Env & string)[]): void {
  const missing = names.filter((name) => env[name] === undefined);
  if (missing.length > 0 && missing.length < names.length)
    throw new UsageError(
      `${missing.join(', ')}: must be set along with ${names.filter((name) => env[name]).join(', ')}`,
    );
}

type Server = 'KAFKA' | 'REDIS';

/** What a server's three TLS settings give, or undefined if none is set. */
export function tlsFilesOf(
  env: Partial<Record<`${Server}_TLS_${'CA' | 'CERT' | 'KEY'}_FILE`, string>>,
  server: Server,
): TlsFiles | undefined {
  const [cert, key] = [`${server}_TLS_CERT_FILE`, `${server}_TLS_KEY_FILE`] as const;
  requireAllOrNone(env, cert, key);
  const files = { ca: env[`${server}_TLS_CA_FILE`], cert: env[cert], key: env[key] };
  if (!files.ca && !files.cert) return undefined;
  try {
    createSecureContext(files);
  } catch (cause) {
    throw new UsageError(`${cert}, ${key}: cannot be used`, { cause });
  }
  return files;
}
