export interface Running {
  /** Finishes the work in hand, then lets go of every connection and timer. */
  stop(): Promise<void>;
}

/** Stops the parts in the reverse of their starting order. One that fails to stop does not keep the rest running. */
export function together(parts: readonly Running[]): Running {
  return {
    async stop() {
      const failures: unknown[] = [];
      for (const part of parts.toReversed()) await part.stop().catch((error) => failures.push(error));
      if (failures.length > 0) throw failures[0];
    },
  };
}

/** Starts things in turn. If one fails, those already started are stopped. */
export async function startInTurn<Result>(
  start: (started: Running[]) => Promise<Result>,
): Promise<Result & Running> {
  const started: Running[] = [];
  try {
    return { ...(await start(started)), ...together(started) };
  } catch (error) {
    await together(started)
      .stop()
      .catch(() => {});
    throw error;
  }
}

/** Settles on the first SIGINT or SIGTERM. A second SIGINT ends the process at once. */
export function untilSignalled(): Promise<void> {
  return new Promise((signalled) => {
    // npm passes a Ctrl-C on, so it can arrive twice in one moment.
    const stop = () => {
      setTimeout(() => process.off('SIGINT', stop), 1000).unref();
      signalled();
    };
    process.on('SIGINT', stop).on('SIGTERM', stop);
  });
}
