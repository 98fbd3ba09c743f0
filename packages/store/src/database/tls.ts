import { existsSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { createSecureContext, type ConnectionOptions } from 'node:tls';
import { BadDatabaseUrl, type UrlParameters } from './database-url.ts';

const USUAL_FILES = {
  sslrootcert: 'root.crt',
  sslcrl: 'root.crl',
  sslcert: 'postgresql.crt',
  sslkey: 'postgresql.key',
};

/** The file that a keyword names, or else the one in libpq's usual place, if it is there. */
function pemOf(given: UrlParameters, keyword: keyof typeof USUAL_FILES): string | undefined {
  const folder = process.env.APPDATA
    ? join(process.env.APPDATA, 'postgresql')
    : join(homedir(), '.postgresql');
  const path = given[keyword] || join(folder, USUAL_FILES[keyword]);
  if (!given[keyword] && !existsSync(path)) return undefined;
  let pem;
  try {
    pem = readFileSync(path, 'utf8');
  } catch (error) {
    throw new BadDatabaseUrl(`${keyword} ${path} cannot be read (${(error as NodeJS.ErrnoException).code})`);
  }
  if (!pem.includes('-----BEGIN ')) throw new BadDatabaseUrl(`${keyword} ${path} is not a PEM file`);
  return pem;
}

function tlsOf(given: UrlParameters, mode: UrlParameters['sslmode']): ConnectionOptions {
  const ca = given.sslrootcert === 'system' ? undefined : pemOf(given, 'sslrootcert');
  if (mode === 'verify-ca' && !ca) throw new BadDatabaseUrl('sslmode=verify-ca needs sslrootcert');
  const cert = pemOf(given, 'sslcert');
  const key = cert && pemOf(given, 'sslkey');
  if (cert && !key) throw new BadDatabaseUrl('sslcert needs sslkey');
  const options = {
    ca,
    crl: ca && pemOf(given, 'sslcrl'),
    cert,
    key,
    passphrase: given.sslpassword,
    minVersion: given.ssl_min_protocol_version,
    maxVersion: given.ssl_max_protocol_version,
  };
  try {
    if (ca ?? cert) createSecureContext(options);
  } catch (cause) {
    throw new BadDatabaseUrl('sslcert, sslkey or sslcrl cannot be used', { cause });
  }
  // Every mode checks the issuer once it has an authority. Only verify-full checks the host's name too.
  return mode === 'verify-full'
    ? { ...options, rejectUnauthorized: true }
    : { ...options, rejectUnauthorized: ca !== undefined, checkServerIdentity: () => undefined };
}

/** The ways to connect that `sslmode` permits, in the order to try them. `false` is without TLS. */
export function tlsChoices(given: UrlParameters): (ConnectionOptions | false)[] {
  const mode = given.sslmode ?? (given.sslrootcert === 'system' ? 'verify-full' : 'prefer');
  if (mode === 'disable' || given.host?.startsWith('/')) return [false];
  if (given.sslrootcert === 'system' && mode !== 'verify-full')
    throw new BadDatabaseUrl('sslrootcert=system needs sslmode=verify-full');
  const tls = tlsOf(given, mode);
  if (mode !== 'allow' && mode !== 'prefer') return [tls];
  if (given.sslnegotiation === 'direct')
    throw new BadDatabaseUrl('sslnegotiation=direct needs sslmode=require or stronger');
  return mode === 'allow' ? [false, tls] : [tls, false];
}
