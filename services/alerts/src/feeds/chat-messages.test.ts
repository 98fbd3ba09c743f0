import { notificationsOf, type Notice } from '@notchwatch/surveillance';
import { expect, test } from 'vitest';
import { slackMessage, teamsMessage } from './chat-messages.ts';
import { webhookMessage } from './messages.ts';

const CONSOLE = 'https://watch.example.test';
type Text = { text: string };

const noticesOf = (count: number, more: Partial<Notice> = {}): Notice[] =>
  Array.from({ length: count }, (_, position) => ({
    position,
    id: String(position),
    at: '2026-12-10T12:00:00.000Z',
    type: 'alert.opened',
    topic: 'alerts',
    actor: 'system',
    traceId: null,
    subjectId: 'F1',
    kind: 'scorecard-drift',
    severity: 'warning',
    summary: 'It fell.',
    ...more,
  }));
const told = (count: number, more?: Partial<Notice>) => notificationsOf(noticesOf(count, more), '')[0];
const wire = (message: object) => JSON.parse(JSON.stringify(message));

test('Slack gets a header, and each item as plain text with its link', () => {
  expect(wire(slackMessage(told(1), CONSOLE)).blocks).toMatchObject([
    { type: 'header', text: { type: 'plain_text', text: 'F1: warning scorecard-drift' } },
    { type: 'section', text: { type: 'plain_text', text: 'F1, warning scorecard-drift: It fell.' } },
    { type: 'context', elements: [{ type: 'mrkdwn', text: `<${CONSOLE}/subjects/F1|Open>` }] },
  ]);
});

test('Teams gets an Adaptive Card as the attachment of a message', () => {
  const open = { text: 'Open', selectAction: { type: 'Action.OpenUrl', url: `${CONSOLE}/subjects/F1` } };
  const body = [
    { type: 'RichTextBlock', inlines: [{ type: 'TextRun', text: 'F1: warning scorecard-drift' }] },
    { type: 'RichTextBlock', inlines: [{ text: 'F1, warning scorecard-drift: It fell.' }, {}, open] },
  ];
  expect(teamsMessage(told(1), CONSOLE)).toMatchObject({
    type: 'message',
    attachments: [
      { contentType: 'application/vnd.microsoft.card.adaptive', content: { type: 'AdaptiveCard', body } },
    ],
  });
});

test("users' text makes no mention and no link, and still reads the same", () => {
  const text = '<!here> @channel <at>Ann</at> [a](https://a.test) www.a.test {{DATE(2026-01-01T00:00:00Z)}}';
  const notification = told(1, { subjectName: text, summary: text });
  const [slack, teams] = [slackMessage, teamsMessage].map((format) =>
    JSON.stringify(format(notification)).replace(/"\$schema":"[^"]*"/, ''),
  );
  for (const message of [slack, teams])
    expect(message).not.toMatch(/@channel|<\/?at|\]\(|:\/\/|www\.|\{\{DATE/);
  expect(slack).not.toMatch(/[<>]/);
  expect(teams.replaceAll('\u200b', '')).toContain(text);
});

test.each(['x', '&', '"', '債', '😀'])(
  'long text of %s keeps to the limits, and what is left out is counted',
  (letter) => {
    const long = {
      subjectId: letter.repeat(100),
      subjectName: letter.repeat(250),
      summary: letter.repeat(4000),
    };
    const notification = told(40, long);
    const { blocks, text } = wire(slackMessage(notification, CONSOLE));
    const lengths: number[] = blocks.map(
      (block: { text?: Text; elements: Text[] }) => (block.text ?? block.elements[0]).text.length,
    );
    expect(lengths.length).toBeLessThanOrEqual(50);
    expect(lengths[0]).toBeLessThanOrEqual(150);
    expect(Math.max(...lengths)).toBeLessThanOrEqual(3000);
    expect(text.length).toBeLessThanOrEqual(40_000);
    // A header, two blocks for each item, and the count.
    expect(blocks.at(-1).text.text).toBe(`… and ${40 - (blocks.length - 2) / 2} more.`);

    const card = wire(teamsMessage(notification, CONSOLE));
    for (const encoding of ['utf8', 'utf16le'] as const)
      expect(Buffer.byteLength(JSON.stringify(card), encoding)).toBeLessThan(28_000);
    const { body } = card.attachments[0].content;
    expect(body.at(-1).inlines[0].text).toBe(`… and ${40 - (body.length - 2)} more.`);
    expect(Math.min(blocks.length, body.length)).toBeGreaterThan(3);
  },
);

test('webhooks are split at 1 MB, and no item is lost', () => {
  const long = { subjectId: '債'.repeat(200), summary: '債'.repeat(1000) };
  const notices = noticesOf(600, long).with(0, noticesOf(1, { summary: 'x'.repeat(2e6) })[0]);
  const parts = notificationsOf(notices, '');
  for (const part of parts)
    expect(Buffer.byteLength(JSON.stringify(webhookMessage(part, CONSOLE)))).toBeLessThan(1_000_000);
  expect(parts.flatMap((part) => part.notices.map(({ id }) => id))).toEqual(notices.map(({ id }) => id));
});
