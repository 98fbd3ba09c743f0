import { compareText } from '@notchwatch/events';
import { figure, listSome, quote, Refusal, type Findings } from '../findings.ts';
import { LIMITS } from '../limits.ts';
import type { ReadOptions } from '../reading.ts';
import { openSheet, openTable, type Fields, type OpenTable } from '../streams/layout.ts';
import type { Text } from '../streams/text.ts';
import { subjectInName } from '../table/file-names.ts';
import type { Sheet } from '../table/sheet.ts';
import { AUTO_LOANS, loanReader, type Item } from './fields.ts';
import { Month } from './month.ts';

type Read = (findings: Findings) => Promise<void>;

/** An exhibit names no deal: only its filing does. */
function subjectOf(options: ReadOptions, findings: Findings): string {
  if (options.subject) return options.subject;
  if (!options.namesAfterFile)
    throw new Refusal('missing-column', 'names no deal; name it with --subject ID', { column: 'deal_id' });
  const name = subjectInName(findings.file);
  findings.warn(
    `names no deal, so ${quote(name)} is taken from the file's name; to change that, give --subject`,
  );
  return name;
}

/** Sorts loans into deals and periods. */
function openMonths(options: ReadOptions, findings: Findings, table?: OpenTable<Item>) {
  findings.format = 'abs-ee';
  const subject = table?.has('deal_id') ? options.subject : subjectOf(options, findings);
  const separator = table?.separator;
  const loanOf = loanReader(
    findings,
    separator ? { mark: options.decimal, order: options.dateOrder, separator } : { mark: 'point' },
  );
  const months = new Map<string, Month>();
  return {
    take(this: void, fields: Fields<Item>): void {
      const row = fields.line;
      if (++findings.rows.seen > LIMITS.rows)
        throw new Refusal('over-limit', `has more than ${figure(LIMITS.rows)} rows, the limit; split it`);
      const loan = loanOf(fields);
      const [deal, end] = [(table && fields.get('deal_id')) ?? subject, loan.end ?? options.asOf];
      if (!deal) return findings.error('is missing', { row, column: 'deal_id' });
      if (!end) {
        if (fields.get('reportingPeriodEndingDate') === undefined)
          findings.error('is missing; give the date with --as-of YYYY-MM-DD', {
            row,
            column: 'reportingPeriodEndingDate',
          });
        return;
      }
      // A deal typed another way on one row must not split its pool.
      const key = `${deal.toLowerCase().replace(/\s|\.$/g, '')} ${end}`;
      const month = months.get(key) ?? new Month(deal, end, findings);
      if (months.set(key, month).size > LIMITS.archiveEntries)
        throw new Refusal('over-limit', `has more than ${figure(LIMITS.archiveEntries)} reports, the limit`);
      month.add(loan, row);
    },

    emit(): void {
      if (findings.hasErrors) return;
      const pools = [...months.values()].filter((month) => month.hasPool);
      if (pools.length === 0) throw new Refusal('no-data', 'holds no loan with a balance above 0');
      refuseSplitPools(pools, !table);
      const knows = {
        defaults: !table || table.has('chargedoffPrincipalAmount') || table.has('zeroBalanceCode'),
        recoveries: !table || table.has('recoveredAmount'),
      };
      for (const month of pools.sort(
        (a, b) => compareText(a.subjectId, b.subjectId) || compareText(a.end, b.end),
      ))
        month.emit(options.methodology, knows, pools.length > 1 ? `${month.subjectId}, ${month.end}: ` : '');
    },
  };
}

/** Part of a pool under another date would stand as a whole report. An exhibit has one period, and a table one a month. */
function refuseSplitPools(pools: readonly Month[], isExhibit: boolean): void {
  const ends = new Map<string, string>();
  for (const { subjectId, end } of pools) {
    const key = isExhibit ? '' : `${subjectId} ${end.slice(0, 7)}`;
    const other = ends.get(key);
    if (other)
      throw new Refusal(
        'ambiguous',
        `has loans of ${quote(subjectId)} for periods that end on both ${other} and ${end}`,
        {
          column: 'reportingPeriodEndingDate',
        },
      );
    ends.set(key, end);
  }
}

const PERFORMANCE: readonly Item[] = [
  'actualPrincipalCollectedAmount',
  'chargedoffPrincipalAmount',
  'zeroBalanceCode',
  'recoveredAmount',
  'currentDelinquencyStatus',
];

const tableReader =
  (table: OpenTable<Item>, options: ReadOptions): Read =>
  async (findings) => {
    const months = openMonths(options, findings, table);
    table.require('reportingPeriodBeginningLoanBalanceAmount');
    if (!options.asOf) table.require('reportingPeriodEndingDate');
    const missing = PERFORMANCE.filter((item) => !table.has(item));
    if (missing.length > 0) findings.warn(table.lacking(missing), { code: 'missing-column' });
    await table.each(findings, months.take);
    months.emit();
  };

const ROOT = /^\s*(?:<\?[^>]*>\s*|<!--[^]*?-->\s*|<!DOCTYPE[^>]*>\s*){0,20}<(?:[\w.-]+:)?assetData\b([^>]*)>/;

/** The reader of ABS-EE asset data, if the text is an EX-102 exhibit or a table of its items. */
export function autoLoanReader(text: Text, options: ReadOptions): Read | undefined {
  const { head } = text;
  const root =
    head.includes('assetData') &&
    ROOT.exec(head.slice(head.includes('<XML>') ? head.indexOf('<XML>') + 5 : 0));
  if (!root) {
    const table = openTable(AUTO_LOANS, text, options.mappings);
    return table && tableReader(table, options);
  }
  return async (findings) => {
    const kind = /\/absee\/(\w{1,30})\//.exec(root[1] ?? '')?.[1] ?? 'autoloan';
    if (kind !== 'autoloan')
      throw new Refusal(
        'unknown-format',
        `is ABS-EE data of the kind ${quote(kind)}; only auto loans can be read`,
      );
    const months = openMonths(options, findings);
    await (await import('./asset-xml.ts')).eachAsset(text, months.take);
    months.emit();
  };
}

/** The reader of the one sheet of a workbook that holds asset data, if there is one. */
export function autoLoanSheetReader(sheets: readonly Sheet[], options: ReadOptions): Read | undefined {
  const found = sheets.flatMap((sheet) => {
    const table = openSheet(AUTO_LOANS, sheet, options.mappings);
    return table ? [{ table, name: quote(sheet.name ?? '') }] : [];
  });
  if (found.length > 1)
    throw new Refusal(
      'ambiguous',
      `has asset data on the sheets ${listSome(found.map(({ name }) => name))}; choose one with --sheet`,
    );
  return found[0] && tableReader(found[0].table, options);
}
