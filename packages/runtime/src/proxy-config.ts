import { z } from 'zod';
import { isInNetwork, isNetwork, namesHost, splitList } from './networks.ts';

/** The proxies that outgoing requests go through, by the scheme of the address that is asked for. */
export interface ProxySettings {
  readonly http?: string;
  readonly https?: string;
  /** The hosts that are reached directly. */
  readonly except: readonly string[];
}

function isProxyUrl(text: string): boolean {
  try {
    const { protocol, username, password } = new URL(text);
    decodeURIComponent(username + password);
    // A SOCKS proxy may be there for other programs, so it fails only a request that would need it.
    return namesHost(text) && /^(https?|socks\w*):$/.test(protocol);
  } catch {
    return false;
  }
}

const proxyUrl = z
  .string()
  .transform((text) => (text.includes(':/') ? text : `http://${text}`))
  .refine(isProxyUrl, 'must be a URL such as http://user:password@proxy:3128')
  .optional();

export const proxyEnvironment = z.object({
  HTTP_PROXY: proxyUrl,
  http_proxy: proxyUrl,
  HTTPS_PROXY: proxyUrl,
  https_proxy: proxyUrl,
  NO_PROXY: z.string().optional(),
  no_proxy: z.string().optional(),
});

/** Lower case wins, as in curl. */
export const proxySettingsOf = (env: z.output<typeof proxyEnvironment>): ProxySettings => ({
  http: env.http_proxy ?? env.HTTP_PROXY,
  https: env.https_proxy ?? env.HTTPS_PROXY,
  except: splitList((env.no_proxy ?? env.NO_PROXY ?? '').toLowerCase()),
});

const bare = (host: string): string => host.replace(/^\[|\]$|\.$/g, '');

function isExcepted({ hostname, port, protocol }: URL, entry: string): boolean {
  if (entry === '*') return true;
  const withPort = isNetwork(entry) ? null : /^(.+):(\d+)$/.exec(entry);
  if (withPort && withPort[2] !== (port || (protocol === 'https:' ? '443' : '80'))) return false;
  const [host, pattern] = [bare(hostname), bare(withPort?.[1] ?? entry)];
  if (isNetwork(pattern)) return isInNetwork(host, pattern);
  return `.${host}`.endsWith(`.${pattern.replace(/^\*?\./, '')}`);
}

/** Undefined for an address that is reached directly. */
export function proxyFor(url: URL, proxies?: ProxySettings): string | undefined {
  if (proxies?.except.some((entry) => isExcepted(url, entry))) return undefined;
  return url.protocol === 'https:' ? proxies?.https : proxies?.http;
}
