import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { hasEnded, nativeServer } from '../distributed/servers/hosts.ts';

/** One `notchwatch serve`, not yet started. All its lives write to one log. */
export function replicaOf(cli: string, service: string, env: Record<string, string>, logFile: string) {
  let child: ChildProcess | undefined;
  function launch(): ChildProcess {
    const log = openSync(logFile, 'a');
    const ports = ['--metrics-port', '0', ...(service === 'api' ? ['--port', '0'] : [])];
    child = spawn(process.execPath, [cli, 'serve', service, ...ports], {
      cwd: dirname(logFile),
      env,
      stdio: ['ignore', log, log],
    });
    closeSync(log);
    return child;
  }
  const server = nativeServer(launch, logFile, /metrics are on \S+\n/);
  const log = () => readFileSync(logFile, 'utf8');
  const latest = (pattern: RegExp) => [...log().matchAll(pattern)].at(-1)?.[1];
  const urls: { api?: string; probes?: string } = {};

  return {
    ...server,
    service,
    log,
    urls,
    isRunning: () => child !== undefined && !hasEnded(child),
    async start() {
      await server.start();
      urls.api = latest(/listening on (\S+)/g);
      urls.probes = latest(/metrics are on (\S+)/g);
    },
    /** As an operator stops it. Returns its exit status. */
    async stop() {
      if (child?.kill('SIGTERM')) await once(child, 'exit');
      await server.remove();
      return child?.exitCode;
    },
    /** Whether it reaches all its servers, and its groups have committed every message. */
    async isIdle() {
      const get = (path: string) => fetch(urls.probes + path, { signal: AbortSignal.timeout(60_000) });
      const metrics = await (await get('/metrics')).text();
      return !/^notchwatch_(kafka_lag\S* [1-9]|server_up\S* 0)/m.test(metrics) && (await get('/readyz')).ok;
    },
  };
}
export type Replica = ReturnType<typeof replicaOf>;
