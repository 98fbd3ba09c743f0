/** The server answers, but is set up in a way that notchwatch cannot work with. The message gives the remedy. */
export class UnfitDatabase extends Error {
  constructor(cause: string) {
    super(`DATABASE_URL: ${cause}`);
  }
}

/** What to allow for, in `max_connections` or in a pooler. */
export const CONNECTIONS_OF_A_PROCESS = 25;
