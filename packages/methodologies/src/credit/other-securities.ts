import {
  addMonths,
  areDistinct,
  compareText,
  distinctionsOf,
  isEvent,
  nameKey,
  securityKeys,
  type RatingChange,
  type RecordedEvent,
} from '@notchwatch/events';
import { LOWEST_INVESTMENT_GRADE } from '@notchwatch/ratings';
import { groupBy, sumOf } from '../core/arithmetic.ts';
import type { Warning } from '../core/assessment.ts';
import { listOf } from '../core/format.ts';
import type { CreditBook } from './credit-book.ts';
import { areKeptApart, type Entry } from './obligor-groups.ts';
import { isHeld, type Obligor } from './obligor-register.ts';
import { isDefault, preferredOpinion, sourceName, type Opinion } from './opinion.ts';
import type { NamedNow } from './named-now.ts';
import { OWN_CLASSES } from './party-falls.ts';
import { NEWS_MONTHS } from './possible-matches.ts';

const WARNINGS = {
  default: { concern: 'significant-change', opening: 'A default' },
  news: { concern: 'data-quality', opening: 'Bad news' },
  downgrade: { concern: 'data-quality', opening: 'A lower rating' },
} as const;

/** The held obligor that a security's issuer is or, failing that, each that its name could mean. */
function issuersOf(change: RatingChange, { register }: CreditBook): Obligor[] {
  const naming = register.groups.ratedBy(change);
  const group = register.groupOf(naming);
  const mayBe = (entry: Entry) =>
    isHeld(entry.group) &&
    !areKeptApart(group, entry.group) &&
    !areDistinct(distinctionsOf(entry.naming), distinctionsOf({ ...change, name: change.issuer }));
  const groups = isHeld(group)
    ? [group]
    : register.groups
        .entriesUnder(nameKey(naming.name))
        .flatMap((entry) => (mayBe(entry) ? entry.group : []));
  return [...new Set(groups)].map((one) => register.obligorOf(one));
}

/** A split between agencies is no news, so another agency's rating must be below all of the holding's. */
function isBelowHolding({ source, bestNotch }: Opinion, own: readonly Opinion[]): boolean {
  const same = preferredOpinion(own, [source]);
  const compared = same?.source === source ? [same] : own;
  return compared.length > 0 && compared.every(({ notch }) => bestNotch > notch);
}

/**
 * A change on one security rates no other. But where a party's other security has defaulted, or its senior one has
 * fallen below the holding or gone on watch, and the agency has said nothing of the party since, someone must look.
 */
export function otherSecurityWarnings(
  parties: NamedNow,
  shared: readonly RecordedEvent[],
  credit: CreditBook,
): Warning[] {
  const changes = shared.filter(isEvent('rating.changed')).filter(({ data }) => data.securityId);
  if (changes.length === 0) return [];
  const named = parties.all();
  const held = new Set(named.flatMap(({ mention }) => securityKeys(mention)));
  // A tranche, or guaranteed or covered paper, does not rest on its issuer's other debts.
  const direct = named.filter(
    ({ mention }) => !['structured', 'guaranteed', 'covered'].includes(mention.ratedAs ?? ''),
  );
  const byObligor = groupBy(direct, ({ mention }) => credit.obligor(mention));

  function newsFor(obligor: Obligor, change: RatingChange, bearsOnIssuer: boolean) {
    const mentions = byObligor.get(obligor);
    if (!mentions) return [];
    const own = mentions.flatMap(({ mention, printedOn }) => credit.ratings(mention, { printedOn }).opinions);
    const since =
      mentions.map(({ mention, printedOn }) => credit.namedSince(mention, printedOn)).sort()[0] ?? '';
    const isSenior = OWN_CLASSES.includes(change.ratingClass ?? 'senior-unsecured');
    const security = { name: change.issuer, securityId: change.securityId };
    const { opinions } = credit.ratings(security, { printedOn: since, classes: [] });

    return opinions.flatMap((opinion) => {
      const { source, symbol, bestNotch, watch = 'positive', date, withdrawnOn } = opinion;
      const used = preferredOpinion(own, [source]) ?? preferredOpinion(own, []);
      const isLower = bestNotch > Math.max(used?.notch ?? 0, LOWEST_INVESTMENT_GRADE);
      const isWatched = watch !== 'positive' && used?.watch === undefined;
      const stands = isSenior && !withdrawnOn;
      const isBad = isDefault(opinion) ? isLower : stands && (isLower || isWatched);
      const hasSlipped = bearsOnIssuer && stands && isBelowHolding(opinion, own);
      const isAnswered = credit
        .announcements(obligor)
        .some((said) => said.date >= date && (said.source === source || said.source === 'analyst'));
      if (!(isBad || hasSlipped) || isAnswered || date < addMonths(since, -NEWS_MONTHS)) return [];
      const news = `${symbol}${watch === 'positive' ? '' : ` on ${watch} watch`}`;
      const text = `${obligor.name} (${change.securityId}: ${news} on ${date}, ${sourceName(source)})`;
      const kind: keyof typeof WARNINGS = isDefault(opinion) ? 'default' : isBad ? 'news' : 'downgrade';
      return [{ text, mentions, kind, bestNotch }];
    });
  }

  const found = [...groupBy(changes, ({ data }) => securityKeys(data)[0])].flatMap(([key, events]) => {
    const change = events.at(-1)?.data;
    if (!key || !change || held.has(key)) return [];
    const bearsOnIssuer = events.some(({ data }) => data.bearsOnIssuer);
    return issuersOf(change, credit).flatMap((obligor) => newsFor(obligor, change, bearsOnIssuer));
  });
  return [...groupBy(found, ({ kind }) => kind)].map(([kind, some]) => {
    const byIssuer = groupBy(
      some.toSorted((a, b) => b.bestNotch - a.bestNotch || compareText(a.text, b.text)),
      ({ mentions }) => mentions,
    );
    // An agency cuts all of an issuer's bonds at once, so the lowest speaks for them.
    const listed = kind === 'downgrade' ? [...byIssuer.values()].flatMap((all) => all.slice(0, 1)) : some;
    return {
      code: `other-security-${kind}`,
      concern: WARNINGS[kind].concern,
      extent: sumOf([...byIssuer.keys()].flat(), ({ mention }) => mention.share ?? 0),
      message: `${WARNINGS[kind].opening} of a security that is not known to be held is not applied to its issuer: ${listOf(listed.map(({ text }) => text).sort())}. Load the issuer's own rating, or give the holding its identifier.`,
    };
  });
}
