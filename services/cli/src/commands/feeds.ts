import { UsageError } from '@notchwatch/runtime/errors';
import { ALERT_KINDS, FEED_TOPICS, SEVERITIES } from '@notchwatch/surveillance';
import type { DeliveryJson, FeedJson } from '@notchwatch/workflow';
import type { Command } from 'commander';
import {
  listCommand,
  rowId,
  showAnswer,
  showList,
  subcommand,
  timeText,
  type ListFlags,
} from '../listing.ts';
import { choice, repeated } from '../options.ts';
import { tableOr } from '../print/table.ts';

interface AddFlags extends ListFlags {
  readonly webhook?: string;
  readonly slack?: string;
  readonly teams?: string;
  readonly mail?: string[];
  readonly topics?: string[];
  readonly minSeverity?: string;
  readonly kinds?: string[];
  readonly owner?: string[];
  readonly digest?: string[];
}

function routeText({ route: { topics, minSeverity, kinds, owners }, digestAt, paused }: FeedJson): string {
  return [
    paused && 'paused',
    topics.join(', '),
    minSeverity !== 'info' && `from ${minSeverity} up`,
    kinds.join(', '),
    owners.length > 0 && `owned by ${owners.join(', ')}`,
    digestAt.length > 0 && `digest at ${digestAt.join(', ')}`,
  ]
    .filter(Boolean)
    .join('; ');
}

const feedsTable = tableOr<FeedJson>('No feeds.', [
  { heading: 'Id', cell: ({ id }) => id, right: true },
  { heading: 'Name', cell: ({ name }) => name },
  { heading: 'Channel', cell: ({ channel }) => channel },
  { heading: 'To', cell: ({ target }) => target },
  { heading: 'Pending', cell: ({ pending }) => pending, right: true },
  { heading: 'Failed', cell: ({ failed }) => failed, right: true },
  { heading: 'Told of', cell: routeText },
]);

const feedText = (feed: FeedJson & { secret?: string }): string =>
  feedsTable([feed]) + (feed.secret ? `\n\nIts signing secret, shown this once: ${feed.secret}` : '');

const deliveriesTable = tableOr<DeliveryJson>('No deliveries.', [
  { heading: 'Id', cell: ({ id }) => id, right: true },
  { heading: 'Made', cell: ({ createdAt }) => timeText(createdAt) },
  { heading: 'Feed', cell: ({ feed }) => feed },
  { heading: 'Status', cell: ({ status }) => status },
  { heading: 'Tries', cell: ({ attempts }) => attempts, right: true },
  { heading: 'Title', cell: ({ title, error }) => (error ? `${title} [${error}]` : title) },
]);

const queuedText = ({ id }: DeliveryJson): string =>
  `Delivery ${id} is queued. "notchwatch deliveries" shows how it went.`;

function add([name]: [string], flags: AddFlags): Promise<void> {
  const { webhook, slack, teams, mail, topics, minSeverity, kinds, owner: owners, digest: digestAt } = flags;
  const [channel, another] = Object.entries({ webhook, slack, teams, mail }).flatMap(([kind, target]) =>
    target ? [kind] : [],
  );
  if (!channel || another) throw new UsageError('Give one of --webhook, --slack, --teams and --mail.');
  const feed = {
    name,
    channel,
    url: webhook ?? slack ?? teams,
    to: mail,
    route: { topics, minSeverity, kinds, owners },
    digestAt,
  };
  return showAnswer(flags, ['POST', '/feeds', feed], feedText);
}

export function feedsCommand(program: Command): void {
  const feeds = listCommand(program, 'feeds', 'List the webhooks and mailing lists, or add one').action(
    (flags: ListFlags) => showList(flags, '/feeds', {}, feedsTable),
  );
  subcommand(feeds, 'add <name>', 'Add a feed', add)
    .option('--webhook <url>', 'send signed JSON there')
    .option('--slack <url>', 'send Slack messages there')
    .option('--teams <url>', 'send Microsoft Teams cards there')
    .option('--mail <address>', 'send mail there; may be repeated', repeated)
    .addOption(choice('--topics <topics...>', 'what it is told of (default: alerts)', FEED_TOPICS))
    .addOption(choice('--min-severity <severity>', 'only alerts at least this serious', SEVERITIES))
    .addOption(choice('--kinds <kinds...>', 'only alerts of these kinds', ALERT_KINDS))
    .option('--owner <name>', "only this person's; may be repeated", repeated)
    .option(
      '--digest <time>',
      'gather everything until this time of day, such as 08:00; may be repeated',
      repeated,
    );
  subcommand(feeds, 'test <id>', 'Send a test message', ([id], flags) =>
    showAnswer(flags, ['POST', `/feeds/${rowId(id)}/test`], queuedText),
  );
  subcommand(feeds, 'pause <id>', 'Hold its deliveries', ([id], flags) =>
    showAnswer(flags, ['PATCH', `/feeds/${rowId(id)}`, { paused: true }], feedText),
  );
  subcommand(feeds, 'resume <id>', 'Send what was held, and go on', ([id], flags) =>
    showAnswer(flags, ['PATCH', `/feeds/${rowId(id)}`, { paused: false }], feedText),
  );
  subcommand(feeds, 'remove <id>', 'Remove a feed and its deliveries', ([id], flags) =>
    showAnswer<FeedJson>(flags, ['DELETE', `/feeds/${rowId(id)}`], ({ name }) => `Removed the feed ${name}.`),
  );

  const deliveries = listCommand(
    program,
    'deliveries',
    'List what the feeds have sent, or send something again',
  )
    .addOption(choice('--status <status>', 'only those in this state', ['pending', 'delivered', 'failed']))
    .option('--feed <id>', 'only those of this feed', rowId)
    .action((flags: ListFlags & { status?: string; feed?: string }) =>
      showList(flags, '/deliveries', { status: flags.status, feedId: flags.feed }, deliveriesTable),
    );
  subcommand(deliveries, 'resend <id>', 'Send a delivery again', ([id], flags) =>
    showAnswer(flags, ['POST', `/deliveries/${rowId(id)}/resend`], queuedText),
  );
}
