import type { IncomingMessage } from 'node:http';
import type { Socket } from 'node:net';
import type { Api } from './context.ts';

const SWEEP_MS = 50;

/**
 * Lets the server close as soon as its requests are answered. Left alone, it would wait more than a minute for a
 * connection that a browser opened ahead of need, or that fell idle only after the closing began.
 */
export function closePromptly(api: Api): void {
  const { server } = api;
  const unused = new Set<Socket>();
  server.on('connection', (socket) => unused.add(socket.once('close', () => unused.delete(socket))));
  server.on('request', ({ socket }: IncomingMessage) => unused.delete(socket));
  api.addHook('preClose', async () => {
    if (!server.listening) return;
    const sweep = setInterval(() => {
      for (const socket of unused) socket.destroy();
      server.closeIdleConnections();
    }, SWEEP_MS).unref();
    server.once('close', () => clearInterval(sweep));
  });
}
