/** Settles as `work` does, unless `signal` aborts first. The work itself is not cancelled. */
export function unlessAborted<Result>(work: Promise<Result>, signal: AbortSignal): Promise<Result> {
  return new Promise((resolve, reject) => {
    const abort = () => reject(signal.reason);
    if (signal.aborted) abort();
    signal.addEventListener('abort', abort);
    void work.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
  });
}

/** Gives up waiting for a server. `what` names it in the error. */
export function within<Result>(ms: number, what: string, work: Promise<Result>): Promise<Result> {
  const deadline = new AbortController();
  const timer = setTimeout(() => deadline.abort(new Error(`${what} did not answer in ${ms / 1000} s`)), ms);
  return unlessAborted(work, deadline.signal).finally(() => clearTimeout(timer));
}
