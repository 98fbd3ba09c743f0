import type { Notice, Notification } from '@notchwatch/surveillance';
import { label, linkTo, nameOf, oneLine } from './messages.ts';

const MOST_ITEMS = 15;
const LINE_LENGTH = 500;
/** Slack's limit for a header. */
const TITLE_LENGTH = 150;
/** Teams takes 28 KB, which this keeps to even as UTF-16. Slack has been seen to refuse blocks of over 13,000 characters. */
const MOST_BYTES = 12_000;

/** Where a chat would see the start of a mention, a link or a date function. A space of no width breaks each. */
const MARKUP = /(?<=@)(?=\S)|(?<=:)(?=\/\/)|(?<=\bwww)(?=\.)|(?<=\])(?=\()|(?<=\{)(?=\{)|(?<=<)(?=\/?at\b)/gi;

/** Users' text as one inert line, of at most `length` once it is escaped. */
function plain(text: string, length: number, escape = (character: string) => character): string {
  let line = '';
  for (const character of oneLine(text).replace(MARKUP, '\u200b')) {
    if (line.length + escape(character).length >= length) return `${line}…`;
    line += escape(character);
  }
  return line;
}

const lineOf = (notice: Notice): string => `${nameOf(notice)}, ${label(notice)}: ${notice.summary}`;

/** The most serious notices whose layout fits, and a line that counts the rest. */
function fitted(notices: readonly Notice[], layOut: (notice: Notice) => object) {
  const shown = notices.slice(0, MOST_ITEMS);
  // The title and the envelope take the last thousand bytes.
  while (Buffer.byteLength(JSON.stringify(shown.map(layOut))) > MOST_BYTES - 1000) shown.pop();
  const left = notices.length - shown.length;
  return { shown, more: left > 0 ? [`… and ${left} more.`] : [] };
}

/** Slack reads "<" as the start of a link or a mention, such as <!channel>. */
const SLACK_ESCAPES: Readonly<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '>': '&gt;' };
const forSlack = (text: string, length: number): string =>
  plain(text, length, (character) => SLACK_ESCAPES[character] ?? character);

/** Slack shows the blocks, and keeps `text` for notifications. Chats that only imitate it show `text`. */
export function slackMessage({ title, notices }: Notification, publicUrl?: string): object {
  const block = (type: string, text: string) => ({ type, text: { type: 'plain_text', text, emoji: false } });
  const links = (notice: Notice) => (publicUrl ? [`<${linkTo(publicUrl, notice)}|Open>`] : []);
  const line = (notice: Notice) => forSlack(lineOf(notice), LINE_LENGTH);
  const blocksOf = (notice: Notice) => [
    block('section', line(notice)),
    ...links(notice).map((text) => ({
      type: 'context',
      elements: [{ type: 'mrkdwn', text, verbatim: true }],
    })),
  ];
  const { shown, more } = fitted(notices, blocksOf);
  const heading = forSlack(title, TITLE_LENGTH);
  return {
    text: [heading, ...shown.map((notice) => ['•', line(notice), ...links(notice)].join(' ')), ...more].join(
      '\n',
    ),
    blocks: [
      block('header', heading),
      ...shown.flatMap(blocksOf),
      ...more.map((text) => block('section', text)),
    ],
    mrkdwn: false,
    unfurl_links: false,
    unfurl_media: false,
  };
}

/** An Adaptive Card. Its text is all in runs, which unlike text blocks are not read as Markdown. */
export function teamsMessage({ title, notices }: Notification, publicUrl?: string): object {
  const run = (text: string, style = {}) => ({ type: 'TextRun', text, ...style });
  const paragraph = (...inlines: object[]) => ({ type: 'RichTextBlock', inlines });
  function paragraphOf(notice: Notice) {
    const url = linkTo(publicUrl, notice);
    const link = url ? [run(' '), run('Open', { selectAction: { type: 'Action.OpenUrl', url } })] : [];
    return paragraph(run(plain(lineOf(notice), LINE_LENGTH)), ...link);
  }
  const { shown, more } = fitted(notices, paragraphOf);
  const content = {
    $schema: 'http://adaptivecards.io/schemas/adaptive-card.json',
    type: 'AdaptiveCard',
    version: '1.2',
    body: [
      paragraph(run(plain(title, TITLE_LENGTH), { weight: 'Bolder', size: 'Medium' })),
      ...shown.map(paragraphOf),
      ...more.map((text) => paragraph(run(text))),
    ],
  };
  return {
    type: 'message',
    attachments: [{ contentType: 'application/vnd.microsoft.card.adaptive', contentUrl: null, content }],
  };
}
