import { listSome, quote } from '../findings.ts';
import { BadCell } from './cells.ts';
import { annexAt } from './find-header.ts';
import { totalledOf, type Header } from './header.ts';
import { TABLE_KINDS } from './kinds.ts';
import { LineShapes } from './line-shapes.ts';
import {
  isCompanyName,
  isPlainTotal,
  isSectionLabel,
  isTotalLabel,
  outlineOf,
  type Mark,
} from './outline.ts';
import { filledCells, isFigure, lineOf, textOf, type Cell } from './sheet.ts';
import type { Columns, RepeatedCell, Row, Total } from './table-kind.ts';
import { fallbacksOf, type TableParts } from './fallbacks.ts';
import { fieldsOf, type Field } from './fields.ts';
import { placeInSections } from './sections.ts';
import { unitOf } from './units.ts';

export type AnyRow = { line: number; section?: string } & Record<string, unknown>;

const SECURITY_MARKS = ['security_id', 'isin', 'cusip', 'rating', 'maturity_date'];

/** Turns the lines under a header into rows, and sets aside sections, totals and notes. */
export class RowReader {
  readonly #parts: TableParts;
  readonly #fields: Field[];
  readonly #memoFields: Field[];
  readonly #required: Field[];
  readonly #totalled: Field | undefined;
  readonly #fallbacks: ReturnType<typeof fallbacksOf>;
  readonly #width: number;
  readonly #shapes: LineShapes;
  readonly #rows: AnyRow[] = [];
  readonly #marks: Mark[] = [];
  readonly #ordinary = { sum: 0, rows: 0 };
  /** The faults of bare lines, which stand unless the line turns out to be a total. */
  readonly #pending = new Map<number, () => void>();
  /** Lines with an amount and nothing else: totals with no label, or holdings with no name. */
  readonly #nameless: [row: AnyRow, amount: number][] = [];
  #previous: readonly Cell[] = [];
  #afterGap = false;
  /** Copied for each row, so that all rows have one compact shape. */
  readonly #blankRow: AnyRow;

  constructor(parts: TableParts) {
    this.#parts = parts;
    const fields = fieldsOf(parts);
    this.#fields = fields.filter(({ column }) => !column.memo);
    this.#memoFields = fields.filter(({ column }) => column.memo);
    this.#required = this.#fields.filter(({ column }) => column.required);
    const { kind, headings } = parts.header;
    const totalled = totalledOf(kind);
    this.#totalled = this.#fields.find(({ name, column }) => name === totalled && !column.repeated);
    this.#fallbacks = fallbacksOf(parts);
    this.#width = headings.findLastIndex(Boolean) + 1;
    this.#shapes = new LineShapes(parts, this.#fields, this.#width);
    const names = [...this.#fields, ...this.#fallbacks].map(({ name }) => name);
    this.#blankRow = JSON.parse(
      JSON.stringify({ line: 0, ...Object.fromEntries(names.map((name) => [name, null])) }),
    ) as AnyRow;
    for (const name of names) this.#blankRow[name] = undefined;
  }

  /** `next` is the header of an annex that stands under the table, and ends it. */
  read(): { rows: AnyRow[]; totals: Total[]; next?: Header } {
    const { sheet, header, findings, title } = this.#parts;
    const takesAnnexes = header.kind.isMemo !== undefined || header.kind.annex !== undefined;
    let annex: Header | undefined;
    for (let index = header.index + 1; index < sheet.rows.length && !annex; index++) {
      const cells = sheet.rows.at(index) ?? [];
      const first = textOf(cells[this.#totalled?.position ?? 0]).charAt(0);
      annex =
        takesAnnexes && !(first >= '0' && first <= '9')
          ? annexAt(sheet, index, cells, TABLE_KINDS)
          : undefined;
      if (annex?.kind === header.kind) annex = undefined;
      if (!annex) this.#readLine(cells, index);
    }

    const unit = 10 ** (unitOf(this.#totalled?.heading ?? '') ?? title.unit ?? 0);
    const whole = this.#marks.every(({ amount = 0 }) => Number.isInteger(amount / unit));
    const outline = outlineOf(this.#marks, this.#markAt('blank', Infinity), whole ? unit : unit / 100);
    for (const [row, amount] of this.#nameless) {
      // A large one is more likely a total that disagrees with its rows.
      if (outline.skipped.has(row.line) || Math.abs(amount) * 2 > Math.abs(this.#ordinary.sum)) continue;
      this.#pending.delete(row.line);
      this.#rows.splice(this.#rows.findLastIndex(({ line }) => line < row.line) + 1, 0, row);
    }
    for (const [line, report] of this.#pending) if (!outline.skipped.has(line)) report();
    findings.rows.skipped += outline.skipped.size;
    const lone = outline.loneSubtotal;
    if (lone)
      findings.warn(
        `${quote(lone.label)} equals the sum of the rows beneath it, and is read as their subtotal`,
        { row: lone.line },
      );
    for (const { label, line } of outline.unworded ?? [])
      findings.warn(`${quote(label)} equals the sum of the rows above it, and is read as their total`, {
        row: line,
      });
    const rows =
      outline.skipped.size > 0 ? this.#rows.filter(({ line }) => !outline.skipped.has(line)) : this.#rows;

    placeInSections(rows, outline.sections);
    const headings = this.#marks.filter(({ type }) => type === 'heading');
    const skipped = [...outline.skipped, ...headings.map(({ line }) => line)].sort((a, b) => a - b);
    if (skipped.length > 0) findings.layout['skipped rows'] = listSome(skipped, 50);
    return { rows, totals: outline.totals, next: annex };
  }

  #readLine(whole: readonly Cell[], index: number): void {
    const { sheet, findings, header } = this.#parts;
    // What stands to the right of the header is another table's. In a text file, more cells than that are a fault.
    const beside =
      whole.length > this.#width && (!sheet.separator || whole.length === header.headings.length);
    const cells = beside && header.kind.isPortfolio ? whole.slice(0, this.#width) : whole;
    const line = lineOf(sheet, index);
    const fault = sheet.faults?.get(index);
    if (!fault && cells.every((cell) => textOf(cell) === '')) {
      if (!this.#afterGap) this.#marks.push(this.#markAt('blank', line));
      this.#afterGap = true;
      return;
    }
    findings.rows.seen++;
    if (fault) return findings.error(fault, { code: 'malformed', row: line });
    if (
      sheet.separator &&
      (cells.length < this.#width || (cells.length > this.#width && this.#shapes.overflows(cells)))
    )
      return this.#readMisfit(cells, index, line);

    const row = { ...this.#blankRow };
    row.line = line;
    let bad: [Field, BadCell][] | undefined;
    let particulars = 0;
    let label = '';
    for (const field of this.#fields) {
      const value = field.read(cells[field.position] ?? '', index);
      if (typeof value === 'object' && field.column.lenient) continue;
      if (typeof value === 'object') (bad ??= []).push([field, value]);
      else if (!field.column.repeated) row[field.name] = value;
      else if (value !== undefined)
        ((row[field.name] ??= []) as RepeatedCell<unknown>[]).push({ heading: field.heading, value });
      if (field.particular && value !== undefined && particulars++ === 0)
        label = typeof value === 'string' && field.column.type === 'text' ? value : '?';
    }
    // A total row may also add up the column of ratings.
    if (particulars === 2 && typeof row.rating === 'string' && isFigure(row.rating)) {
      const total = filledCells(cells).find(isPlainTotal);
      if (total) [particulars, label] = [1, total];
    }
    // A total may repeat its rows' class and currency, but no security has a total's name and nothing to tell it by.
    if (
      particulars > 1 &&
      typeof row.issuer === 'string' &&
      !SECURITY_MARKS.some((name) => row[name]) &&
      isPlainTotal(row.issuer)
    )
      [particulars, label] = [1, row.issuer];
    if (this.#parts.header.kind.isMemo?.(row as Row<Columns>) && this.#readMemo(cells, index, row, bad ?? []))
      return;
    if (
      this.#totalled &&
      row[this.#totalled.name] === undefined &&
      particulars > 1 &&
      !bad &&
      header.kind.isValueless?.(row as Row<Columns>)
    ) {
      row[this.#totalled.name] = 0;
      findings.warn('is empty, and is read as 0, since the row is a derivative or has no weight', {
        row: line,
        column: this.#totalled.heading,
      });
    }
    for (const field of this.#required)
      if (
        row[field.name] === undefined &&
        !(field.column.mayBeEmpty && particulars > 0) &&
        !bad?.some(([other]) => other === field)
      )
        (bad ??= []).push([field, new BadCell('is empty')]);

    const amount = this.#totalled && (row[this.#totalled.name] as number | undefined);
    if ((bad || particulars <= 1) && this.#setAside(cells, index, line, row, !bad)) return;
    const dated = particulars <= 1 && this.#fallbacks.some(({ name }) => row[name] !== undefined);
    bad = this.#fallBack(row, bad);

    // A total's label may stand in any column, even one of dates.
    const totalLabel = particulars <= 1 ? filledCells(cells).find(isTotalLabel) : undefined;
    if (particulars <= 1 && (amount !== undefined || (totalLabel && bad))) {
      const stray = totalLabel !== undefined && (label === '' || label === '?' || label === totalLabel);
      this.#marks.push({
        ...this.#markAt('bare', line),
        label: stray ? totalLabel : label,
        caption: label === '' ? filledCells(cells).find(isSectionLabel) : undefined,
        amount,
        complete: !bad && (!stray || label === totalLabel),
        dated,
      });
      if (bad) this.#pending.set(line, this.#report.bind(this, bad, line));
      if (bad?.length === 1 && bad[0]?.[0].column.mayBeEmpty && !totalLabel && amount !== undefined)
        this.#nameless.push([row, amount]);
    } else {
      this.#ordinary.sum += amount ?? 0;
      this.#ordinary.rows++;
      if (bad) this.#report(bad, line);
    }
    if (!bad) this.#rows.push(row);
    this.#previous = cells;
    this.#afterGap = false;
  }

  /** Fills in the subject and date that a row leaves out, and adds a fault for each that nothing supplies. */
  #fallBack(row: AnyRow, faults: [Field, BadCell][] | undefined): [Field, BadCell][] | undefined {
    let bad = faults;
    for (const { name, supply, advice } of this.#fallbacks) {
      if ((row[name] ??= supply()) !== undefined) continue;
      const field = this.#fields.find((candidate) => candidate.name === name);
      if (field && !bad?.some(([other]) => other === field))
        (bad ??= []).push([field, new BadCell(`is empty; fill it, or ${advice}`)]);
    }
    return bad;
  }

  /** False for a line with nothing but its label, which is a section's heading. */
  #readMemo(cells: readonly Cell[], index: number, row: AnyRow, bad: [Field, BadCell][]): boolean {
    if (filledCells(cells).length < 2) return false;
    for (const field of this.#memoFields) {
      const value = field.read(cells[field.position] ?? '', index);
      if (typeof value === 'object') bad.push([field, value]);
      else row[field.name] = value;
    }
    this.#fallBack(row, bad);
    if (bad.length > 0) this.#report(bad, row.line);
    else this.#rows.push(row);
    this.#previous = cells;
    this.#afterGap = false;
    return true;
  }

  #report(bad: readonly [Field, BadCell][], line: number): void {
    for (const [{ heading }, { message }] of bad)
      this.#parts.findings.error(message, { row: line, column: heading });
  }

  #readMisfit(cells: readonly Cell[], index: number, line: number): void {
    const { sheet, findings } = this.#parts;
    const last = index === sheet.rows.length - (sheet.endsAbruptly ? 1 : 2);
    const filled = filledCells(cells);
    const [first = ''] = filled;
    const above = textOf(this.#previous[0]);
    const continues =
      first !== '' &&
      (first === above || (last && !this.#afterGap && (above.startsWith(first) || !first.includes(' '))));
    if (!continues && cells.length < this.#width) {
      const totalLabel = filled.find(isTotalLabel);
      if (totalLabel && filled.filter((text) => /\p{L}/u.test(text)).length === 1) {
        const amount = this.#totalled?.read(cells[this.#totalled.position] ?? '', index);
        this.#marks.push({
          ...this.#markAt('bare', line),
          label: totalLabel,
          amount: typeof amount === 'number' ? amount : undefined,
        });
        return;
      }
    }
    if (!continues && this.#shapes.isNote(cells, index, this.#afterGap)) return this.#skip(line, filled);
    const cause =
      cells.length > this.#width
        ? `a cell that holds ${quote(sheet.separator ?? '')} must be in quotation marks`
        : last
          ? 'the file is cut off here, or a cell is missing'
          : 'a cell is missing, or the line is broken in two';
    findings.error(
      `has ${cells.length} ${cells.length === 1 ? 'cell' : 'cells'} where the header has ${this.#width}; ${cause}`,
      { code: 'malformed', row: line },
    );
  }

  /** Sets aside a repeated header, a section heading or a note. */
  #setAside(cells: readonly Cell[], index: number, line: number, row: AnyRow, complete: boolean): boolean {
    const { header, findings } = this.#parts;
    if (this.#fields.every(({ position }) => textOf(cells[position]) === header.headings[position])) {
      this.#skip(line, []);
      return true;
    }
    if (this.#totalled && row[this.#totalled.name] !== undefined) return false;
    const filled = this.#shapes.labelsIn(cells);
    if (
      complete
        ? !(filled.length === 1 && (filled[0]?.length ?? 0) > 150)
        : !this.#shapes.isNote(cells, index, this.#afterGap)
    )
      return false;
    const [label = ''] = filled;
    const named = this.#required.find(({ name }) => row[name] === label);
    if (named && filled.length === 1 && label.length < 60 && !isSectionLabel(label) && !isTotalLabel(label)) {
      // A company's name, or a name beside "N/A", is a row that lacks its figures.
      const isRemark = /[:©*]|\. |^\S+( \S+){5}/.test(label);
      if (!isRemark && (isCompanyName(label) || cells.filter((cell) => textOf(cell) !== '').length > 1))
        return false;
      if (!isRemark)
        findings.warn(`holds only ${quote(label)}, and is read as a heading or note`, {
          row: line,
          column: named.heading,
        });
    }
    this.#skip(line, filled);
    return true;
  }

  #skip(line: number, filled: readonly string[]): void {
    this.#parts.findings.rows.skipped++;
    const label =
      filled.length > 0
        ? (filled[0] ?? '')
        : (this.#marks.findLast(({ type }) => type === 'heading')?.label ?? '');
    this.#marks.push({ ...this.#markAt('heading', line), label: label.slice(0, 200) });
  }

  #markAt(type: Mark['type'], line: number): Mark {
    return { type, line, label: '', sumAbove: this.#ordinary.sum, rowsAbove: this.#ordinary.rows };
  }
}
