import { quote } from '../findings.ts';
import { defineTable, groupRows, type Row, type Table } from '../table/table-kind.ts';
import { AS_OF, DEAL_ID, dealsIn } from './common.ts';
import { bucketsOf, type BandColumn } from './delinquency-buckets.ts';
import { bandOf, isAmountHeading } from './delinquency-headings.ts';

/** A heading such as "tranche_A_balance" or "Class A-1 balance (JPY m)". The group is the tranche's id. */
const perTranche = (figure: string) =>
  new RegExp(`^(?:tranche|class)[ _](.+?)[ _]${figure}(?:[ _]*[(\\[].*)?$`, 'i');

const AMOUNT = { type: 'amount', accepts: isAmountHeading } as const;
/** An originator's monthly history may have these too. */
const FLOW = { ...AMOUNT, incidental: true } as const;
/** Matching ignores signs and brackets, so "Delinquent 30+" and "Arrears (60-89)" must be left to `delinquency_bands`. */
const DELINQUENT = {
  ...FLOW,
  accepts: (heading: string) => isAmountHeading(heading) && bandOf(heading)?.to === undefined,
} as const;

// prettier-ignore
const COLUMNS = {
  deal_id: DEAL_ID,
  as_of: { ...AS_OF, synonyms: [...AS_OF.synonyms, 'month end', 'month', '年月'] },
  pool_balance: { ...AMOUNT, synonyms: ['closing pool balance', 'ending pool balance', 'performing balance', 'collateral balance', 'プール残高', '期末債権残高'] },
  obligor_count: { type: 'number', synonyms: ['obligors', 'number of obligors', '債務者数'] },
  remaining_term_months: { type: 'number' },
  cumulative_defaults: { ...AMOUNT, synonyms: ['cumulative default amount', 'defaults to date', '累積デフォルト額'] },
  defaults: { ...FLOW, synonyms: ['new defaults', 'period defaults', 'defaults in period', '当期デフォルト額', 'デフォルト額'] },
  recoveries: { ...AMOUNT, synonyms: ['period recoveries', 'デフォルト回収額'] },
  defaulted_balance: { type: 'amount', synonyms: ['awaiting recovery'] },
  delinquent_balance: { type: 'amount', accepts: (heading: string) => isAmountHeading(heading) && !bandOf(heading), synonyms: ['delinquent', 'delinquencies', 'arrears', '延滞残高', '延滞額', 'total delinquent', 'total delinquencies', 'total arrears', '延滞合計'] },
  delinquent_30: DELINQUENT,
  delinquent_60: DELINQUENT,
  delinquent_90: DELINQUENT,
  delinquency_bands: { ...FLOW, repeated: /\d/, accepts: (heading: string) => bandOf(heading) !== undefined },
  opening_balance: { ...FLOW, synonyms: ['opening pool balance', 'beginning pool balance', 'beginning balance', 'beginning collateral balance', '期首債権残高', '期首残高', '月初残高'] },
  principal_collected: { ...FLOW, synonyms: ['principal collections', 'total principal collections', 'principal received', 'principal receipts', '元本回収額', '回収元本'] },
  prepayments: { ...FLOW, synonyms: ['prepayment amount', 'principal prepayments', 'prepaid principal', 'unscheduled principal', '期限前返済額', '期限前弁済額', '繰上返済額'] },
  interest_collected: { ...FLOW, synonyms: ['interest collections', 'interest received', 'interest receipts', '利息回収額', '回収利息'] },
  purchases: { ...FLOW, synonyms: ['additions', 'loans purchased', 'new receivables', 'replenishment', '追加譲渡額', '追加購入額'] },
  removals: { ...FLOW, synonyms: ['repurchases', 'loans repurchased', 'buybacks', '買戻額', '買戻し額'] },
  excess_spread: { ...FLOW, synonyms: ['net excess spread', 'excess spread amount', '超過収益', 'エクセススプレッド'] },
  reserve_draw: { ...FLOW, synonyms: ['reserve draws', 'reserve drawing', 'reserve fund draw', 'reserve account draw', 'draw on reserve', '準備金取崩額', '現金準備金取崩額'] },
  liquidity_drawn: { ...FLOW, synonyms: ['liquidity facility drawn', 'liquidity outstanding', 'liquidity facility outstanding', '流動性補完借入残高'] },
  prepayment_rate: { type: 'share', synonyms: ['cpr', '期限前返済率'] },
  reference_rate: { type: 'share', incidental: true, synonyms: ['index rate', 'benchmark rate', '基準金利'] },
  cash_reserve: { type: 'amount', synonyms: ['reserve', 'reserve balance', 'reserve fund', '現金準備金'] },
  principal_cash: { type: 'amount', synonyms: ['principal account'] },
  net_cash_flow: { type: 'amount', synonyms: ['annual net cash flow'] },
  property_cash_flows: { type: 'amount', repeated: /^property[ _](.+?)[ _]net[ _]cash[ _]flow(?:[ _]*[([].*)?$/i },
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

function inColumns(
  row: ReportRow,
  column: 'tranche_balances' | 'interest_shortfalls' | 'write_downs' | 'property_cash_flows',
) {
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

function bandsIn(table: ReportTable, row: ReportRow): BandColumn[] {
  const own = ([30, 60, 90] as const).flatMap((from) => {
    const value = row[`delinquent_${from}`];
    return value === undefined ? [] : [{ from, heading: table.heading(`delinquent_${from}`) ?? '', value }];
  });
  const others = (row.delinquency_bands ?? []).flatMap((cell) => {
    const band = bandOf(cell.heading);
    if (!band)
      table.error(
        'names no days past due; map it to delinquent_30, delinquent_60 or delinquent_90',
        row,
        'delinquency_bands',
      );
    return band ? [{ ...band, ...cell }] : [];
  });
  return [...own, ...others];
}

function delinquencyIn(table: ReportTable, rows: readonly ReportRow[], stated: number | undefined) {
  const bands = rows.flatMap((row) => bandsIn(table, row));
  for (const [first, ...others] of groupRows(bands, ({ heading }) => heading))
    if (others.some(({ value }) => value !== first.value)) {
      table.error(`has two different figures under ${quote(first.heading)} for one deal and date`, rows[0]);
      return bucketsOf([], stated);
    }
  const buckets = bucketsOf(bands, stated);
  for (const message of buckets.errors) table.error(message, rows[0]);
  return buckets;
}

const same = (a: string, b: string): boolean => a.toLowerCase() === b.toLowerCase();

export const servicerReportTable = defineTable({
  name: 'servicer-report',
  columns: COLUMNS,
  needsOneOf: [
    ['pool_balance', 'tranche_balance', 'tranche_balances', 'net_cash_flow', 'property_cash_flows'],
  ],
  warnsOfUnused: true,
  onBadRow: 'refuse-file',
  build(table) {
    const warnings = new Set<string>();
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
        const delinquency = delinquencyIn(table, rows, ofPool('delinquent_balance'));
        for (const message of delinquency.warnings) warnings.add(message);
        const properties = rows
          .map((row) => inColumns(row, 'property_cash_flows'))
          .find((cells) => cells.length > 0);
        const data = {
          subjectId,
          poolBalance: ofPool('pool_balance'),
          obligorCount: ofPool('obligor_count'),
          remainingTermMonths: ofPool('remaining_term_months'),
          cumulativeDefaults: ofPool('cumulative_defaults'),
          defaults: ofPool('defaults'),
          recoveries: ofPool('recoveries'),
          defaultedBalance: ofPool('defaulted_balance'),
          ...delinquency.amounts,
          openingBalance: ofPool('opening_balance'),
          principalCollected: ofPool('principal_collected'),
          prepayments: ofPool('prepayments'),
          interestCollected: ofPool('interest_collected'),
          purchases: ofPool('purchases'),
          removals: ofPool('removals'),
          excessSpread: ofPool('excess_spread'),
          reserveDraw: ofPool('reserve_draw'),
          liquidityDrawn: ofPool('liquidity_drawn'),
          prepaymentRate: ofPool('prepayment_rate'),
          referenceRate: ofPool('reference_rate'),
          cashReserve: ofPool('cash_reserve'),
          principalCash: ofPool('principal_cash'),
          netCashFlow: ofPool('net_cash_flow'),
          properties: properties?.map(({ id, value }) => ({ name: id, netCashFlow: value })),
          tranches: tranches.length > 0 ? tranches : undefined,
          breaches: ofPool('breaches')
            ?.split(';')
            .filter((breach) => !/^\s*(none|no|なし)?\s*$/i.test(breach)),
        };
        table.emit({ type: 'performance.reported', effectiveDate: rows[0].as_of, data }, rows);
      }
    }
    for (const message of warnings) table.warn(message);
  },
});
