import { addDays } from '@notchwatch/events';
import { seeded, type StreamEvent } from '../distributed/fault-stream.ts';
import { event, report, rerated } from '../support/events.ts';

/**
 * The stream has three rounds, and tells each fund at most one thing in each. The sender lets the book catch up between
 * rounds, so neither the order of arrival nor the coalescing of rescores can change any alert's history.
 */
export const ROUNDS = [0, 1, 2] as const;
const DAYS = 25;
/** Funds that share a largest holding, and so a story. */
const FAMILY = 4;
const MOST_FUNDS = 2000;
const SMALL_HOLDINGS = 8;
/** Names that funds hold are numbered below this. */
const UNHELD_FROM = 100_000;

const SYLLABLES = 'ba ke di fo gu ha je ki lo mu na pe ri so tu va we xi yo zu'.split(' ');

/** An invented word for each number. Names with a word in common would be reported as possible matches. */
function wordFor(number: number): string {
  // The factor is prime to 20^6, so no two numbers share a word, and neighbours look unlike.
  let rest = (number * 7_654_321 + 1) % 20 ** 6;
  let word = '';
  for (let place = 0; place < 6; place++, rest = Math.floor(rest / 20)) word += SYLLABLES[rest % 20];
  return word.charAt(0).toUpperCase() + word.slice(1);
}

type Content = ReturnType<typeof event>;

interface Family {
  readonly bank: string;
  readonly day: (number: number) => string;
  /** An event for each of its funds. */
  readonly each: (type: string, date: string, data?: object) => Content[];
  /** A report for each of its funds, with the bank printed at this rating. */
  readonly reports: (date: string, rating: string) => Content[];
}

interface Story {
  readonly firstReportOn?: number;
  readonly news: (family: Family) => [Content[], Content[]];
  readonly outcome: string;
  /** The kinds of alert that stand at the end. */
  readonly kinds: readonly string[];
}

// A fund is rated AA(fp), and holds a fifth in its bank and the rest at AA, which scores 0.328.
// With the bank at BBB it scores 0.2 × 2.153 + 0.8 × 0.328 = 0.69, which is A(fp). At BB (18.246) it scores 3.91, or BBB(fp).
const STORIES: readonly Story[] = [
  {
    news: ({ bank, day }) => [[rerated(day(10), bank, 'BBB')], [rerated(day(20), bank, 'BB')]],
    outcome: 'BBB(fp)',
    kinds: ['monitor-placement', 'party-deterioration', 'scorecard-drift'],
  },
  {
    news: ({ bank, day }) => [[rerated(day(10), bank, 'BBB')], [rerated(day(20), bank, 'AA')]],
    outcome: 'AA(fp)',
    kinds: [],
  },
  {
    news: ({ bank, day }) => [[rerated(day(10), bank, 'AA', 'negative')], [rerated(day(20), bank, 'BBB')]],
    outcome: 'A(fp)',
    kinds: ['party-deterioration', 'scorecard-drift'],
  },
  {
    news: ({ each, day }) => [
      each('redemptions.restricted', day(10), { kind: 'gate' }),
      each('redemptions.restored', day(20)),
    ],
    outcome: 'AA(fp)',
    kinds: ['redemption-gate'],
  },
  {
    news: ({ reports, day }) => [reports(day(10), 'BBB'), reports(day(20), 'BB')],
    outcome: 'BBB(fp)',
    // The score more than doubles from one report to the next, which is a significant change.
    kinds: ['monitor-placement', 'party-deterioration', 'scorecard-drift', 'significant-change'],
  },
  { firstReportOn: -75, news: () => [[], []], outcome: 'AA(fp)', kinds: ['late-report'] },
  {
    news: ({ bank, day, reports }) => [[rerated(day(10), bank, 'AA')], reports(day(20), 'AA')],
    outcome: 'AA(fp)',
    kinds: [],
  },
];

/** Events that travel together: one Kafka message, or part of one request. */
export type Message = readonly StreamEvent[];

export interface Expected {
  readonly subjectId: string;
  readonly outcome: string;
  readonly kinds: readonly string[];
}

function fundsOf(count: number, day: Family['day'], below: (bound: number) => number) {
  const rounds: Content[][][] = [[], [], []];
  const expected: Expected[] = [];
  for (let number = 0; number < count / FAMILY; number++) {
    const { firstReportOn = 0, news, outcome, kinds } = STORIES[number % STORIES.length];
    const bank = `${wordFor(number)} Bank`;
    const funds = Array.from({ length: FAMILY }, (_, nth) => ({
      subjectId: `F${number * FAMILY + nth}`,
      others: MOST_FUNDS + below(count),
    }));
    const reports: Family['reports'] = (date, rating) =>
      funds.map(({ subjectId, others }) =>
        report(subjectId, date, [
          [bank, rating, 200],
          ...Array.from(
            { length: SMALL_HOLDINGS },
            (_, nth) => [`${wordFor(others + nth)} Power`, 'AA', 100] as const,
          ),
        ]),
      );
    const each: Family['each'] = (type, date, data) =>
      funds.map(({ subjectId }) => event(type, date, { subjectId, ...data }));

    // A registration and its first report are stored together, or the fund would be seen with no data in between.
    const first = reports(day(firstReportOn), 'AA');
    for (const [nth, { subjectId }] of funds.entries()) {
      const name = `${wordFor(UNHELD_FROM / 2 + number * FAMILY + nth)} Fund`;
      const data = { subjectId, name, methodology: 'jcr-fund', assignedRating: 'AA(fp)' };
      rounds[0].push([event('subject.registered', day(firstReportOn - 1), data), first[nth]]);
      expected.push({ subjectId, outcome, kinds });
    }
    for (const [round, contents] of news({ bank, day, each, reports }).entries())
      rounds[round + 1].push(...contents.map((content) => [content]));
  }
  return { rounds, expected };
}

export function shuffled<Item>(items: readonly Item[], below: (bound: number) => number): Item[] {
  return items
    .map((item) => ({ item, place: below(1_000_000_000) }))
    .sort((a, b) => a.place - b.place)
    .map(({ item }) => item);
}

export const LEAST_EVENTS = 3000;

/** Exactly `events` events. Those that are not about the funds are rating changes on names that nobody holds. */
export function streamOf(events: number, seed: number, today: string) {
  const below = seeded(seed);
  const day = (number: number) => addDays(today, number - DAYS - 1);
  const funds = Math.min(Math.floor(events / 100 / FAMILY) * FAMILY, MOST_FUNDS);
  const { rounds, expected } = fundsOf(funds, day, below);
  const aboutFunds = rounds.flat(2);
  const unheld = events - aboutFunds.length;
  const names = Math.ceil(unheld / DAYS);

  /** A message has one name's change for every day, so that the feed never looks as if it had stopped. */
  function changesOf(name: number): Content[] {
    // No held name begins with an O. One that began like a held name would have its holders rescored, in case it is a match.
    const issuer = `O${wordFor(UNHELD_FROM + name).toLowerCase()} Works`;
    const ratings = ['AA', 'A+', 'A', 'A-', 'BBB', 'BB'];
    return Array.from({ length: Math.min(DAYS, unheld - name * DAYS) }, (_, nth) =>
      rerated(day(DAYS - nth), issuer, ratings[(name + nth * (1 + (seed % 5))) % ratings.length]),
    );
  }

  // A million events are made as they are sent. Only their order is kept.
  const plans = ROUNDS.map((round) =>
    shuffled<Content[] | number>(
      [
        ...rounds[round],
        ...Array.from({ length: names }, (_, name) => name).filter((name) => name % 3 === round),
      ],
      below,
    ),
  );
  // A batch costs much the same whatever its size, since it wakes every service.
  const batchSize = Math.min(events / 40, 5000);

  return {
    events,
    expected,
    mix: {
      unheld,
      ...Object.fromEntries(
        [...new Set(aboutFunds.map(({ type }) => type))].map((type) => [
          type,
          aboutFunds.filter((content) => content.type === type).length,
        ]),
      ),
    },
    /** The same batches on each call. */
    *batches(round: number): Generator<Message[]> {
      let [batch, size]: [Message[], number] = [[], 0];
      for (const [place, plan] of plans[round].entries()) {
        const contents = typeof plan === 'number' ? changesOf(plan) : plan;
        batch.push(contents.map((content, nth) => ({ ...content, id: `e${round}-${place}-${nth}` })));
        if ((size += contents.length) < batchSize) continue;
        yield batch;
        [batch, size] = [[], 0];
      }
      if (batch.length > 0) yield batch;
    },
  };
}
export type Stream = ReturnType<typeof streamOf>;
