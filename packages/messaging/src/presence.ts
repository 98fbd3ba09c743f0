import type { Sql } from '@notchwatch/store';
import type { Running, Runtime } from './runtime.ts';
import { listen } from './wakeups.ts';

const channelOf = (service: string): string => `notchwatch_serving_${service}`;

/** Shows that a lasting process runs this service. It is an open connection, so it ends with the process. */
export const showPresence = ({ database, log }: Runtime, service: string): Promise<Running> =>
  listen(database.url, channelOf(service), log, () => {});

export async function isPresent(sql: Sql, service: string): Promise<boolean> {
  const found = await sql.query(
    'SELECT FROM pg_stat_activity WHERE datname = current_database() AND application_name = $1',
    [channelOf(service)],
  );
  return found.length > 0;
}
