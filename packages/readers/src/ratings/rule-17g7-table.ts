import { defineTable } from '../table/table-kind.ts';
import { withoutCarriedOver } from './history-identifiers.ts';
import { emitHistory } from './rule-17g7.ts';

const text = { type: 'text' } as const;

/** A Rule 17g-7 history, flattened to one row for each action. */
export const ratingHistoryTable = defineTable({
  name: 'rule-17g7-csv',
  columns: {
    rating_agency_name: { type: 'text', required: true },
    rating_action_date: { type: 'date', required: true },
    sec_category: text,
    issuer_name: text,
    obligor_name: text,
    legal_entity_identifier: text,
    central_index_key: text,
    issuer_identifier: text,
    obligor_identifier: text,
    object_type_rated: text,
    instrument_name: text,
    instrument_identifier: text,
    cusip_number: text,
    maturity_date: text,
    rating: text,
    rating_action_class: text,
    rating_type: text,
    rating_sub_type: text,
    rating_type_term: text,
    watch_status: text,
  },
  needsOneOf: [['issuer_name', 'obligor_name'], ['rating']],
  onBadRow: 'refuse-row',
  build(table) {
    const read = table.rows.flatMap((row) => {
      const name = row.issuer_name ?? row.obligor_name;
      if (!name) {
        table.error('is empty, and so is obligor_name', row, 'issuer_name');
        return [];
      }
      const described =
        (row.instrument_name ?? row.object_type_rated) && `${row.instrument_name} ${row.maturity_date}`;
      return {
        line: row.line,
        agency: row.rating_agency_name,
        name,
        lei: row.legal_entity_identifier,
        cik: row.central_index_key,
        issuerId: row.issuer_name
          ? (row.issuer_identifier ?? row.obligor_identifier)
          : (row.obligor_identifier ?? row.issuer_identifier),
        instrumentId: row.instrument_identifier,
        described,
        title: row.instrument_name,
        category: row.sec_category,
        cusip: row.cusip_number,
        kinds: [row.rating_type, row.rating_sub_type, row.rating_type_term],
        date: row.rating_action_date,
        rating: row.rating,
        actionClass: row.rating_action_class,
        watch: row.watch_status,
      };
    });
    const { rows, dropped } = withoutCarriedOver(read);
    if (dropped > 0)
      table.warn(
        `${dropped} rows repeat an identifier of the row above, though they are about another instrument or issuer; it is not used for them`,
      );
    const actions = rows.map((row) => ({
      ...row,
      instrument: row.instrumentId ?? row.cusip ?? row.described,
    }));
    emitHistory(actions, {
      emit: (event, line) => table.emit(event, { line }),
      skip: () => table.skip(),
      warn: (message) => table.warn(message),
    });
  },
});
