import {
  addMonths,
  compareNames,
  compareShortNames,
  compareText,
  nameKey,
  RATING_CLASSES,
  type Naming,
} from '@notchwatch/events';
import { LOWEST_INVESTMENT_GRADE } from '@notchwatch/ratings';
import { settle, sumOf } from '../core/arithmetic.ts';
import type { Warning } from '../core/assessment.ts';
import { listOf } from '../core/format.ts';
import type { CreditBook } from './credit-book.ts';
import type { PossibleMatch } from './identity-schemas.ts';
import type { Entry } from './obligor-groups.ts';
import type { Obligor } from './obligor-register.ts';
import { isDefault, preferredOpinion, sourceName } from './opinion.ts';
import type { Named, NamedNow } from './named-now.ts';
import { OWN_CLASSES } from './party-falls.ts';
import { proposalsIn, type Proposal } from './proposals.ts';
import { inOrder } from './statements.ts';

/** A downgrade or a watch from this long before the subject first named the party is still news to it (assumed). */
export const NEWS_MONTHS = 12;

type News = Pick<PossibleMatch, 'source' | 'rating' | 'notch' | 'watch' | 'date'>;

/** The worst that stands of `rated` and that the holding does not show: a default, a downgrade or a watch. */
function badNews(rated: Obligor, named: readonly Named[], credit: CreditBook): News | undefined {
  const own = named.flatMap(({ mention, printedOn }) => credit.ratings(mention, { printedOn }).opinions);
  const since = named.map(({ mention, printedOn }) => credit.namedSince(mention, printedOn)).sort()[0] ?? '';
  const recently = addMonths(since, -NEWS_MONTHS);
  const announcements = credit.announcements(rated);

  const news = RATING_CLASSES.flatMap((ratingClass): News[] => {
    const last = announcements
      .filter((said) => said.ratingClass === ratingClass)
      .sort(inOrder)
      .at(-1);
    if (!last) return [];
    const { opinions, watch } = credit.ratings(rated, { printedOn: since, classes: [ratingClass] });
    const counts = OWN_CLASSES.includes(ratingClass);
    const found = opinions.flatMap((opinion): News[] => {
      const { source, symbol, bestNotch: notch, move, withdrawnOn, date } = opinion;
      const used = preferredOpinion(own, [source]);
      const isRecent = date >= recently;
      const isLower = used
        ? notch > used.notch && (isRecent || notch > LOWEST_INVESTMENT_GRADE)
        : notch > LOWEST_INVESTMENT_GRADE || (isRecent && move === 'fell');
      const isWatched = isRecent && opinion.watch !== undefined && opinion.watch !== 'positive';
      const hasFallen = isRecent && move === 'fell' && !(used && used.notch >= notch && used.date >= date);
      const isBad = isDefault(opinion) || (counts && (isLower || isWatched || hasFallen));
      if (!isBad || (withdrawnOn && withdrawnOn < recently)) return [];
      return [{ source: sourceName(source), rating: symbol, notch, watch: opinion.watch, date }];
    });
    const isWatched = counts && watch && watch !== 'positive' && last.date >= recently;
    return found.length === 0 && isWatched
      ? [{ source: sourceName(last.source ?? 'unattributed'), watch, date: last.date }]
      : found;
  });
  return news.sort((a, b) => (b.notch ?? 0) - (a.notch ?? 0) || compareText(b.date, a.date))[0];
}

/** Where an agency rates both names, it takes them for two companies. That says nothing of a name that was cut off. */
function areRatedApart({ kind }: Proposal, held: Obligor, rated: Obligor, credit: CreditBook): boolean {
  const sources = new Set(credit.announcements(held).map(({ source }) => source));
  const mayBeTwo = kind === 'finance-arm' || kind === 'added-words';
  return mayBeTwo && credit.announcements(rated).every(({ source }) => sources.has(source));
}

/** Bad news that reached none of the subject's parties, and may be about one. Worst first. */
export function possibleMatches(named: NamedNow, credit: CreditBook): PossibleMatch[] {
  const proposals = proposalsIn(credit.register);
  const matches = proposals.flatMap((proposal): PossibleMatch[] => {
    const { held, other, kind, evidence } = proposal;
    const [obligor, rated] = [credit.register.obligorOf(held.group), credit.register.obligorOf(other.group)];
    const mentions = named.all(obligor);
    // A parent's fall has an alert of its own.
    if (
      mentions.length === 0 ||
      credit.parents(obligor).includes(rated) ||
      areRatedApart(proposal, obligor, rated, credit)
    )
      return [];
    const news = badNews(rated, mentions, credit);
    const share = settle(sumOf(mentions, ({ mention }) => mention.share ?? 0)) || undefined;
    return news
      ? [{ key: obligor.key, held: held.naming, rated: other.naming, kind, evidence, share, ...news }]
      : [];
  });
  const order = ({ key, rated }: PossibleMatch) => `${key} ${rated.name} ${rated.lei}`;
  return matches.sort((a, b) => (b.notch ?? 0) - (a.notch ?? 0) || compareText(order(a), order(b)));
}

export function describeMatch({ held, rated, evidence, source, rating, watch, date }: PossibleMatch): string {
  const news = [rating && `rated ${rating}`, watch && `put on ${watch} watch`].filter(Boolean).join(' and ');
  return `${rated.name} was ${news} on ${date} (${source}). That is not applied to ${held.name}, which may be the same obligor: ${evidence}.`;
}

const areAlike = (a: Naming, b: Naming): boolean => {
  const start = ({ name }: Naming) =>
    nameKey(name)
      .replaceAll(' ', '')
      .slice(0, 'name:'.length + 4);
  return (
    start(a) === start(b) || (compareNames(a.name, b.name) ?? compareShortNames(a.name, b.name)) !== undefined
  );
};

/** Names that have nothing in common but an LEI are one obligor. Filers do print the wrong one, so it is said. */
function unlikeNames({ register: { groups } }: CreditBook): string[] {
  const withLei = groups.entries.filter(({ isHeld, keys }) => isHeld && keys.length > 1);
  const leis = new Set(withLei.flatMap(({ keys }) => keys.filter((key) => key.startsWith('lei:'))));
  return [...leis].sort().flatMap((key) => {
    const entries = groups.entriesUnder(key).toSorted((a, b) => compareText(a.naming.name, b.naming.name));
    const used = entries.filter(({ isReference }) => !isReference);
    const [first] = used;
    if (!first) return [];
    const isUnlike = ({ naming, group }: Entry) => group === first.group && !areAlike(naming, first.naming);
    // An entity's names at GLEIF may be unlike each other, so it is enough to be like one of them.
    const record = groups.leis.descriptions.get(key.slice('lei:'.length));
    const legal = record ? [record.name, ...(record.otherNames ?? [])] : [];
    const isKnown = legal.some((name) => areAlike({ name }, first.naming));
    const other = used.find(isUnlike) ?? (record && !isKnown ? entries.find(isUnlike) : undefined);
    return other ? [`${first.naming.name} and ${other.naming.name} (${key.slice('lei:'.length)})`] : [];
  });
}

export function identityWarnings(matches: readonly PossibleMatch[], credit: CreditBook): Warning[] {
  const unlike = unlikeNames(credit);
  const message = `These unlike names share an LEI, and count as one obligor until they are split: ${listOf(unlike, 20)}.`;
  return [
    ...matches.slice(0, 20).map((match) => ({ code: 'possible-match', message: describeMatch(match) })),
    ...(unlike.length > 0 ? [{ code: 'one-lei-two-names', message }] : []),
  ];
}
