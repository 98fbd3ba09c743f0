import { httpRequest, type ProxySettings } from '@notchwatch/runtime';
import type { ClaimedDelivery } from '@notchwatch/store';
import { Webhook } from 'standardwebhooks';
import { mailMessage, slackMessage, webhookMessage } from './messages.ts';

const TIMEOUT_MS = 10_000;
const GONE = 410;

export interface FeedSettings {
  /** Where people reach the console. With none, notifications hold no links. */
  readonly publicUrl?: string;
  readonly proxies?: ProxySettings;
  readonly smtpUrl?: string;
  readonly smtpFrom?: string;
}

export interface Attempt {
  readonly delivered: boolean;
  readonly error?: string;
  /** The receiver has said that trying again is of no use. */
  readonly final?: boolean;
}

async function post(
  { messageId, notification, channel, target, secret }: ClaimedDelivery,
  { publicUrl, proxies }: FeedSettings,
): Promise<Attempt> {
  const body = JSON.stringify((channel === 'slack' ? slackMessage : webhookMessage)(notification, publicUrl));
  // The receiver compares this with its own clock to refuse replays, so each attempt is signed afresh.
  const now = new Date();
  const response = await httpRequest(target, {
    method: 'POST',
    body,
    headers: {
      'content-type': 'application/json',
      'webhook-id': messageId,
      'webhook-timestamp': String(Math.floor(now.getTime() / 1000)),
      ...(secret && { 'webhook-signature': new Webhook(secret).sign(messageId, now, body) }),
    },
    proxies,
    signal: AbortSignal.timeout(TIMEOUT_MS),
  });
  await response.body?.cancel().catch(() => {});
  if (response.ok) return { delivered: true };
  const redirect = response.status < 400 ? '; redirects are not followed' : '';
  return {
    delivered: false,
    error: `The receiver answered ${response.status}${redirect}.`,
    final: response.status === GONE,
  };
}

async function mail(
  { messageId, notification, target }: ClaimedDelivery,
  { smtpUrl, smtpFrom, publicUrl }: FeedSettings,
): Promise<Attempt> {
  const { createTransport } = await import('nodemailer');
  const transport = createTransport({
    url: smtpUrl,
    connectionTimeout: TIMEOUT_MS,
    greetingTimeout: TIMEOUT_MS,
    socketTimeout: TIMEOUT_MS,
    dnsTimeout: TIMEOUT_MS,
  });
  try {
    const { rejected } = await transport.sendMail({
      from: smtpFrom ?? 'notchwatch@localhost',
      to: target.split(','),
      messageId: `<${messageId}@notchwatch>`,
      headers: { 'Auto-Submitted': 'auto-generated' },
      ...mailMessage(notification, publicUrl),
    });
    return {
      delivered: true,
      error: rejected.length > 0 ? `The mail server refused ${rejected.join(', ')}.` : undefined,
    };
  } finally {
    transport.close();
  }
}

function causeOf(error: unknown): string {
  if (error instanceof AggregateError && error.errors.length > 0) return causeOf(error.errors[0]);
  if (!(error instanceof Error)) return String(error);
  if (error.name === 'TimeoutError') return `No answer came in ${TIMEOUT_MS / 1000} seconds.`;
  return error.cause ? causeOf(error.cause) : error.message;
}

/** One attempt. A failure is an answer, and is never thrown. */
export const send = (delivery: ClaimedDelivery, settings: FeedSettings): Promise<Attempt> =>
  (delivery.channel === 'mail' ? mail : post)(delivery, settings).catch((error: unknown) => ({
    delivered: false,
    error: causeOf(error)
      .replace(/\p{Cc}+/gu, ' ')
      .slice(0, 500),
  }));
