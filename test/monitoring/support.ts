import { once } from 'node:events';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';
import { onTestFinished } from 'vitest';
import { webhookReceiver } from '../workflow/receivers.ts';

/** A port on loopback that passes connections on to `target`. With none, or once frozen, it takes them and says nothing. */
export async function relay(target?: URL) {
  const sockets: Socket[] = [];
  let frozen = !target;
  const server = createServer((socket) => {
    sockets.push(socket.on('error', () => {}));
    if (frozen || !target) return;
    const onward = connect(Number(target.port), target.hostname).on('error', () => {});
    sockets.push(onward);
    socket.pipe(onward).pipe(socket);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => {
    for (const socket of sockets) socket.destroy();
    server.close();
  });
  return {
    address: `127.0.0.1:${(server.address() as AddressInfo).port}`,
    freeze() {
      frozen = true;
      for (const socket of sockets) socket.unpipe().pause();
    },
  };
}

/** An outside monitor, and the settings that send it a heartbeat each second. */
export async function monitor() {
  const receiver = await webhookReceiver();
  onTestFinished(() => receiver.down());
  return {
    receiver,
    beats: () => receiver.at('/secret-path').length,
    env: {
      NOTCHWATCH_HEARTBEAT_URL: `${receiver.url.replace('//', '//desk:pass%40word@')}/secret-path`,
      NOTCHWATCH_CANARY_SECONDS: '1',
    },
  };
}
