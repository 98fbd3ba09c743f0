import { once } from 'node:events';
import { createServer, type IncomingHttpHeaders, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { simpleParser, type ParsedMail } from 'mailparser';
import { SMTPServer } from 'smtp-server';

/** An HTTP receiver on loopback. It can go down and come back on the same port. */
export async function webhookReceiver() {
  const received: { path: string; headers: IncomingHttpHeaders; body: string }[] = [];
  const answers = new Map<string, number | ((response: ServerResponse) => void)>();
  const server = createServer((request, response) => {
    void text(request).then((body) => {
      const path = request.url ?? '';
      received.push({ path, headers: request.headers, body });
      const answer = answers.get(path) ?? 204;
      if (typeof answer === 'function') answer(response);
      else response.writeHead(answer, { location: '/elsewhere' }).end();
    });
  });
  const up = (port: number) => once(server.listen(port, '127.0.0.1'), 'listening');
  await up(0);
  const { port } = server.address() as AddressInfo;
  return {
    url: `http://127.0.0.1:${port}`,
    /** The status to answer with, or what writes the answer, by path. */
    answers,
    at: (path: string) => received.filter((request) => request.path === path),
    up: () => up(port),
    down: () => new Promise<void>((closed) => server.close(() => closed()).closeAllConnections()),
  };
}

/** An SMTP server on loopback. It can go down and come back on the same port. */
export async function mailReceiver() {
  const received: { to: string[]; mail: ParsedMail }[] = [];
  const replies = new Map<string, number[]>();
  function refusal(step: string) {
    const responseCode = replies.get(step)?.shift();
    return responseCode ? Object.assign(new Error('Not this one'), { responseCode }) : undefined;
  }
  let server: SMTPServer;
  async function up(port: number) {
    server = new SMTPServer({
      authOptional: true,
      disabledCommands: ['STARTTLS'],
      disableReverseLookup: true,
      closeTimeout: 100,
      onRcptTo: ({ address }, _, done) => done(refusal(address)),
      onData(stream, { envelope }, done) {
        void simpleParser(stream).then((mail) => {
          const refused = refusal('DATA');
          if (!refused) received.push({ to: envelope.rcptTo.map(({ address }) => address), mail });
          done(refused);
        });
      },
    });
    await once(server.listen(port, '127.0.0.1'), 'listening');
    return (server.server.address() as AddressInfo).port;
  }
  const port = await up(0);
  return {
    url: `smtp://127.0.0.1:${port}`,
    /** The codes with which to refuse an address, or DATA, the next few times. */
    replies,
    to: (address: string) => received.filter(({ to }) => to.includes(address)).map(({ mail }) => mail),
    up: () => up(port),
    down: () => new Promise<void>((closed) => server.close(closed)),
  };
}
