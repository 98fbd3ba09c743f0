import { addMonths, isEvent, securityKeys, type RecordedEvent } from '@notchwatch/events';
import { LOWEST_INVESTMENT_GRADE } from '@notchwatch/ratings';
import { groupBy, sumOf } from '../core/arithmetic.ts';
import type { Warning } from '../core/assessment.ts';
import { listOf } from '../core/format.ts';
import type { CreditBook } from './credit-book.ts';
import { isDefault, preferredOpinion, sourceName } from './opinion.ts';
import { OWN_CLASSES, type Named } from './party-falls.ts';
import { NEWS_MONTHS } from './possible-matches.ts';

/**
 * A change on one security rates no other. But where a party's other security has defaulted, or its senior one has
 * fallen below investment grade or gone on watch, and the agency has said nothing of the party since, someone must look.
 */
export function otherSecurityWarnings(
  named: readonly Named[],
  shared: readonly RecordedEvent[],
  credit: CreditBook,
): Warning[] {
  const changes = shared.filter(isEvent('rating.changed')).filter(({ data }) => data.securityId);
  if (changes.length === 0) return [];
  const held = new Set(named.flatMap(({ mention }) => securityKeys(mention)));
  // A tranche, or guaranteed or covered paper, does not rest on its issuer's other debts.
  const direct = named.filter(
    ({ mention }) => !['structured', 'guaranteed', 'covered'].includes(mention.ratedAs ?? ''),
  );
  const byObligor = groupBy(direct, ({ mention }) => credit.obligor(mention));

  const found = [...groupBy(changes, ({ data }) => securityKeys(data)[0])].flatMap(([key, events]) => {
    const change = events.at(-1)?.data;
    if (!key || !change || held.has(key)) return [];
    const security = { ...change, name: change.issuer };
    const obligor = credit.obligor(security);
    const mentions = byObligor.get(obligor);
    if (!mentions) return [];
    const own = mentions.flatMap(({ mention, printedOn }) => credit.ratings(mention, { printedOn }).opinions);
    const since =
      mentions.map(({ mention, printedOn }) => credit.namedSince(mention, printedOn)).sort()[0] ?? '';
    const isSenior = OWN_CLASSES.includes(change.ratingClass ?? 'senior-unsecured');
    const { opinions } = credit.ratings(security, { printedOn: since, classes: [] });

    return opinions.flatMap((opinion) => {
      const { source, symbol, bestNotch, watch = 'positive', date, withdrawnOn } = opinion;
      const used = preferredOpinion(own, [source]) ?? preferredOpinion(own, []);
      const isLower = bestNotch > Math.max(used?.notch ?? 0, LOWEST_INVESTMENT_GRADE);
      const isWatched = watch !== 'positive' && used?.watch === undefined;
      const isBad = isDefault(opinion) ? isLower : isSenior && !withdrawnOn && (isLower || isWatched);
      const isAnswered = credit
        .announcements(obligor)
        .some((said) => said.date >= date && (said.source === source || said.source === 'analyst'));
      if (!isBad || isAnswered || date < addMonths(since, -NEWS_MONTHS)) return [];
      const news = `${symbol}${watch === 'positive' ? '' : ` on ${watch} watch`}`;
      const text = `${obligor.name} (${change.securityId}: ${news} on ${date}, ${sourceName(source)})`;
      return [{ text, mentions, inDefault: isDefault(opinion) }];
    });
  });
  return [...groupBy(found, ({ inDefault }) => inDefault)].map(([inDefault, some]) => ({
    code: inDefault ? 'other-security-default' : 'other-security-news',
    concern: inDefault ? 'significant-change' : 'data-quality',
    extent: sumOf(
      [...new Set(some.flatMap(({ mentions }) => mentions))],
      ({ mention }) => mention.share ?? 0,
    ),
    message: `${inDefault ? 'A default' : 'Bad news'} of a security that is not known to be held is not applied to its issuer: ${listOf(some.map(({ text }) => text).sort())}. Load the issuer's own rating, or give the holding its identifier.`,
  }));
}
