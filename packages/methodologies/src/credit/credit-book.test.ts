import {
  recordInMemory,
  byEffect,
  type DomainEvent,
  type Mention,
  type RatingClass,
} from '@notchwatch/events';
import { describe, expect, it } from 'vitest';
import { AS_OF, event, LATER, rated } from '../funds/fixtures.ts';
import { CreditBook, type Shocks } from './credit-book.ts';
import { preferredOpinion } from './opinion.ts';

const EARLIER = '2026-05-01';
const LEI = '5493001KJTIIGC8Y1R12';
const bookOf = (mentions: Mention[], events: DomainEvent[] = [], shocks?: Shocks) =>
  new CreditBook(mentions, recordInMemory(events).sort(byEffect), shocks);
const registered = (data: object, date = AS_OF) => event('obligor.registered', date, data);

function ratingsOf(
  printed: string[],
  events: DomainEvent[],
  classes?: RatingClass[],
  shocks?: Shocks,
): string[] {
  const alder = { name: 'Alder', securityId: 'BOND-1', ratings: printed.map((rating) => ({ rating })) };
  const { opinions } = bookOf([alder], events, shocks).ratings(alder, { printedOn: AS_OF, classes });
  return opinions.map(({ source, notch, watch, withdrawnOn }) =>
    [source, notch, withdrawnOn ? 'withdrawn' : watch].join(' ').trim(),
  );
}

describe('ratings in force', () => {
  const watch = (more = {}) => rated('Alder', undefined, { watch: 'negative', ...more });

  it.each<[string, string[], DomainEvent[], string[]]>([
    ['a later change supersedes the report', ['Aa1'], [rated('Alder', 'A1')], ['moodys 5']],
    ["so does one on the report's date", ['Aa1'], [rated('Alder', 'A1', {}, AS_OF)], ['moodys 5']],
    [
      'an earlier change stands over a better print',
      ['Aa1'],
      [rated('Alder', 'A1', {}, EARLIER)],
      ['moodys 5'],
    ],
    ['a lower print replaces it', ['A2'], [rated('Alder', 'A1', {}, EARLIER)], ['moodys 6']],
    ['"NR" in a report supersedes nothing', ['NR'], [rated('Alder', 'A1', {}, EARLIER)], ['moodys 5']],
    [
      "an unknown agency's grade changes nothing",
      ['AA'],
      [rated('Alder', 'BB', { agency: 'CRISIL' })],
      ['unattributed 3'],
    ],
    [
      'but its default is a default',
      ['AA'],
      [rated('Alder', 'CRISIL D', { agency: 'CRISIL' })],
      ['unattributed 22'],
    ],
    ['agencies stand side by side', ['Aa1'], [rated('Alder', 'A', { agency: 'S&P' })], ['moodys 2', 'sp 6']],
    ['any agency supersedes plain letters', ['AA'], [rated('Alder', 'A', { agency: 'JCR' })], ['jcr 6']],
    [
      'a withdrawal leaves the last rating on record',
      ['Aa1'],
      [rated('Alder', 'WR', { agency: "Moody's" })],
      ['moodys 2 withdrawn'],
    ],
    [
      "a withdrawal with no agency named ends Moody's rating too",
      ['Aa1'],
      [rated('Alder', 'WR')],
      ['moodys 2 withdrawn'],
    ],
    [
      'a new rating stands over a withdrawal that day',
      [],
      [rated('Alder', 'A1'), rated('Alder', 'WR', { agency: "Moody's" })],
      ['moodys 5'],
    ],
    ['a watch alone keeps the rating', ['Aa1'], [watch({ agency: "Moody's" })], ['moodys 2 negative']],
    ["a watch with no agency reaches Moody's", ['Aa1'], [watch()], ['moodys 2 negative']],
    ['an affirmation ends a watch', ['Aa1 *-'], [rated('Alder', 'Aa1')], ['moodys 2']],
    [
      'a report that repeats a rating keeps its watch',
      ['Aa1'],
      [rated('Alder', 'Aa1 *-', {}, EARLIER)],
      ['moodys 2 negative'],
    ],
    [
      'so it does when only the watch was announced',
      ['Aa1'],
      [rated('Alder', undefined, { watch: 'negative' }, EARLIER)],
      ['moodys 2 negative'],
    ],
    [
      'a short-term downgrade overrules a long-term rating that cannot hold',
      ['Aa1'],
      [rated('Alder', 'P-2')],
      ['moodys 8'],
    ],
    [
      'a subordinated rating stays apart',
      ['Aa1'],
      [rated('Alder', 'Baa1', { ratingClass: 'subordinated' })],
      ['moodys 2'],
    ],
    [
      'a change on the security reaches it',
      ['Aa1'],
      [rated('Alder', 'A2', { securityId: 'BOND-1' })],
      ['moodys 6'],
    ],
    [
      'a change on another security does not',
      ['Aa1'],
      [rated('Alder', 'A2', { securityId: 'BOND-2' })],
      ['moodys 2'],
    ],
    [
      'an unknown agency changes nothing',
      ['AA'],
      [rated('Alder', 'B', { agency: 'Acme Ratings' })],
      ['unattributed 3'],
    ],
  ])('%s', (_, printed, events, expected) => {
    expect(ratingsOf(printed, events)).toEqual(expected);
    expect(ratingsOf(printed, events.toReversed())).toEqual(expected);
  });

  it('takes the first class that is rated, and none for a security on its own basis', () => {
    const events = [rated('Alder', 'A1'), rated('Alder', 'Aa2', { ratingClass: 'deposit' })];
    expect(ratingsOf([], events, ['deposit', 'senior-unsecured'])).toEqual(['moodys 3']);
    expect(ratingsOf([], events, ['counterparty-rating', 'senior-unsecured'])).toEqual(['moodys 5']);
    expect(ratingsOf(['Aaa'], events, [])).toEqual(['moodys 1']);
  });

  it('shocks one obligor and not another with the same printed rating', () => {
    const mentions = ['Alder', 'Birch'].map((name) => ({ name, ratings: [{ rating: 'A1 *-' }] }));
    const book = bookOf(mentions, [], new Map([['name:alder', 2]]));
    expect(mentions.map((mention) => book.ratings(mention, { printedOn: AS_OF }).opinions[0])).toMatchObject([
      { notch: 7, shock: 2, watch: undefined },
      { notch: 5, shock: 0, watch: 'negative' },
    ]);
  });

  it('shows a watch from an agency whose rating is not known, until that agency speaks again', () => {
    const watchOf = (...events: DomainEvent[]) =>
      bookOf([], events).ratings({ name: 'Alder' }, { printedOn: AS_OF }).watch;
    expect(watchOf(watch({ agency: 'Fitch' }))).toBe('negative');
    expect(
      watchOf(watch({ agency: 'Fitch' }), rated('Alder', 'A', { agency: 'Fitch' }, '2026-08-01')),
    ).toBeUndefined();
  });

  it('dates the US sovereign, and lets a change override it', () => {
    const notches = (date: string, ...events: DomainEvent[]) =>
      bookOf([], events)
        .sovereign('US', date)
        .opinions.map(({ notch }) => notch);
    expect(['2011-01-01', '2012-01-01', '2024-01-01', AS_OF].map((date) => notches(date))).toEqual([
      [1, 1, 1],
      [1, 1, 2],
      [2, 1, 2],
      [2, 2, 2],
    ]);
    expect(notches(AS_OF, rated('United States of America', 'Aa3'))).toEqual([2, 4, 2]);
  });

  it('prefers the named sources, and then the lowest long-term rating', () => {
    const ratings = [{ rating: 'AA', agency: 'JCR' }, { rating: 'A1' }, { rating: 'F2' }];
    const { opinions } = bookOf([]).ratings({ name: 'Alder', ratings }, { printedOn: AS_OF });
    expect([preferredOpinion(opinions, ['jcr'])?.symbol, preferredOpinion(opinions, ['ri'])?.symbol]).toEqual(
      ['AA', 'A1'],
    );
  });
});

describe('obligors', () => {
  const same = (a: Mention, b: Mention, ...events: DomainEvent[]) => {
    const book = bookOf([a, b], events);
    return book.obligor(a).key === book.obligor(b).key;
  };
  const [alder, birch] = [{ name: 'Alder' }, { name: 'Birch' }];

  it('are one by name, identifier, alias or claimed CUSIP prefix', () => {
    expect(same(alder, { name: 'ALDER, INC.' })).toBe(true);
    expect(same({ ...alder, lei: LEI }, { ...birch, lei: LEI })).toBe(true);
    expect(same(alder, birch, registered({ ...alder, aliases: ['Birch'] }))).toBe(true);
    expect(
      same(alder, { ...birch, securityId: '037833100' }, registered({ ...alder, cusipPrefixes: ['037833'] })),
    ).toBe(true);
  });

  it('stay apart on a likeness, a placeholder, an unclaimed prefix or a removed alias', () => {
    expect(same(alder, { name: 'Alder Trust' })).toBe(false);
    expect(same({ ...alder, obligorId: 'N/A', cik: '0' }, { ...birch, obligorId: 'N/A', cik: '0' })).toBe(
      false,
    );
    expect(same({ ...alder, securityId: '037833100' }, { ...birch, securityId: '037833100' })).toBe(false);
    expect(
      same(
        alder,
        birch,
        registered({ ...alder, aliases: ['Birch'] }),
        registered({ ...alder, removedAliases: ['Birch'] }, LATER),
      ),
    ).toBe(false);
  });

  it('belong to the top of their family, which the register decides over the report', () => {
    const printed = [{ ...alder, parent: 'Birch' }];
    const familyOf = (...events: DomainEvent[]) => bookOf(printed, events).obligor(alder).familyName;
    expect(familyOf(registered({ ...birch, parent: 'Cedar' }))).toBe('Cedar');
    expect(familyOf(registered({ ...alder, parent: null }))).toBe('Alder');
  });

  it('are one family when their parents form a ring', () => {
    const book = bookOf([
      { ...alder, parent: 'Birch' },
      { ...birch, parent: 'Alder' },
    ]);
    expect(book.obligor(birch).familyKey).toBe(book.obligor(alder).familyKey);
  });
});
