import { randomBytes } from 'node:crypto';
import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { freePort } from '../../../packages/runtime/src/embedded/cluster.ts';
import { bindAddress, startProgram, type Host } from './hosts.ts';

/** A Redis that asks for a password and keeps nothing on disk. `more` adds to its arguments. */
export async function startRedis(host: Host, scratch: string, more: (port: number) => string = () => '') {
  const [port, password] = [await freePort(), randomBytes(12).toString('hex')];
  const server = await startProgram(host, {
    image: 'redis:7-alpine',
    script: `exec redis-server --bind ${bindAddress(host)} --port ${port} --requirepass ${password} --save '' --maxmemory-policy noeviction ${more(port)}`,
    folder: mkdtempSync(join(scratch, 'redis-')),
    ports: [port],
    ready: /Ready to accept connections/,
  });
  return { ...server, url: `redis://:${password}@127.0.0.1:${port}` };
}
