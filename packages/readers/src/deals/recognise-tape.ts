import type { ColumnSample, Recognition } from '../table/table-kind.ts';
import { bareHeadingKey, headingKey } from '../table/units.ts';
import { isOfNow } from './tape-columns.ts';
import { DEFAULT_HEADING, DEFAULT_WORDS, YES } from './tape-defaults.ts';

/** Terms of a CLO's indenture, which a fund's holdings do not have. */
const OF_A_CLO =
  /(dp|defaultprobability)rating|ratingfactor|recoveryrate|(defaulted|discount|collateral|currentpay|deferring|ccc|caa)obligation/;
const OF_LOANS =
  /borrower|debtor|^loan|underlyingexposure|^pd$|probabilityofdefault|pastdue|arrears|kredit(nehmer|nummer)|darlehen|emprunteur|prestatario|債務者|貸付|貸出|融資|延滞/;

export const isCloHeading = (heading: string): boolean => OF_A_CLO.test(headingKey(heading));
export const isLoanHeading = (heading: string): boolean => OF_LOANS.test(bareHeadingKey(heading));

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
  take(
    'balance',
    /^(current|remaining|outstanding)?(actual)?(principal|upb|ead)(amount|outstanding)?$/,
    ({ numbers }) => Boolean(numbers),
  );
  if (!found.positions.has('obligor')) {
    take('obligor', /^(loan|facility)(id|no|number|ref|reference|identifier|sequencenumber)?$/);
    if (found.positions.has('obligor'))
      found.warnings.push(
        'no column names the borrowers, so each loan counts as a borrower of its own, and concentration may be understated',
      );
  }
  take('status', STATUS_HEADING, ({ texts }) => !texts.some((text) => FLAG.test(text) || /^\d/.test(text)));

  const marks = unused().filter(marksDefaults);
  if (marks.length === 0) return;
  found.positions.set('default_marks', [
    ...(found.positions.get('default_marks') ?? []),
    ...marks.map(({ position }) => position),
  ]);
  found.byContents.add('default_marks');
}
