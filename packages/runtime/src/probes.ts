import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Metrics } from './metrics.ts';
import type { Running } from './running.ts';

const DEFAULT_METRICS_PORT = 7411;

export interface Probes extends Running {
  readonly url: string;
  /** The process is not ready before it has metrics to show, or once they are taken away. */
  show(metrics: Metrics | undefined): void;
}

interface Answer {
  readonly status: number;
  readonly type: string;
  readonly body: string;
}

const json = (status: number, body: object): Answer => ({
  status,
  type: 'application/json',
  body: JSON.stringify(body),
});

async function answer(path: string | undefined, metrics: Metrics | undefined): Promise<Answer> {
  // Restarting a process does not mend a server that is down, so liveness asks nothing of them.
  if (path === '/livez') return json(200, { status: 'ok' });
  if (path !== '/readyz' && path !== '/metrics')
    return json(404, { error: 'Use /livez, /readyz or /metrics.', code: 'unknown-route' });
  if (!metrics) return json(503, { status: 'starting or stopping' });
  if (path === '/metrics') return { status: 200, type: metrics.contentType, body: await metrics.scrape() };
  const servers = await metrics.check();
  const ready = Object.values(servers).every(Boolean);
  return json(ready ? 200 : 503, { status: ready ? 'ok' : 'unavailable', servers });
}

/** Serves liveness, readiness and metrics, on a port of their own because they take no token. */
export async function serveProbes(host: string, port: number | undefined): Promise<Probes> {
  let metrics: Metrics | undefined;
  const server = createServer((request, response) => {
    void answer(request.url?.split('?')[0], metrics)
      .catch(() => json(500, { error: 'The metrics could not be read.', code: 'failed' }))
      .then(({ status, type, body }) => response.writeHead(status, { 'content-type': type }).end(body));
  });
  const listenOn = (candidate: number) => once(server.listen(candidate, host), 'listening');
  await listenOn(port ?? DEFAULT_METRICS_PORT).catch((error: NodeJS.ErrnoException) => {
    if (error.code !== 'EADDRINUSE') throw error;
    if (port === undefined) return listenOn(0);
    throw new Error(`Port ${port} is in use. Choose another with --metrics-port.`);
  });
  return {
    url: `http://${host.includes(':') ? `[${host}]` : host}:${(server.address() as AddressInfo).port}`,
    show: (shown) => void (metrics = shown),
    async stop() {
      server.close().closeAllConnections();
    },
  };
}
