import type { IsoDate } from '@notchwatch/events';
import { quote } from '../findings.ts';
import { defineTable, groupRows } from '../table/table-kind.ts';
import { splitMonitor } from './monitor-mark.ts';

const text = (...synonyms: string[]) => ({ type: 'text', synonyms }) as const;

/** The subjects under surveillance and their ratings in force: one row for a subject, or for each tranche of a deal. */
export const bookTable = defineTable({
  name: 'book',
  // prettier-ignore
  columns: {
    subject_id: { ...text('subject', 'fund id', 'deal id', 'reit id', 'id', 'code', 'コード'), required: true },
    name: text('subject name', 'fund name', 'deal name', '名称'),
    methodology: text('格付方法'),
    tranche_id: text('tranche', 'class', 'トランシェ'),
    assigned_rating: text('rating', 'current rating', '格付'),
    indicated_outcome: text(),
    preliminary: { type: 'flag' },
    date: { type: 'date', synonyms: ['rating date', 'assigned date', 'assigned on', 'effective date', 'as of', '格付日'] },
    last_review_date: { type: 'date', synonyms: ['last review', 'last reviewed', '最終レビュー日'] },
    owner: text('analyst', 'lead analyst', '担当者'),
    report_every_months: { type: 'number' },
  },
  needsOneOf: [['methodology', 'last_review_date', 'owner']],
  onBadRow: 'refuse-file',
  build(table) {
    const { asOf, today } = table.options;
    const marked = table.rows.map((row) => {
      const mark = row.assigned_rating === undefined ? undefined : splitMonitor(row.assigned_rating);
      if (row.assigned_rating !== undefined && !mark)
        table.error(
          `${quote(row.assigned_rating)} is not a rating on Monitor; write it as #AA(fp)/Negative, /Positive or /Developing`,
          row,
          'assigned_rating',
        );
      return { ...row, assigned_rating: mark?.rating, monitor: mark?.direction };
    });
    for (const rows of groupRows(marked, (row) => row.subject_id)) {
      const [first] = rows;
      const subjectId = first.subject_id;
      const stated = <Column extends keyof typeof first>(column: Column) =>
        rows.find((row) => row[column] !== undefined)?.[column];
      const dateOf = (row: typeof first) =>
        row.last_review_date ?? row.date ?? stated('last_review_date') ?? stated('date') ?? asOf ?? today;
      const methodology = stated('methodology') ?? table.options.methodology;
      const conflict = rows.find((row) => (row.methodology ?? methodology) !== methodology);
      const repeat = groupRows(rows, (row) => row.tranche_id ?? '').find((same) => same.length > 1)?.[1];
      if (!methodology) table.error('is empty; fill it, or give --methodology', first, 'methodology');
      if (conflict)
        table.error(`${quote(subjectId)} has another methodology in an earlier row`, conflict, 'methodology');
      if (repeat)
        table.error(
          `${quote(subjectId)} is listed twice; a deal needs a different tranche_id in each row`,
          repeat,
          'subject_id',
        );
      if (!methodology || conflict || repeat) continue;

      const whole = rows.find((row) => row.tranche_id === undefined);
      const data = {
        subjectId,
        name: stated('name'),
        methodology,
        assignedRating: whole?.assigned_rating,
        indicatedOutcome: whole?.indicated_outcome,
        preliminary: whole?.preliminary,
        lastReviewDate: stated('last_review_date'),
        owner: stated('owner'),
        reportEveryMonths: stated('report_every_months'),
      };
      const registeredOn = first.date ?? dateOf(first);
      table.emit({ type: 'subject.registered', effectiveDate: registeredOn, data }, first);
      // A rating ends any Monitor dated before it, so the Monitor is never older than the rating of its row.
      const placeMonitor = (row: typeof first, ratedOn: IsoDate) => {
        if (!row.monitor) return;
        const effectiveDate = dateOf(row) > ratedOn ? dateOf(row) : ratedOn;
        const placement = { subjectId, trancheId: row.tranche_id, direction: row.monitor };
        table.emit({ type: 'monitor.placed', effectiveDate, data: placement }, row);
        if (!(stated('last_review_date') ?? stated('date') ?? asOf))
          table.warn(
            `has no date, so its Monitor runs from today, ${today}; fill last_review_date, or give --as-of`,
            row,
            'assigned_rating',
          );
      };
      if (whole) placeMonitor(whole, registeredOn);
      for (const row of rows.filter((candidate) => candidate !== whole && candidate.assigned_rating)) {
        const {
          tranche_id: trancheId,
          assigned_rating: rating,
          indicated_outcome: indicatedOutcome,
          preliminary,
        } = row;
        const keepMonitor = row.monitor && true;
        // An assignment counts as a review, so it takes the date of the last one.
        table.emit(
          {
            type: 'rating.assigned',
            effectiveDate: dateOf(row),
            data: { subjectId, trancheId, rating, indicatedOutcome, preliminary, keepMonitor },
          },
          row,
        );
        placeMonitor(row, dateOf(row));
      }
    }
  },
});
