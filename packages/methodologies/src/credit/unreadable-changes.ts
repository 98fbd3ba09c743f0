import { addMonths, isEvent, securityKeys, type RecordedEvent } from '@notchwatch/events';
import { agencyName } from '@notchwatch/ratings';
import { groupBy } from '../core/arithmetic.ts';
import type { Warning } from '../core/assessment.ts';
import { listOf } from '../core/format.ts';
import type { CreditBook } from './credit-book.ts';
import type { NamedNow } from './named-now.ts';
import { OWN_CLASSES } from './party-falls.ts';
import { NEWS_MONTHS } from './possible-matches.ts';
import { isRated, isWithdrawal, statementOf } from './statements.ts';

/**
 * A change to a symbol on no known scale is not used, and may be a mistyped downgrade. So it is told for each party
 * or security that is held, until its source or an analyst gives a rating that can be read.
 */
export function unreadableChangeWarnings(
  named: NamedNow,
  shared: readonly RecordedEvent[],
  credit: CreditBook,
): Warning[] {
  const changes = shared
    .filter(isEvent('rating.changed'))
    .filter(({ data }) => data.securityId || OWN_CLASSES.includes(data.ratingClass ?? 'senior-unsecured'))
    .map(({ data, effectiveDate }) => ({ data, ...statementOf(data, 'change', effectiveDate) }));
  type Change = (typeof changes)[number];
  const unreadable = changes.filter(({ rating }) => rating?.status === 'unknown-scale');
  if (unreadable.length === 0) return [];

  const aboutOf = ({ data }: Change) =>
    data.securityId ? securityKeys(data)[0] : credit.obligor(credit.register.groups.ratedBy(data)).key;
  const readable = groupBy(
    changes.filter((change) => isRated(change) || isWithdrawal(change)),
    aboutOf,
  );
  const held = new Map(
    named
      .all()
      .flatMap((one) =>
        [credit.obligor(one.mention).key, ...securityKeys(one.mention)].map((key) => [key, one] as const),
      ),
  );
  const found = unreadable.flatMap((change) => {
    const { data, date, source = 'unattributed' } = change;
    const about = aboutOf(change);
    const party = about && held.get(about);
    if (!party || date < addMonths(credit.namedSince(party.mention, party.printedOn), -NEWS_MONTHS))
      return [];
    const answers = (later: Change) =>
      later.date >= date &&
      (source === 'unattributed' || later.source === source || later.source === 'analyst');
    if (readable.get(about)?.some(answers)) return [];
    const by = data.agency ? ` by ${agencyName(data.agency)}` : '';
    return [`${party.mention.name} ("${data.rating}"${by} on ${date})`];
  });
  if (found.length === 0) return [];
  const listed = [...new Set(found)].sort();
  return [
    {
      code: 'unreadable-rating-change',
      concern: 'data-quality',
      extent: listed.length,
      message: `A rating change is on no known scale and is not used, so any earlier rating stands: ${listOf(listed, 20)}. It may be a mistyped downgrade. Record the right rating, or retract the change.`,
    },
  ];
}
