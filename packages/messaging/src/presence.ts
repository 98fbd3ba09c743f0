import type { Running, Runtime } from '@notchwatch/runtime';
import { hasListener, type Sql } from '@notchwatch/store';
import { listen } from './wakeups.ts';

const channelOf = (service: string): string => `notchwatch_serving_${service}`;

/** Shows that a long-running process runs this service. It is an open connection, so it ends with the process. */
export const showPresence = ({ database, log }: Runtime, service: string): Promise<Running> =>
  listen(database.url, channelOf(service), log, () => {});

export const isPresent = (sql: Sql, service: string): Promise<boolean> =>
  hasListener(sql, channelOf(service));
