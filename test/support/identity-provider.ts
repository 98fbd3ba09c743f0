import { generateKeyPairSync } from 'node:crypto';
import type { RequestListener } from 'node:http';
import { text } from 'node:stream/consumers';
import Provider from 'oidc-provider';

export const CLIENT = { client_id: 'notchwatch', client_secret: 'a secret: with+marks' };

/** A real OpenID provider. Its page asks only for a subject, and `people` holds each subject's claims. */
export function openIdProvider(
  issuer: string,
  redirectUri: string,
  people: Record<string, object>,
): RequestListener {
  const key = generateKeyPairSync('rsa', { modulusLength: 2048 }).privateKey.export({ format: 'jwk' });
  const provider = new Provider(issuer, {
    clients: [{ ...CLIENT, redirect_uris: [redirectUri] }],
    jwks: { keys: [key] },
    cookies: { keys: ['for the tests alone'] },
    pkce: { required: () => true },
    claims: { profile: ['preferred_username', 'groups'], email: ['email'] },
    ttl: { AccessToken: 600, Grant: 600, IdToken: 600, Interaction: 600, Session: 600 },
    findAccount: (_, sub) => ({ accountId: sub, claims: () => ({ sub, ...people[sub] }) }),
    // Its own pages load a font from elsewhere.
    features: { devInteractions: { enabled: false } },
    renderError: (context, { error }) => void Object.assign(context, { body: error }),
  });
  const serve = provider.callback();
  return (request, response) => {
    if (!request.url?.startsWith('/interaction/')) return void serve(request, response);
    if (request.method === 'GET')
      return void response
        .setHeader('content-type', 'text/html')
        .end('<form method="post"><input name="who" aria-label="Subject"><button>Continue</button></form>');
    void text(request).then(async (form) => {
      const accountId = new URLSearchParams(form).get('who') ?? '';
      const grant = new provider.Grant({ accountId, clientId: CLIENT.client_id });
      grant.addOIDCScope('openid profile email');
      const granted = { login: { accountId }, consent: { grantId: await grant.save() } };
      await provider.interactionFinished(request, response, accountId ? granted : { error: 'access_denied' });
    });
  };
}
