import {
  CodedError,
  describeError,
  httpRequest,
  readUpTo,
  UsageError,
  type OidcSettings,
  type ProxySettings,
} from '@notchwatch/runtime';
import { hashOfSecret } from '@notchwatch/store';
import type { ProvidedPerson } from '@notchwatch/workflow';
import * as oidc from 'openid-client';

const TIMEOUT_MS = 10_000;
const ANSWER_BYTES = 2 ** 20;

/** The provider is down or overloaded, which says nothing of the settings or the person. */
class Unavailable extends Error {}

const isUnavailable = (error: unknown): boolean =>
  error instanceof Unavailable || (error instanceof Error && isUnavailable(error.cause));

const fetchThrough =
  (proxies: ProxySettings | undefined): oidc.CustomFetch =>
  async (url, { method, headers, body }) => {
    try {
      const signal = AbortSignal.timeout(TIMEOUT_MS);
      const form = body instanceof URLSearchParams ? body.toString() : undefined;
      const answer = await httpRequest(url, { method, headers, body: form, signal, proxies });
      const { text, whole } = await readUpTo(answer.body, ANSWER_BYTES);
      const { status } = answer;
      if (status === 429 || status >= 500) throw new Error(`it answered ${status}`);
      if (!whole) throw new Error('its answer is over 1 MiB');
      return new Response(text || null, { status, headers: [...answer.headers] });
    } catch (cause) {
      throw new Unavailable(`${new URL(url).host} is not available`, { cause });
    }
  };

/** The library wraps each cause, and hangs whole answers and claims on the last. Only sentences are taken. */
function reasonOf(error: unknown): string {
  if (error instanceof Unavailable || !(error instanceof Error)) return describeError(error);
  if (error instanceof oidc.ResponseBodyError || error instanceof oidc.AuthorizationResponseError)
    return [error.error, error.error_description].filter(Boolean).join(': ').slice(0, 300);
  if (error instanceof oidc.WWWAuthenticateChallengeError)
    return error.cause[0]?.parameters.error ?? `it answered ${error.status}`;
  if (error.cause instanceof Response) return `${error.message} (${error.cause.status})`;
  return error.cause instanceof Error ? reasonOf(error.cause) : error.message;
}

/** By its whole name, which may hold dots, or else by its path, such as realm_access.roles. */
function claimIn(claims: object, name: string): unknown {
  const inside = (value: unknown, key: string): unknown =>
    typeof value === 'object' && value !== null ? Reflect.get(value, key) : undefined;
  return inside(claims, name) ?? name.split('.').reduce(inside, claims);
}

const textsIn = (value: unknown): string[] => [value].flat().filter((item) => typeof item === 'string');

/** All three come from a secret that only the browser holds, so any replica can finish what another began. */
const checksOf = (secret: string) => ({
  expectedState: hashOfSecret(`state:${secret}`),
  expectedNonce: hashOfSecret(`nonce:${secret}`),
  pkceCodeVerifier: hashOfSecret(`verifier:${secret}`),
});

/** The company's OpenID provider, by the authorization code flow. */
export function identityProvider(settings: OidcSettings, proxies?: ProxySettings) {
  const { clientId, clientSecret, clientAuth, redirectUri, scopes, nameClaim, groupsClaim } = settings;
  const issuer = new URL(settings.issuer);
  const authenticate = clientAuth === 'post' ? oidc.ClientSecretPost : oidc.ClientSecretBasic;
  let discovered: oidc.Configuration | undefined;

  const discover = async () =>
    (discovered ??= await oidc.discovery(
      issuer,
      clientId,
      undefined,
      clientSecret ? authenticate(clientSecret) : oidc.None(),
      {
        [oidc.customFetch]: fetchThrough(proxies),
        // The settings allow plain HTTP on loopback alone.
        execute: [
          oidc.enableNonRepudiationChecks,
          ...(issuer.protocol === 'http:' ? [oidc.allowInsecureRequests] : []),
        ],
      },
    ));

  function refuse(error: unknown): never {
    throw isUnavailable(error) || !discovered
      ? new CodedError('source-unavailable', `The sign-in provider cannot be used: ${reasonOf(error)}.`)
      : new CodedError('sign-in-refused', `Single sign-on did not succeed (${reasonOf(error)}).`);
  }

  async function begin(secret: string): Promise<string> {
    const { expectedState, expectedNonce, pkceCodeVerifier } = checksOf(secret);
    return oidc.buildAuthorizationUrl(await discover(), {
      redirect_uri: redirectUri,
      scope: scopes.join(' '),
      state: expectedState,
      nonce: expectedNonce,
      code_challenge: await oidc.calculatePKCECodeChallenge(pkceCodeVerifier),
      code_challenge_method: 'S256',
    }).href;
  }

  async function finish(secret: string, query: string): Promise<ProvidedPerson> {
    const provider = await discover();
    // Built from the settings, since behind a proxy the request's own scheme and host are not the browser's.
    const returned = Object.assign(new URL(redirectUri), { search: query });
    const tokens = await oidc.authorizationCodeGrant(provider, returned, checksOf(secret));
    const signed = tokens.claims();
    if (!signed) throw new Error('there is no ID token');
    const lacking = [nameClaim, groupsClaim].some((name) => claimIn(signed, name) === undefined);
    const asked =
      lacking && provider.serverMetadata().userinfo_endpoint
        ? await oidc.fetchUserInfo(provider, tokens.access_token, signed.sub)
        : {};
    const claim = (name: string) => claimIn(signed, name) ?? claimIn(asked, name);
    return {
      issuer: signed.iss,
      subject: signed.sub,
      names: [nameClaim, 'email', 'name'].flatMap((name) => textsIn(claim(name))),
      groups: claim(groupsClaim) === undefined ? undefined : textsIn(claim(groupsClaim)),
    };
  }

  return {
    /** Throws if the issuer is wrong. Returns the cause if the provider is merely out of reach. */
    async check(): Promise<string | undefined> {
      try {
        await discover();
        return undefined;
      } catch (error) {
        if (isUnavailable(error)) return reasonOf(error);
        throw new UsageError(
          `NOTCHWATCH_OIDC_ISSUER: ${issuer.href} is not an OpenID issuer: ${reasonOf(error)}`,
        );
      }
    },
    /** Where to send the browser that holds the secret. */
    begin: (secret: string) => begin(secret).catch(refuse),
    /** Checks what the browser came back with, and says who it is. */
    finish: (secret: string, query: string) => finish(secret, query).catch(refuse),
  };
}
