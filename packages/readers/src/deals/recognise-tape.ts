import { quote } from '../findings.ts';
import { findMaturity, holdsNames } from '../table/column-contents.ts';
import { ColumnFinder, isVaried, says } from '../table/column-finder.ts';
import { shareThat } from '../table/column-samples.ts';
import { hasKnownWord, speaksOf } from '../table/heading-words.ts';
import type { ColumnSample, Recognition } from '../table/table-kind.ts';
import { bareHeadingKey, currencyIn, headingKey, isPercentHeading } from '../table/units.ts';
import { isOfNow } from './tape-columns.ts';
import { DEFAULT_HEADING, DEFAULT_WORDS, YES } from './tape-defaults.ts';
import { GONE, IN_DEFAULT, LATE, PERFORMING, WRITTEN_OFF } from './tape-statuses.ts';

/** Terms of a CLO's indenture, which a fund's holdings do not have. */
const OF_A_CLO =
  /(dp|defaultprobability)rating|ratingfactor|recoveryrate|(defaulted|discount|collateral|currentpay|deferring|ccc|caa)obligation/;
const OF_LOANS =
  /borrower|debtor|^loan|underlyingexposure|^pd$|probabilityofdefault|pastdue|arrears|kredit(nehmer|nummer)|darlehen|emprunteur|prestatario|債務者|貸付|貸出|融資|延滞/;

export const isCloHeading = (heading: string): boolean => OF_A_CLO.test(headingKey(heading));
export const isLoanHeading = (heading: string): boolean =>
  OF_LOANS.test(bareHeadingKey(heading)) ||
  speaksOf(/\b(borrower|loan|arrears|dpd|c?ltv|fico|dscr)\b/, heading);

const STATES = [IN_DEFAULT, WRITTEN_OFF, GONE, LATE, PERFORMING];

/** The words for a loan's state, of which one at least is said only of loans. */
export const holdsStatuses = (column: ColumnSample): boolean =>
  !column.numbers &&
  shareThat(column, (text) => text.length < 40 && STATES.some((state) => state.test(text))) >= 0.8 &&
  column.texts.some((text) => /^(current|performing)$|delinq|past due|arrears|charged|paid/i.test(text));

const STATUS_HEADING =
  /^(performance|performing|payment|credit|default|delinquency|arrears|current|asset|facility|obligor|borrower|exposure)status$|^(債権|貸付|返済)?(状況|状態)$|^(ステータス|債務者区分|statut)$/;
/** "Default interest applies" and "Cross default clause" are terms of a loan, and say nothing of its state. */
const TERM_OF_LOAN = /interest|rate|clause|cross|prob|loss|remote|insur|swap|days|count|number|率/i;
const FLAG = /^(y|n|yes|no|true|false|[01x])$/i;

function marksDefaults(column: ColumnSample): boolean {
  const { heading, texts, numbers } = column;
  if (!isOfNow(heading) || TERM_OF_LOAN.test(heading) || /name|guarant|名|保証/i.test(heading)) return false;
  if (DEFAULT_HEADING.test(heading) && texts.every((text) => FLAG.test(text) || YES.test(text)))
    return texts.length > 0 || column.cells().some((text) => YES.test(text) || DEFAULT_WORDS.test(text));
  if (numbers) return false;
  // Alone, "Default" may be the usual choice of anything.
  const isState = /status|state|class|categ|perform|grade|default/i.test(heading);
  return column
    .cells()
    .some(
      (text) =>
        DEFAULT_WORDS.test(text) ||
        (isState && /^default$/i.test(text)) ||
        (YES.test(text) && DEFAULT_HEADING.test(heading)),
    );
}

const NO_BALANCE =
  /\b(original|previous|begin\w*|opening|start\w*|interest|arrears|due|paid|payments?|repaid|received|rec|fees?|deferred|default\w*|loss|recover\w*|limit|commit\w*|undrawn|unfunded|average|avg|total|ratio|rate|date|days|number|count|escrow|balloon|maturity|senior|junior|collateral|revol\w*|inv|cut ?off|securiti[sz]ation|issuance)\b/;

/** What is owed now. An amount that was lent is no balance, since part of it may have been repaid. */
function findBalance(table: ColumnFinder): void {
  const owed = table.free.filter(
    (column) =>
      column.numbers &&
      !isPercentHeading(column.heading) &&
      says(/\b(balance|outstanding|principal|exposure|ead)\b/)(column) &&
      !says(NO_BALANCE)(column),
  );
  const now = owed.filter(says(/\b(current|outstanding|remaining|unpaid|end(ing)?|closing|out)\b/));
  const worded = table.free.filter(
    ({ numbers, heading }) => numbers && /^(due|owed) to |\b(obligation|amount owed)$/i.test(heading),
  );
  table.find('balance', now.filter(says(/\b(principal|balance)\b/)), now, owed, worded);
}

function findTerms(table: ColumnFinder): void {
  const figures = table.free.filter((column) => column.numbers && isOfNow(column.heading));
  const headed = (...patterns: RegExp[]) =>
    figures.filter((column) => patterns.every((pattern) => says(pattern)(column)));
  const inDays = (column: ColumnSample) => !says(/\b(max\w*|times|count|last|amount|ever)\b/)(column);
  table.find('days_past_due', headed(/\b(days|dpd)\b/, /\b(arrears|past due|late|dpd)\b/).filter(inDays));
  const inMonths = headed(/\b(months|payments|instal+ments)\b/, /\b(arrears|past due|late|delinq\w*)\b/);
  if (!table.column('days_past_due'))
    table.find(
      'months_past_due',
      inMonths.filter((column) => inDays(column) && !says(/\b(since|in \d+|\d+ months|fees?)\b/)(column)),
    );
  table.find(
    'pd',
    headed(/\bpd\b|probability.*default|default.*probability/).filter((column) => !says(/life|cum/)(column)),
  );
  const remaining = headed(/\b(remaining|to maturity)\b/, /\b(term|months|years)\b/).filter(
    (column) => !says(/\b(days|io|interest|amort\w*|lease|fixed)\b/)(column),
  );
  // A plain "Term" may be the original one.
  const term = table.column('term_months');
  const isOriginal = term && !table.found.mapped.has('term_months') && !says(/remaining|maturity|残存/)(term);
  if (!table.column('maturity_date') && (!term || isOriginal)) table.take('term_months', remaining);
}

const OF_A_BORROWER = /\b(borrower|customer|company|issuer|counterparty|business|member)\b/;
const IDENTITY =
  /^((borrower|customer|company|issuer|counterparty|business|member|loan|facility|contract|account|asset|id|number|code|ref|reference|key|name|legal|final|unique|sequence)( |$))+$/;

function findBorrower(table: ColumnFinder): void {
  if (table.column('obligor')) return;
  const naming = table.free.filter(says(IDENTITY));
  const own = naming.filter(says(OF_A_BORROWER));
  const unheaded = table.free.filter(
    (column) =>
      !hasKnownWord(column.heading) &&
      holdsNames(column) &&
      !says(/address|street|city|purpose|sponsor|title|lender|servicer|seller|industry/)(column),
  );
  table.find(
    'obligor',
    own.filter(says(/\bname\b/)),
    own.slice(0, 1),
    naming.filter(says(/^name$/)),
    unheaded.length === 1 ? unheaded : [],
  );
  if (table.column('obligor')) return;
  table.take('obligor', naming.filter((column) => isVaried(column) || says(/\bloan\b/)(column)).slice(0, 1));
  if (table.column('obligor'))
    table.found.warnings.push(
      'no column names the borrowers, so each loan counts as a borrower of its own, and concentration may be understated',
    );
}

function warnOfCurrencies(table: ColumnFinder): void {
  const mixed = table.free.find(
    (column) => shareThat(column, (text) => currencyIn(text) === text) > 0.8 && column.varies(),
  );
  if (mixed && !currencyIn(table.column('balance')?.heading ?? ''))
    table.found.warnings.push(
      `${quote(mixed.heading)} names several currencies, and the balances are not converted`,
    );
}

/** Finds the columns of a tape whose headings mean something else in other tables, and any that shows a default. */
export function recogniseTape(columns: readonly ColumnSample[], found: Recognition): void {
  const unused = () => {
    const used = new Set([...found.positions.values()].flat());
    return columns.filter(({ position, heading }) => heading && !used.has(position));
  };
  const take = (name: string, key: RegExp, test: (column: ColumnSample) => boolean = () => true) => {
    const column = unused().find((one) => key.test(bareHeadingKey(one.heading)) && test(one));
    if (column && !found.positions.has(name)) found.positions.set(name, [column.position]);
  };
  const headings = columns.map(({ heading }) => heading);
  if (headings.some(isCloHeading)) {
    take('obligor', /^issuer(name)?$/);
    take('balance', /^(current)?par(amount|value)?$/);
  }
  // In ESMA's templates this names the securitisation, and elsewhere the loan.
  if (headings.some((heading) => /underlying exposure identifier/i.test(heading)))
    take('deal_id', /^uniqueidentifier$/);
  const table = new ColumnFinder(columns, found);
  findBalance(table);
  findMaturity(table);
  findTerms(table);
  take('status', STATUS_HEADING, ({ texts }) => !texts.some((text) => FLAG.test(text) || /^\d/.test(text)));
  table.find(
    'status',
    table.free.filter((column) => isOfNow(column.heading) && holdsStatuses(column)),
  );
  findBorrower(table);
  warnOfCurrencies(table);

  const marks = unused().filter(marksDefaults);
  if (marks.length === 0) return;
  found.positions.set('default_marks', [
    ...(found.positions.get('default_marks') ?? []),
    ...marks.map(({ position }) => position),
  ]);
  found.byContents.add('default_marks');
}
