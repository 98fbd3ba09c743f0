import { CodedError, within } from '@notchwatch/runtime';
import { Redis, type RedisOptions } from 'ioredis';

const CONNECT_MS = 15_000;

/** Connects, or says why it cannot. From then on it reconnects for as long as it takes. */
export async function connectRedis(
  url: string,
  options: Pick<RedisOptions, 'maxRetriesPerRequest' | 'enableOfflineQueue' | 'commandTimeout'>,
  report: (error: Error) => void,
): Promise<Redis> {
  const redis = new Redis(url, { ...options, retryStrategy: (attempt) => Math.min(attempt * 200, 2000) });
  redis.on('error', () => {});
  try {
    const ready = new Promise((resolve, reject) => redis.once('ready', resolve).once('error', reject));
    await within(CONNECT_MS, 'It', ready);
  } catch (cause) {
    redis.disconnect();
    throw new CodedError('unreachable', 'Redis cannot be reached', { cause });
  }
  return redis.on('error', report);
}
