import { printable } from '@notchwatch/events';
import { html, labelOf, type Notice, type Notification } from '@notchwatch/surveillance';

const SLACK_LINES = 15;
const SLACK_LINE_LENGTH = 500;

const oneLine = (text: string): string => printable(text.replace(/\s+/g, ' '));
const nameOf = ({ subjectName, subjectId }: Notice): string =>
  subjectName && subjectName !== subjectId ? `${subjectName} (${subjectId})` : subjectId;

/** An alert in a digest may have been dealt with since. */
const label = (notice: Notice): string =>
  labelOf(notice) + (notice.status && notice.status !== 'open' ? `, now ${notice.status}` : '');

const linkTo = (publicUrl: string | undefined, { subjectId }: Notice): string | undefined =>
  publicUrl && `${publicUrl.replace(/\/+$/, '')}/subjects/${encodeURIComponent(subjectId)}`;

/** The Standard Webhooks envelope. */
export function webhookMessage({ title, createdAt, notices }: Notification, publicUrl?: string): object {
  const items = notices.map((notice) => ({ ...notice, url: linkTo(publicUrl, notice) }));
  return { type: notices.length > 0 ? 'notification' : 'test', timestamp: createdAt, data: { title, items } };
}

/** Slack reads "<" as the start of a link or a mention, such as <!channel>. */
const slackText = (text: string): string =>
  oneLine(text).replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');

export function slackMessage({ title, notices }: Notification, publicUrl?: string): object {
  const lines = notices.slice(0, SLACK_LINES).map((notice) => {
    const characters = Array.from(`${nameOf(notice)}, ${label(notice)}: ${notice.summary}`);
    const line =
      characters.slice(0, SLACK_LINE_LENGTH).join('') + (characters.length > SLACK_LINE_LENGTH ? '…' : '');
    const link = linkTo(publicUrl, notice);
    return `• ${slackText(line)}${link ? ` <${link}|Open>` : ''}`;
  });
  const more = notices.length > SLACK_LINES ? [`… and ${notices.length - SLACK_LINES} more.`] : [];
  return { text: [slackText(title), ...lines, ...more].join('\n'), mrkdwn: false, unfurl_links: false };
}

export function mailMessage({ title, notices }: Notification, publicUrl?: string) {
  const paragraphs = notices.map((notice) =>
    [`${oneLine(nameOf(notice))}: ${label(notice)}`, notice.summary, linkTo(publicUrl, notice)]
      .filter(Boolean)
      .join('\n'),
  );
  const blocks = notices.map((notice) => {
    const link = linkTo(publicUrl, notice);
    const name = link ? html`<a href="${link}">${nameOf(notice)}</a>` : nameOf(notice);
    return html`<p><b>${name}</b>: ${label(notice)}<br />${notice.summary}</p>`;
  });
  return {
    subject: `[notchwatch] ${oneLine(title)}`,
    text: printable(`${[oneLine(title), ...paragraphs].join('\n\n')}\n`),
    html: html`<h3>${title}</h3>
      ${blocks}`.toString(),
  };
}
