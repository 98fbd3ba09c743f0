import { countryCodeOf } from '@notchwatch/events';
import { parseSource } from '@notchwatch/ratings';
import { quote } from '../findings.ts';
import { holdsNames, mayHoldDates } from '../table/column-contents.ts';
import { says, type ColumnFinder } from '../table/column-finder.ts';
import { isDateText, shareThat } from '../table/column-samples.ts';
import type { ColumnSample } from '../table/table-kind.ts';
import { hasKnownWord } from '../table/heading-words.ts';
import { wordsOf } from '../text/words.ts';
import { feedClassOf, isNoWatch, ratingClassOf, watchOf } from './rating-classes.ts';

// The columns that a feed cannot do without, where its headings are a vendor's own.

export const FORMER = /\b(old|prev|previous|prior|last|from|before|former)\b|旧|変更前|前回/;
const NO_DAY_OF_CHANGE =
  /matur|expir|next|outlook|watch|review|purchase|settle|issue date|initial|first|found|\bend\b/;

const REMARK =
  /region|continent|outlook|action|watch|source|note|comment|status|basis|income|type|analyst|industry|parent|group|reason|rationale|title|headline/;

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
      (shareThat(column, isDateText) > 0.9 || (says(/\bdate\b/)(column) && mayHoldDates(column))) &&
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
  const headed = dates.filter(
    (column) =>
      says(/effective|action|change|rating/)(column) ||
      !(hasKnownWord(column.heading) || says(/disclos|retriev|load|creat|file|updat/)(column)),
  );
  table.take('date', firstOf(own, headed, dates));
  if (!says(/date|effective|action|change|rating|publi|updat/)(table.column('date') ?? { heading: 'date' }))
    table.found.unheaded.add('date');
}

const holdsCountries = (column: ColumnSample): boolean =>
  shareThat(column, (text) => text.length > 3 && Boolean(countryCodeOf(text.slice(0, 100)))) >= 0.6;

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
  // With no help from its heading, only one column may hold names.
  const unheaded = texts.filter(
    (column) =>
      holdsNames(column) && !holdsCountries(column) && !hasKnownWord(column.heading) && !says(REMARK)(column),
  );
  table.take('issuer', firstOf(named, unheaded));
  if (named.length === 0 && unheaded.length === 1)
    table.found.warnings.push(
      `${quote(unheaded[0]?.heading ?? '')} is read as the issuer; if that is wrong, give --mapping`,
    );
  const country = [table.column('country') ?? [], ...texts].flat().find(holdsCountries);
  if (table.column('issuer') || !country) return;
  // The countries are the issuers only if no other column could name those.
  if (texts.some((column) => column !== country && !says(REMARK)(column) && column.varies())) return;
  table.take('issuer', [country]);
  table.take('country', [country]);
  table.found.warnings.push(
    `no column names issuers, so the ratings are read as those of the governments in ${quote(country.heading)}`,
  );
}

const ACTION =
  /^(rating )?((down|up)grad|(re)?affirm|confirm|withdraw|assign|new( rating)?$|initial|lowered|raised|placed on|maintain|格[上下]げ|据置|新規|撤回)/;
const OUTLOOK = /^(outlook )?(stable|sta|positive|pos|negative|neg|developing|evolving)( outlook)?$/;

export const holdsActions = (column: ColumnSample): boolean =>
  shareThat(column, (text) => text.length < 60 && ACTION.test(wordsOf(text))) > 0.6;

/** The columns without which a withdrawal or a watch would be lost, or junior debt taken for senior. */
function findNews(table: ColumnFinder): void {
  const current = () => table.free.filter((column) => !says(FORMER)(column));
  table.find('action', table.free.filter(holdsActions).slice(0, 1));
  const unheaded = (test: (text: string) => boolean, marked: RegExp) =>
    current().filter(
      (column) =>
        !hasKnownWord(column.heading) &&
        shareThat(column, test) === 1 &&
        column.texts.some((text) => marked.test(text)),
    );
  // "Negative" alone may be an outlook or a watch. Only an outlook is ever stable.
  const found = {
    outlook: unheaded((text) => OUTLOOK.test(wordsOf(text)) || /watch|review/i.test(text), /^sta/i),
    watch: unheaded(
      (text) => text.length < 40 && (isNoWatch(text) || Boolean(watchOf(text))),
      /watch|review/i,
    ),
    rating_class: unheaded((text) => Boolean(feedClassOf(text)), /senior|subord|issuer/i),
  };
  for (const [name, columns] of Object.entries(found)) {
    const open = columns.filter((column) => table.free.includes(column));
    if (table.column(name) || !open[0]) continue;
    table.take(name, open);
    table.found.warnings.push(
      `${quote(open[0].heading)} is read as ${name}; if that is wrong, give --mapping`,
    );
  }
}

/** `rated` are the free columns that hold ratings, if no heading has settled one. */
export function findEssentials(table: ColumnFinder, rated: ColumnSample[]): void {
  findRating(table, rated);
  findAgency(table);
  findNews(table);
  if (!table.column('date')) findDate(table);
  if (!table.column('issuer')) findIssuer(table);
}
