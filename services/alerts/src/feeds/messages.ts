import { printable } from '@notchwatch/events';
import { html, labelOf, type Notice, type Notification } from '@notchwatch/surveillance';

export const oneLine = (text: string): string => printable(text.replace(/\s+/g, ' '));
export const nameOf = ({ subjectName, subjectId }: Notice): string =>
  subjectName && subjectName !== subjectId ? `${subjectName} (${subjectId})` : subjectId;

/** An alert in a digest may have been dealt with since. */
export const label = (notice: Notice): string =>
  labelOf(notice) + (notice.status && notice.status !== 'open' ? `, now ${notice.status}` : '');

export const linkTo = (publicUrl: string | undefined, { subjectId }: Notice): string | undefined =>
  publicUrl && `${publicUrl.replace(/\/+$/, '')}/subjects/${encodeURIComponent(subjectId)}`;

/** The Standard Webhooks envelope. */
export function webhookMessage({ title, createdAt, notices }: Notification, publicUrl?: string): object {
  const items = notices.map((notice) => ({ ...notice, url: linkTo(publicUrl, notice) }));
  return { type: notices.length > 0 ? 'notification' : 'test', timestamp: createdAt, data: { title, items } };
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
