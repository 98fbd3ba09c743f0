import { connect } from './connections.ts';
import { LOCKS } from './locks.ts';

/** This process's use of an embedded server, which several may share. */
export interface ServerShare {
  /** Settles if the server goes away. */
  readonly lost: Promise<void>;
  /** Gives the share up, and says whether it was the last. */
  leave(): Promise<boolean>;
}

/** Undefined while the server takes no connections. The share is a lock, so it ends with the process. */
export async function shareServer(url: string): Promise<ServerShare | undefined> {
  const client = await connect(url).catch(() => undefined);
  if (!client) return undefined;
  const lost = new Promise<void>((settle) => client.on('error', () => settle()));
  await client.query('SELECT pg_advisory_lock_shared($1)', [LOCKS.embeddedUsers]);
  return {
    lost,
    async leave() {
      const answer = await client
        .query<{ last: boolean }>('SELECT pg_advisory_unlock_shared($1), pg_try_advisory_lock($1) AS last', [
          LOCKS.embeddedUsers,
        ])
        .catch(() => undefined);
      await client.end();
      return answer?.rows[0]?.last ?? false;
    },
  };
}
