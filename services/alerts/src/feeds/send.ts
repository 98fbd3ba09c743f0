import { httpRequest, readUpTo, retryAfterMs, type ProxySettings } from '@notchwatch/runtime';
import type { ClaimedDelivery, Recipients } from '@notchwatch/store';
import { Webhook } from 'standardwebhooks';
import { z } from 'zod';
import { slackMessage, teamsMessage } from './chat-messages.ts';
import { mailMessage, webhookMessage } from './messages.ts';

const TIMEOUT_MS = 10_000;
const GONE = 410;
const ANSWER_BYTES = 4096;
const CHAT_MESSAGES: Readonly<Record<string, typeof webhookMessage>> = {
  slack: slackMessage,
  teams: teamsMessage,
};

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
  /** The receiver has asked to be sent nothing for this long. */
  readonly holdSeconds?: number;
  readonly recipients?: Recipients;
}

/** A webhook may be a private address, so what it answers is never kept or shown, and only Teams' answer is read. */
async function statusOf({ ok, status, body }: Response, channel: string): Promise<number> {
  if (!ok || channel !== 'teams') {
    await body?.cancel().catch(() => {});
    return status;
  }
  // Its connectors answer 200 to a message that they drop, with the real status in the text.
  const { text } = await readUpTo(body, ANSWER_BYTES);
  return Number(/returned HTTP error ([45]\d\d)/i.exec(text)?.[1] ?? status);
}

async function post(
  { messageId, notification, channel, target, secret }: ClaimedDelivery,
  { publicUrl, proxies }: FeedSettings,
): Promise<Attempt> {
  const body = JSON.stringify((CHAT_MESSAGES[channel] ?? webhookMessage)(notification, publicUrl));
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
  const status = await statusOf(response, channel);
  if (status < 300) return { delivered: true };
  const redirect = status < 400 ? '; redirects are not followed' : '';
  const holdSeconds = Math.ceil(retryAfterMs(response) / 1000);
  const wait = holdSeconds > 0 ? `, and asked for a wait of ${holdSeconds} s` : '';
  return {
    delivered: false,
    error: `The receiver answered ${status}${wait}${redirect}.`,
    final: status === GONE,
    holdSeconds,
  };
}

const smtpReply = z.object({ responseCode: z.number().optional(), recipient: z.string().optional() });
const smtpFailure = smtpReply.extend({ rejectedErrors: z.array(smtpReply).optional() });

/** RFC 5321, 4.2.1: a 4xx reply is passing, and a 5xx reply is permanent. */
const isPermanent = ({ responseCode = 0 }: z.infer<typeof smtpReply>): boolean => responseCode >= 500;

/** A server answers for each recipient, so each is settled alone, and a retry goes only to those who are not. */
async function mail(delivery: ClaimedDelivery, settings: FeedSettings): Promise<Attempt> {
  const addresses = delivery.target.split(',');
  const recipients = { ...delivery.recipients };
  const those = (state?: Recipients[string]) => addresses.filter((address) => recipients[address] === state);
  const owed = those(undefined);
  let cause = '';
  try {
    const { rejectedErrors = [] } = owed.length > 0 ? await submit(delivery, owed, settings) : {};
    for (const address of owed) {
      const reply = replyFor(address, rejectedErrors);
      if (!reply || isPermanent(reply)) recipients[address] = reply ? 'refused' : 'accepted';
    }
    cause = rejectedErrors[0]?.response ?? '';
  } catch (error) {
    const { data: failure = {} } = smtpFailure.safeParse(error);
    for (const address of owed)
      if (isPermanent(replyFor(address, failure.rejectedErrors) ?? failure)) recipients[address] = 'refused';
    cause = causeOf(error);
  }
  const [refused, waiting] = [those('refused'), those(undefined)];
  const notes = [
    cause,
    refused.length > 0 && `The mail server refused ${refused.join(', ')}.`,
    waiting.length > 0 && `Not yet sent to ${waiting.join(', ')}.`,
  ];
  const final = waiting.length === 0;
  const error = notes.filter(Boolean).join(' — ') || undefined;
  return { delivered: final && those('accepted').length > 0, final, error, recipients };
}

const replyFor = (address: string, replies: readonly z.infer<typeof smtpReply>[] = []) =>
  replies.find(({ recipient }) => recipient?.toLowerCase() === address.toLowerCase());

async function submit(
  { messageId, notification, target }: ClaimedDelivery,
  to: string[],
  { smtpUrl, smtpFrom, publicUrl }: FeedSettings,
) {
  const { createTransport } = await import('nodemailer');
  const transport = createTransport({
    url: smtpUrl,
    connectionTimeout: TIMEOUT_MS,
    greetingTimeout: TIMEOUT_MS,
    socketTimeout: TIMEOUT_MS,
    dnsTimeout: TIMEOUT_MS,
  });
  try {
    const from = smtpFrom ?? 'notchwatch@localhost';
    return await transport.sendMail({
      from,
      to: target.split(','),
      envelope: { from, to },
      messageId: `<${messageId}@notchwatch>`,
      headers: { 'Auto-Submitted': 'auto-generated' },
      ...mailMessage(notification, publicUrl),
    });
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
export async function send(delivery: ClaimedDelivery, settings: FeedSettings): Promise<Attempt> {
  const attempt = await (delivery.channel === 'mail' ? mail : post)(delivery, settings).catch(
    (error: unknown) => ({ delivered: false, error: causeOf(error) }),
  );
  return { ...attempt, error: attempt.error?.replace(/\p{Cc}+/gu, ' ').slice(0, 500) };
}
