import type { RatingChange } from '@notchwatch/events';
import { parseSource } from '@notchwatch/ratings';
import { listSome, quote } from '../findings.ts';
import { isOffScale, ratingsIn } from '../holdings/printed-ratings.ts';
import { realId } from '../holdings/security-ids.ts';
import { defineTable } from '../table/table-kind.ts';
import { isNoWatch, ratingClassOf, termOf, watchOf } from './rating-classes.ts';

const text = (...synonyms: string[]) => ({ type: 'text', synonyms }) as const;

export const ratingChangesTable = defineTable({
  name: 'rating-changes',
  // prettier-ignore
  columns: {
    date: { type: 'date', fallback: 'asOf', synonyms: ['effective date', 'action date', 'rating date', 'rating action date', 'announcement date', 'as of', 'as of date', '日付', '発表日', '公表日', '格付日', '変更日'] },
    agency: text('rating agency', 'agency name', 'source', 'nrsro', '格付機関', '格付会社'),
    issuer: { ...text('issuer name', 'obligor', 'obligor name', 'entity', 'entity name', 'company', 'company name', 'name', '発行体', '発行体名', '会社名'), required: true },
    rating: text('new rating', 'current rating', 'curr rtg', 'rating to', 'to', 'credit rating', 'long term rating', '新格付', '変更後', '格付', '格付け'),
    watch: text('watch status', 'credit watch', 'rating watch', 'watchlist', 'review', 'monitor', 'ウォッチ', 'モニター', 'クレジット・モニター'),
    rating_class: text('class', 'rating type', 'debt class', 'seniority', '格付種類', '格付対象'),
    term: text('rating term'),
    security_id: text('cusip', 'isin'),
    cusip_prefix: text('cusip6', 'issuer cusip'),
    obligor_id: text('issuer id'),
    lei: text('issuer lei'),
    cik: text(),
  },
  needsOneOf: [['rating'], ['date', 'agency', 'watch']],
  onBadRow: 'refuse-row',
  build(table) {
    const offScale = new Set<string>();
    for (const row of table.rows) {
      const watch = watchOf(row.watch);
      if (row.watch !== undefined && !watch && !isNoWatch(row.watch)) {
        table.error(
          `${quote(row.watch)} is not a watch; use positive, negative or developing, or leave it empty`,
          row,
          'watch',
        );
        continue;
      }
      const ratingClass = row.rating_class === undefined ? undefined : ratingClassOf(row.rating_class);
      if (row.rating_class !== undefined && !ratingClass)
        table.warn(
          `${quote(row.rating_class)} is not a known class, so this rating is kept apart as "other"`,
          row,
          'rating_class',
        );
      const change: RatingChange = {
        issuer: row.issuer,
        agency: row.agency && (parseSource(row.agency) ?? row.agency),
        rating: row.rating,
        watch,
        term: termOf(`${row.term ?? ''} ${row.rating_class ?? ''}`),
        ratingClass: row.rating_class === undefined ? undefined : (ratingClass ?? 'other'),
        securityId: realId(row.security_id),
        cusipPrefix: row.cusip_prefix?.toUpperCase().padStart(6, '0'),
        obligorId: row.obligor_id,
        lei: row.lei,
        cik: row.cik,
      };
      // "A2/P-1" is two ratings.
      const parts = isOffScale(change) ? ratingsIn(row.rating ?? '').map(({ rating }) => rating) : [];
      for (const data of parts.length > 1 ? parts.map((rating) => ({ ...change, rating })) : [change]) {
        if (isOffScale(data) && offScale.size < 1000)
          offScale.add(
            `${quote(data.rating ?? '')}${data.agency ? ` by ${data.agency}` : ''} (row ${row.line})`,
          );
        table.emit({ type: 'rating.changed', effectiveDate: row.date, data }, row);
      }
    }
    if (offScale.size > 0)
      table.warn(
        `ratings on a national or unknown scale are kept, and count as unrated: ${listSome([...offScale])}`,
        undefined,
        'rating',
      );
  },
});
