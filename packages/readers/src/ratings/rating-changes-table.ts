import { countryCodeOf, type RatingChange } from '@notchwatch/events';
import { LOWEST_INVESTMENT_GRADE, parseRating, agencyName, parseSource } from '@notchwatch/ratings';
import { listSome, quote } from '../findings.ts';
import { isOffScale, ratingsIn } from '../holdings/printed-ratings.ts';
import { realId } from '../holdings/security-ids.ts';
import { defineTable, type Row, type Table } from '../table/table-kind.ts';
import { AGENCY_COLUMNS, agencyOfCode, recogniseFeed } from './feed-columns.ts';
import { directionOf, newsIn, saysMoved } from './feed-rows.ts';
import { shareOutNews, type RatedCells } from './several-ratings.ts';
import {
  feedClassOf,
  isDefaultOnOtherScale,
  isNoWatch,
  isPdDefault,
  ratingClassOf,
  termOf,
  watchOf,
} from './rating-classes.ts';

const text = (...synonyms: string[]) => ({ type: 'text', synonyms }) as const;

/** "New Rating", "Rating (New)", "New LT Rating" and their like. */
const ratings = (...ages: string[]): string[] =>
  ages.flatMap((age) =>
    ['rating', 'rtg', 'credit rating', 'long term rating', 'lt rating', 'lt', 'long term'].flatMap((noun) => [
      `${age} ${noun}`,
      `${noun} ${age}`,
    ]),
  );

// prettier-ignore
const COLUMNS = {
  date: { type: 'date', fallback: 'asOf', synonyms: ['effective date', 'action date', 'rating action date', 'change date', 'rating change date', 'date of change', 'new rating date', 'rating date', 'announcement date', 'date issued', 'date of action', 'publication date', 'release date', 'as of', 'as of date', '日付', '発表日', '公表日', '格付日', '変更日', 'datum'] },
  agency: text('rating agency', 'agency name', 'rating agency name', 'source', 'nrsro', 'cra', 'cra name', 'agentur', 'ratingagentur', '格付機関', '格付会社'),
  issuer: { ...text('issuer name', 'obligor', 'obligor name', 'legal entity', 'legal entity name', 'legal name', 'entity', 'entity name', 'rated entity', 'entity/debt', 'issuer/entity', 'company', 'company name', 'name', '発行体', '発行体名', '会社名', '発行者', 'entity pname', 'emittent', 'émetteur'), required: true, mayBeEmpty: true },
  // Beside a new rating, a plain or a current one is the old.
  rating: text(...ratings('new', 'revised', 'to', 'after', 'neu'), '新格付', '変更後', '変更後格付', '今回格付', ...ratings('current', 'curr', 'latest'), 'rating', 'to', 'new', 'current', 'after', 'credit rating', 'long term rating', 'rating symbol', '今回', '格付', '格付け'),
  old_rating: text(...ratings('old', 'previous', 'prev', 'prior', 'last', 'from', 'before', 'alt'), 'from', 'old', 'previous', 'prior', 'before', '旧格付', '変更前', '前回', '前回格付'),
  short_rating: { ...text(...['new', 'revised', 'current', ''].flatMap((age) => [`${age} short term rating`, `${age} st rating`, `${age} st`, `${age} short term`]), 'short term rating to', 'short term', '短期格付'), incidental: true },
  outlook: text('new outlook', 'current outlook', 'rating outlook', 'outlook/watch', 'watch/outlook', 'outlook/review', '見通し', '方向性', 'ausblick'),
  action: text('rating action', 'action type', 'rating action type', 'last rating action', 'last action', 'rating action word', 'event', 'rating event', 'アクション'),
  watch: text('new watch', 'current watch', 'watch status', 'credit watch', 'rating watch', 'watchlist', 'review', 'monitor', 'ウォッチ', 'モニター', 'クレジット・モニター', 'creditwatch', 'review status', 'long term watch', 'lt watch'),
  rating_class: text('class', 'rating type', 'debt class', 'debt rated', 'seniority', '格付種類', '格付対象', '種類', 'rating type code'),
  term: text('rating term', 'time horizon'),
  security_id: text('cusip', 'isin', 'bond id', 'instrument id'),
  cusip_prefix: text('cusip6', 'issuer cusip'),
  obligor_id: text('issuer id'),
  lei: text('issuer lei'),
  cik: text(),
  country: { type: 'country', synonyms: ['issuer country', 'country code', 'domicile', '国', '国名'], incidental: true },
} as const;

type FeedRow = Row<typeof COLUMNS>;

/** The columns that hold a rating besides `rating`. Holdings have them too, so they are no evidence of a feed. */
const FURTHER = [
  { name: 'short_rating', column: COLUMNS.short_rating, agency: undefined, isShort: true },
  ...AGENCY_COLUMNS,
];

const watchColumnOf = (name: string): string => name.replace(/rating$/, 'watch');

/** Each of those columns may have a watch of its own beside it, such as "ST Watch" or "Moody's Watch". */
const OWN_WATCHES = FURTHER.map(({ name, column: { synonyms } }) => {
  const stems = synonyms.map((synonym) => synonym.replace(/\b(credit )?(rating|rtg)\b/, ''));
  const headings = stems.flatMap((stem) =>
    ['watch', 'creditwatch', 'review'].map((word) => `${stem} ${word}`),
  );
  return [watchColumnOf(name), { ...text(...headings), incidental: true }] as const;
});

/** A row with several ratings, in its columns or in a cell such as "A2/P-1", as one row for each. */
function oneForEachRating(table: Table<typeof COLUMNS>, row: FeedRow, columns: typeof FURTHER): FeedRow[] {
  const cell = (name: string) => (row as unknown as Record<string, string | undefined>)[name];
  const further = columns.flatMap(({ name, agency = row.agency, isShort }) => {
    const rating = cell(name);
    const ownWatch = table.heading(watchColumnOf(name) as 'watch') && (cell(watchColumnOf(name)) ?? '');
    if (!ownWatch && (rating === undefined || parseRating(rating.slice(0, 100)).status === 'not-rated'))
      return [];
    return [{ ...row, rating, agency, ownWatch, term: isShort ? 'short' : row.term }];
  });
  const cells = row.rating === undefined && further.length > 0 ? further : [row, ...further];
  const each = cells.flatMap((one): (FeedRow & RatedCells)[] => {
    const { rating } = newsIn({ rating: one.rating });
    const agency = one.agency && (parseSource(one.agency) ?? one.agency);
    const parts = isOffScale({ rating, agency, term: termOf(one.term ?? '') })
      ? ratingsIn(rating ?? '', { agencies: agency ? [agency] : [] })
      : [];
    return parts.length > 1
      ? parts.map((part) => ({ ...one, rating: part.rating, term: part.term ?? one.term }))
      : [one];
  });
  const { ratings: shared, isInDoubt } = shareOutNews(each, row.agency);
  if (isInDoubt)
    table.warn(
      "does not say which agency's watch or withdrawal it gives, so each is taken to have made it; fill agency, or give each agency a row",
      row,
    );
  return shared;
}

/** The rows, with what a list says once: an entity above its further classes, and an action above its section. */
function completed(table: Table<typeof COLUMNS>): FeedRow[] {
  let above: FeedRow | undefined;
  const heading = table.heading('rating') ?? '';
  const classApart = ratingClassOf(heading) === 'other' ? heading : undefined;
  if (classApart)
    table.warn('is no rating of debt, so it is kept apart and changes no holding', undefined, 'rating');
  const isOfCountries = table.heading('issuer') === table.heading('country');
  return table.rows.flatMap((printed) => {
    const row = { ...printed };
    if ((row.issuer as string | undefined) === undefined) {
      const isBlock =
        above?.line === row.line - 1 && row.rating_class && row.rating_class !== above.rating_class;
      if (!above || !isBlock) {
        table.error('is empty', row, 'issuer');
        return [];
      }
      Object.assign(row, { issuer: above.issuer, lei: row.lei ?? above.lei });
      table.warn(`is empty, and is read as ${quote(above.issuer)} of the row above`, row, 'issuer');
    }
    if (classApart) row.rating_class ??= classApart;
    // "Georgia" alone would be the US state.
    if (isOfCountries && !countryCodeOf(row.issuer)) row.issuer = `Government of ${row.issuer}`;
    row.agency &&= agencyOfCode(row.agency) ?? row.agency;
    const { rating, watch } = row.section === undefined ? {} : newsIn({ action: row.section });
    if (rating ?? watch) row.action ??= row.section;
    return [(above = row)];
  });
}

/** Whether a row gives a senior bond an investment grade, and does not show that it was no higher before. */
function maySeniorBondHaveFallen(change: RatingChange, { old_rating = '', action = '' }: FeedRow): boolean {
  const { issuer, securityId, rating = '', agency, term, ratingClass = 'senior-unsecured' } = change;
  if (!securityId || securityId === issuer || ratingClass !== 'senior-unsecured') return false;
  const [now, before] = [rating, old_rating].map((symbol) => parseRating(symbol.slice(0, 100), agency, term));
  if (now?.status !== 'rated' || now.term !== 'long' || now.structured) return false;
  const mayHaveFallen =
    before?.status === 'rated' && before.term === 'long'
      ? before.notch < now.notch
      : directionOf(action) <= 0 && !/affirm|confirm/i.test(action);
  return mayHaveFallen && now.notch <= LOWEST_INVESTMENT_GRADE;
}

/** Emits what a row with one rating says, and notes in `offScale` a rating that counts as none. */
function readChange(
  table: Table<typeof COLUMNS>,
  row: FeedRow,
  offScale: Set<string>,
): 'unchanged' | undefined {
  const { rating, watch, unchanged, endsWatch } = newsIn(row);
  if (row.watch !== undefined && !watchOf(row.watch) && !isNoWatch(row.watch)) {
    table.error(
      `${quote(row.watch)} is not a watch; use positive, negative or developing, or leave it empty`,
      row,
      'watch',
    );
    return undefined;
  }
  if (rating === undefined && saysMoved(row)) {
    table.error(`is empty, though the action is ${quote(row.action ?? '')}`, row, 'rating');
    return undefined;
  }
  if (unchanged && !watch) {
    if (endsWatch)
      table.warn(
        'ends a watch and gives no rating, so the watch stays; give the rating to end it',
        row,
        'rating',
      );
    return 'unchanged';
  }
  const stated = row.rating_class === undefined ? undefined : feedClassOf(row.rating_class);
  const ratingClass =
    isDefaultOnOtherScale(rating, row.rating_class) && (stated ?? 'other') === 'other' ? 'issuer' : stated;
  if (row.rating_class !== undefined && !ratingClass)
    table.warn(
      `${quote(row.rating_class)} is not a known class, so this rating is kept apart as "other"`,
      row,
      'rating_class',
    );
  const data: RatingChange = {
    issuer: row.issuer,
    agency: row.agency && (parseSource(row.agency) ?? row.agency),
    rating,
    watch,
    term: termOf(`${row.term ?? ''} ${row.rating_class ?? ''}`),
    ratingClass: row.rating_class === undefined ? undefined : (ratingClass ?? 'other'),
    securityId: realId(row.security_id),
    cusipPrefix: row.cusip_prefix?.toUpperCase().padStart(6, '0'),
    obligorId: row.obligor_id,
    lei: row.lei,
    cik: row.cik,
    country: row.country,
  };
  // An issuer's own rating is news of the issuer, whichever of its securities the row names.
  const isOfIssuer = isPdDefault(rating) || ratingClassOf(row.rating_class ?? '') === 'issuer';
  if (isOffScale(data) && offScale.size < 1000)
    offScale.add(
      `${quote(data.rating ?? '')}${data.agency ? ` by ${agencyName(data.agency)}` : ''} (row ${row.line})`,
    );
  const bearsOnIssuer = (!isOfIssuer && maySeniorBondHaveFallen(data, row)) || undefined;
  table.emit({ type: 'rating.changed', effectiveDate: row.date, data: { ...data, bearsOnIssuer } }, row);
  if (isOfIssuer && data.securityId)
    table.emit(
      { type: 'rating.changed', effectiveDate: row.date, data: { ...data, securityId: undefined } },
      row,
    );
  return undefined;
}

export const ratingChangesTable = defineTable({
  name: 'rating-changes',
  columns: {
    ...COLUMNS,
    ...Object.fromEntries(FURTHER.map(({ name, column }) => [name, { ...column, incidental: true }])),
    ...Object.fromEntries(OWN_WATCHES),
  } as typeof COLUMNS,
  needsOneOf: [
    ['rating', ...FURTHER.map(({ name }) => name as 'short_rating')],
    ['date', 'agency', 'watch'],
  ],
  mayBeHoldings: true,
  onBadRow: 'refuse-row',
  recognise: recogniseFeed,
  build(table) {
    const offScale = new Set<string>();
    const further = FURTHER.filter(({ name }) => table.heading(name as 'short_rating'));
    for (const row of completed(table)) {
      const outcomes = oneForEachRating(table, row, further).map((one) => readChange(table, one, offScale));
      if (outcomes.every((outcome) => outcome === 'unchanged')) table.skip();
    }
    if (offScale.size > 0)
      table.warn(
        `ratings on a national or unknown scale are kept but not used, so any earlier rating stands: ${listSome([...offScale])}`,
        undefined,
        'rating',
      );
  },
});
