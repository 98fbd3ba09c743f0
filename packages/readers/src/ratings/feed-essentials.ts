import { countryCodeOf } from '@notchwatch/events';
import { parseSource } from '@notchwatch/ratings';
import { quote } from '../findings.ts';
import { says, type ColumnFinder } from '../table/column-finder.ts';
import { isDateText, shareThat } from '../table/column-samples.ts';
import type { ColumnSample } from '../table/table-kind.ts';
import { wordsOf } from '../text/words.ts';
import { feedClassOf, ratingClassOf } from './rating-classes.ts';

// The columns that a feed cannot do without, where its headings are a vendor's own.

export const FORMER = /\b(old|prev|previous|prior|last|from|before|former)\b|旧|変更前|前回/;
const NO_DAY_OF_CHANGE =
  /matur|expir|next|outlook|watch|review|purchase|settle|issue date|initial|first|found|\bend\b/;

const firstOf = (...choices: ColumnSample[][]): ColumnSample[] =>
  choices.find(({ length }) => length > 0) ?? [];

/** A vendor names the agency and the class in one cell, as in "Fitch Long-term Issuer Default Rating". */
function findAgency(table: ColumnFinder): void {
  const named = table.free.filter((column) => shareThat(column, (text) => Boolean(parseSource(text))) > 0.6);
  if (!table.column('agency')) table.take('agency', named.slice(0, 1));
  const sources = [table.column('agency') ?? [], ...named].flat();
  if (!table.column('rating_class'))
    table.take(
      'rating_class',
      sources
        .filter(
          (column) =>
            shareThat(
              column,
              (text) => /term|senior|subord|issuer/i.test(text) && Boolean(feedClassOf(text)),
            ) > 0.5,
        )
        .slice(0, 1),
    );
}

/** A rating of credit comes before one that is kept apart, such as an insurer's financial strength. */
function findRating(table: ColumnFinder, rated: ColumnSample[]): void {
  const current = rated.filter((column) => !says(FORMER)(column) && !says(/\b(short|st|esg)\b/)(column));
  table.take(
    'rating',
    firstOf(
      current.filter(({ heading }) => ratingClassOf(heading) !== 'other'),
      current,
    ),
  );
}

function findDate(table: ColumnFinder): void {
  const dates = table.free.filter(
    (column) =>
      shareThat(column, isDateText) > 0.9 &&
      !says(NO_DAY_OF_CHANGE)(column) &&
      !says(/\b(old|prev\w*|prior)\b/)(column),
  );
  const ofRating = wordsOf(table.column('rating')?.heading ?? '')
    .split(' ')
    .filter((word) => word !== 'rating');
  const own = dates.filter(({ heading }) =>
    wordsOf(heading)
      .split(' ')
      .some((word) => ofRating.includes(word)),
  );
  table.take('date', firstOf(own, dates.filter(says(/effective|action|change|rating/)), dates));
}

function findIssuer(table: ColumnFinder): void {
  const isWords = (text: string) =>
    /\p{Ll}{2}|\p{L} \p{L}|\p{L}{5}|[^ -ɏ]/u.test(text) && !/^https?:|_/.test(text);
  const texts = table.free.filter(
    (column) => shareThat(column, isWords) > 0.5 && shareThat(column, isDateText) === 0,
  );
  const named = texts.filter(
    (column) =>
      says(
        /\b(name|company|corporation|firm|organi[sz]ation|issuer|entity|obligor|bank|insurer|institution|sovereign|borrower)\b/,
      )(column) &&
      !says(/\b(agency|parent|group|analyst|country|type|rating|sector|industry|code|id)\b/)(column),
  );
  table.take('issuer', named);
  const country = table.column('country');
  if (
    named.length > 0 ||
    !country ||
    shareThat(country, (text) => text.length > 3 && Boolean(countryCodeOf(text))) < 0.6
  )
    return;
  // The countries are the issuers only if no other column could name those.
  const isRemark = says(/region|continent|outlook|action|watch|source|note|comment|status|basis|income|type/);
  if (texts.some((column) => !isRemark(column) && column.varies())) return;
  table.take('issuer', [country]);
  table.found.warnings.push(
    `no column names issuers, so the ratings are read as those of the governments in ${quote(country.heading)}`,
  );
}

/** `rated` are the free columns that hold ratings, if no heading has settled one. */
export function findEssentials(table: ColumnFinder, rated: ColumnSample[]): void {
  findRating(table, rated);
  findAgency(table);
  if (!table.column('date')) findDate(table);
  if (!table.column('issuer')) findIssuer(table);
}
