import helmet from '@fastify/helmet';
import type { Api } from './context.ts';

const OWN = ["'self'"];
const NONE = ["'none'"];

/** For everything served: nothing inline, nothing from elsewhere, and no framing. */
export async function addSecurityHeaders(server: Api): Promise<void> {
  await server.register(helmet, {
    contentSecurityPolicy: {
      useDefaults: false,
      directives: {
        defaultSrc: NONE,
        scriptSrc: OWN,
        styleSrc: OWN,
        imgSrc: [...OWN, 'data:'],
        fontSrc: OWN,
        connectSrc: OWN,
        formAction: OWN,
        baseUri: NONE,
        frameAncestors: NONE,
      },
    },
    frameguard: { action: 'deny' },
    // TLS ends at a proxy, whose owner knows what else is under the domain.
    strictTransportSecurity: false,
  });
}
