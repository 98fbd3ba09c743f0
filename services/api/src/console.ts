import { existsSync } from 'node:fs';
import { join } from 'node:path';
import fastifyStatic from '@fastify/static';
import type { Api } from './context.ts';

/** The build puts the console beside the bundle. Run from source, there is none. */
const FOLDER = join(import.meta.dirname, 'console');

/** The console's files, and its page at every other address that a browser opens outside the API. */
export async function serveConsole(server: Api): Promise<void> {
  if (!existsSync(join(FOLDER, 'index.html'))) return;
  await server.register(fastifyStatic, { root: FOLDER, serve: false });
  const options = { config: { access: 'public' }, schema: { hide: true } } as const;

  // An asset's name holds a hash of its content.
  server.get<{ Params: { file: string } }>('/assets/:file', options, ({ params }, reply) =>
    reply.sendFile(encodeURIComponent(params.file), join(FOLDER, 'assets'), {
      immutable: true,
      maxAge: '1y',
    }),
  );
  server.get('/icon.svg', options, (_, reply) => reply.sendFile('icon.svg'));
  server.get('/*', options, ({ url, headers }, reply) => {
    const opened = url === '/' || (!url.startsWith('/api/') && headers.accept?.includes('text/html'));
    // Its size, and in an image its date, are the same in every release, so neither can show that a copy is current.
    return opened ? reply.sendFile('index.html', { etag: false, lastModified: false }) : reply.callNotFound();
  });
}
