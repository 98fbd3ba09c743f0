import { once } from 'node:events';
import { createServer, request as forward, type IncomingMessage } from 'node:http';
import { connect, type AddressInfo } from 'node:net';
import { pipeline, type Duplex } from 'node:stream';

/** A company's outgoing proxy, which reaches only loopback. With a login, it refuses whoever lacks it. */
export async function forwardProxy(login?: string) {
  const asked: string[] = [];
  const tunnels: Duplex[] = [];
  function admits({ method, url, headers }: IncomingMessage): boolean {
    asked.push(`${method} ${url}`);
    return !login || headers['proxy-authorization'] === `Basic ${btoa(login)}`;
  }
  const server = createServer((request, response) => {
    if (!admits(request)) return void response.writeHead(407).end();
    const { port, pathname, search } = new URL(request.url ?? '');
    const { method, headers } = request;
    const onward = forward({ host: '127.0.0.1', port, path: pathname + search, method, headers }, (answer) =>
      pipeline(answer, response.writeHead(answer.statusCode ?? 502, answer.headers), () => {}),
    );
    request.pipe(onward.on('error', () => response.destroy()));
  }).on('connect', (request, socket) => {
    tunnels.push(socket);
    if (!admits(request)) return void socket.end('HTTP/1.1 407 Proxy Authentication Required\r\n\r\n');
    socket.write('HTTP/1.1 200 OK\r\n\r\n');
    pipeline(socket, connect(Number(request.url?.split(':').at(-1)), '127.0.0.1'), socket, () => {});
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `http://${login ? `${login}@` : ''}127.0.0.1:${(server.address() as AddressInfo).port}`,
    /** Such as "POST http://127.0.0.1:8000/hook" and "CONNECT 127.0.0.1:8443". */
    asked,
    stop() {
      for (const tunnel of tunnels) tunnel.destroy();
      return new Promise<void>((closed) => server.close(() => closed()).closeAllConnections());
    },
  };
}
