import { defineTable, groupRows, type Row, type Table } from '../table/table-kind.ts';
import { AS_OF, DEAL_ID, dealsIn } from './common.ts';

/** A heading such as "tranche_A_balance" or "Class A-1 balance (JPY m)". The group is the tranche's id. */
const perTranche = (figure: string) =>
  new RegExp(`^(?:tranche|class)[ _](.+?)[ _]${figure}(?:[ _]*[(\\[].*)?$`, 'i');

// prettier-ignore
const COLUMNS = {
  deal_id: DEAL_ID,
  as_of: AS_OF,
  pool_balance: { type: 'amount', synonyms: ['closing pool balance', 'ending pool balance', 'performing balance', 'collateral balance', 'プール残高', '期末債権残高'] },
  obligor_count: { type: 'number', synonyms: ['obligors', 'number of obligors', '債務者数'] },
  remaining_term_months: { type: 'number' },
  cumulative_defaults: { type: 'amount', synonyms: ['cumulative default amount', 'defaults to date', '累積デフォルト額'] },
  defaults: { type: 'amount', synonyms: ['new defaults', 'period defaults', 'defaults in period', '当期デフォルト額', 'デフォルト額'] },
  recoveries: { type: 'amount', synonyms: ['period recoveries', 'デフォルト回収額'] },
  defaulted_balance: { type: 'amount', synonyms: ['awaiting recovery'] },
  delinquent_balance: { type: 'amount', synonyms: ['delinquent', 'delinquencies', 'arrears', '延滞残高', '延滞額'] },
  prepayment_rate: { type: 'share', synonyms: ['cpr', '期限前返済率'] },
  cash_reserve: { type: 'amount', synonyms: ['reserve', 'reserve balance', 'reserve fund', '現金準備金'] },
  principal_cash: { type: 'amount', synonyms: ['principal account'] },
  net_cash_flow: { type: 'amount', synonyms: ['annual net cash flow'] },
  breaches: { type: 'text', synonyms: ['covenant breaches'] },
  tranche: { type: 'text', synonyms: ['tranche id', 'class', 'トランシェ'] },
  tranche_balance: { type: 'amount', synonyms: ['class balance', 'note balance', 'トランシェ残高'] },
  interest_shortfall: { type: 'amount', synonyms: ['unpaid interest'] },
  write_down: { type: 'amount' },
  negative_interest_reduction: { type: 'amount' },
  tranche_balances: { type: 'amount', repeated: perTranche('balance') },
  interest_shortfalls: { type: 'amount', repeated: perTranche('interest[ _]shortfall') },
  write_downs: { type: 'amount', repeated: perTranche('write[ _-]?down') },
} as const;

type ReportRow = Row<typeof COLUMNS>;
type ReportTable = Table<typeof COLUMNS>;

function inColumns(row: ReportRow, column: 'tranche_balances' | 'interest_shortfalls' | 'write_downs') {
  const idIn = (heading: string) => COLUMNS[column].repeated.exec(heading.normalize('NFKC'))?.[1] ?? heading;
  return (row[column] ?? []).map(({ heading, value }) => ({ id: idIn(heading), value }));
}

/** Tranches come one to a row, or side by side in columns. */
function tranchesIn(table: ReportTable, row: ReportRow) {
  const balances = inColumns(row, 'tranche_balances');
  const beside = (column: 'interest_shortfalls' | 'write_downs') => {
    const cells = inColumns(row, column);
    for (const { id } of cells.filter(
      (cell) => cell.value > 0 && !balances.some((other) => same(other.id, cell.id)),
    ))
      table.error(`has no balance for tranche ${id}`, row, column);
    return (id: string) => cells.find((cell) => same(cell.id, id))?.value;
  };
  const [shortfallOf, writeDownOf] = [beside('interest_shortfalls'), beside('write_downs')];
  const tranches = balances.map(({ id, value }) => ({
    trancheId: id,
    balance: value,
    interestShortfall: shortfallOf(id),
    writeDown: writeDownOf(id),
  }));

  if (row.tranche === undefined) {
    if (row.tranche_balance || row.interest_shortfall || row.write_down)
      table.error('is needed for the tranche figures on this row', row, 'tranche');
    return tranches;
  }
  if (row.tranche_balance === undefined)
    table.error(`is needed for tranche ${row.tranche}`, row, 'tranche_balance');
  const own = {
    trancheId: row.tranche,
    balance: row.tranche_balance ?? 0,
    interestShortfall: row.interest_shortfall,
    writeDown: row.write_down,
    negativeInterestReduction: row.negative_interest_reduction,
  };
  return [...tranches, own];
}

const same = (a: string, b: string): boolean => a.toLowerCase() === b.toLowerCase();

export const servicerReportTable = defineTable({
  name: 'servicer-report',
  columns: COLUMNS,
  needsOneOf: [['pool_balance', 'tranche_balance', 'tranche_balances']],
  onBadRow: 'refuse-file',
  build(table) {
    for (const [subjectId, ofDeal] of dealsIn(table.rows)) {
      for (const rows of groupRows(ofDeal, (row) => row.as_of)) {
        // With a row for each tranche, the pool's figures stand on one of them or on all alike.
        const ofPool = <Name extends keyof typeof COLUMNS>(column: Name): ReportRow[Name] | undefined => {
          const [first, ...others] = rows.filter((row) => row[column] !== undefined);
          const other = others.find((row) => row[column] !== first?.[column]);
          if (other)
            table.error(`differs from row ${first?.line}, which is of the same deal and date`, other, column);
          return first?.[column];
        };
        const tranches = rows.flatMap((row) => tranchesIn(table, row));
        const data = {
          subjectId,
          poolBalance: ofPool('pool_balance'),
          obligorCount: ofPool('obligor_count'),
          remainingTermMonths: ofPool('remaining_term_months'),
          cumulativeDefaults: ofPool('cumulative_defaults'),
          defaults: ofPool('defaults'),
          recoveries: ofPool('recoveries'),
          defaultedBalance: ofPool('defaulted_balance'),
          delinquentBalance: ofPool('delinquent_balance'),
          prepaymentRate: ofPool('prepayment_rate'),
          cashReserve: ofPool('cash_reserve'),
          principalCash: ofPool('principal_cash'),
          netCashFlow: ofPool('net_cash_flow'),
          tranches: tranches.length > 0 ? tranches : undefined,
          breaches: ofPool('breaches')
            ?.split(';')
            .filter((breach) => !/^\s*(none|no|なし)?\s*$/i.test(breach)),
        };
        table.emit({ type: 'performance.reported', effectiveDate: rows[0].as_of, data }, rows);
      }
    }
  },
});
