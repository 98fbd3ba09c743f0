import { isIP } from 'node:net';
import { isInNetwork } from '@notchwatch/runtime';
import type { FastifyRequest } from 'fastify';

/** Some proxies add the caller's port, which would make each connection look like another caller. */
const withoutPort = (address: string): string =>
  isIP(address) ? address : address.replace(/:\d+$/, '').replace(/^\[|\]$/g, '');

/** For Fastify's `trustProxy`. It reads X-Forwarded-For from the right, as far as the first address that is not trusted. */
export const trustIn =
  (networks: readonly string[] = []) =>
  (address = ''): boolean =>
    networks.some((network) => isInNetwork(withoutPort(address), network));

/** Where a request comes from. If a proxy forwards something that is no address, it is the proxy's own. */
export const addressOf = ({ ips = [] }: FastifyRequest): string =>
  ips.filter(Boolean).map(withoutPort).findLast(isIP) ?? 'unknown';
