import { listSome, quote } from '../findings.ts';
import { defineTable, type Row, type Table } from '../table/table-kind.ts';
import { AS_OF, isInYen, meaningOf, REIT_ID, reportsIn, SECURED, wordsOf } from './common.ts';
import { STATUSES, TITLES, UNDISCLOSED, USES, yearIn } from './property-words.ts';

// prettier-ignore
const COLUMNS = {
  reit_id: REIT_ID,
  // Only beside a code: a name that stands alone is taken as the id.
  reit_name: { type: 'text', repeated: /^(reit[ _]?name|reit|reit名|投資法人名?)$/i },
  property: { type: 'text', required: true, synonyms: ['property name', 'building name', '物件名', '物件名称', '不動産等の名称'] },
  location: { type: 'text', synonyms: ['address', '所在地', '住所', 'prefecture', '都道府県', 'region', 'area', '地域', 'エリア'] },
  use: { type: 'text', synonyms: ['property type', 'asset type', '用途', '主要用途', 'アセットタイプ', 'type', 'sector'] },
  status: { type: 'text', synonyms: ['状況', 'ステータス'] },
  acquisition_price: { type: 'amount', required: true, synonyms: ['purchase price', 'acquisition cost', '取得価格', '取得価額'] },
  appraisal_value: { type: 'amount', synonyms: ['appraised value', 'appraisal', '鑑定評価額', '期末鑑定評価額', '期末算定価額', '期末評価額'] },
  assessed_value: { type: 'amount', synonyms: ['analyst value', '査定額', '査定価格'] },
  built_year: { type: 'text', synonyms: ['year built', 'built', 'completion', 'completion date', '竣工年', '竣工年月', '竣工', '竣工日', '建築時期', '建築年月'] },
  renovated_year: { type: 'text', synonyms: ['year renovated', 'renovated', '改修年', '大規模改修年'] },
  title: { type: 'text', synonyms: ['ownership', 'form of ownership', '所有形態', '権利形態'] },
  pml: { type: 'share', synonyms: ['probable maximum loss', 'earthquake pml', 'PML値', '地震PML'] },
  occupancy: { type: 'share', synonyms: ['occupancy rate', '稼働率', '期末稼働率', '入居率'] },
  main_tenant: { type: 'text', synonyms: ['major tenant', 'largest tenant', '主要テナント', '主なテナント'] },
  main_tenant_share: { type: 'share', synonyms: ['largest tenant share', '主要テナント比率'] },
  noi: { type: 'amount', synonyms: ['net operating income', '賃貸NOI', '当期NOI'] },
  months: { type: 'number', synonyms: ['period months', '運用月数'] },
  pledged: { type: 'text', synonyms: ['encumbered', '担保設定', '担保設定の有無', '担保'] },
  from_sponsor: { type: 'flag', synonyms: ['bought from sponsor', 'スポンサー取得', '利害関係者取引'] },
} as const;

type Columns = typeof COLUMNS;

const nameOf = ({ property }: Row<Columns>): string => property.replace(/\s+/g, ' ');

function propertyOf(table: Table<Columns>, row: Row<Columns>) {
  const word = wordsOf(table, row);
  const year = (column: 'built_year' | 'renovated_year') => {
    const text = row[column];
    const found = text === undefined ? undefined : yearIn(text);
    if (text !== undefined && !found)
      table.error(`${quote(text)} holds no four-digit or era year`, row, column);
    return found;
  };
  return {
    name: nameOf(row),
    location: row.location?.replace(/\s+/g, ' '),
    use: row.use === undefined ? undefined : (meaningOf(row.use, USES) ?? 'other'),
    status: word('status', STATUSES),
    acquisitionPrice: row.acquisition_price,
    appraisalValue: row.appraisal_value,
    assessedValue: row.assessed_value,
    builtYear: year('built_year'),
    renovatedYear: year('renovated_year'),
    sharedTitle: word('title', TITLES),
    pml: row.pml,
    occupancy: row.occupancy,
    mainTenant: UNDISCLOSED.test(row.main_tenant?.normalize('NFKC') ?? '') ? undefined : row.main_tenant,
    mainTenantShare: row.main_tenant_share,
    pledged: word('pledged', SECURED),
    fromSponsor: row.from_sponsor,
  };
}

function emitLists(table: Table<Columns>, allRows: readonly (Row<Columns> & { as_of: string })[]): void {
  if (!isInYen(table)) return;
  const otherUses = new Set(allRows.flatMap(({ use }) => (use && !meaningOf(use, USES) ? [quote(use)] : [])));
  if (otherUses.size > 0)
    table.warn(`${listSome([...otherUses])}: not a known use, so counted as "other"`, undefined, 'use');

  for (const rows of reportsIn(allRows)) {
    const [{ reit_id: subjectId, reit_name: names, as_of: effectiveDate }] = rows;
    const data = {
      subjectId,
      name: names?.[0]?.value,
      properties: rows.map((row) => propertyOf(table, row)),
    };
    table.emit({ type: 'properties.reported', effectiveDate, data }, rows);

    const earning = rows.filter(({ noi }) => noi !== undefined);
    if (earning.length === 0) continue;
    const months = earning.find((row) => row.months !== undefined)?.months;
    const other = earning.find((row) => (row.months ?? months) !== months);
    if (other)
      table.error(`differs from the ${months} of an earlier row; a list covers one period`, other, 'months');
    const properties = earning.map((row) => ({ name: nameOf(row), noi: row.noi }));
    table.emit(
      { type: 'property-income.reported', effectiveDate, data: { subjectId, months, properties } },
      earning,
    );
  }
}

export const propertiesTable = defineTable({
  name: 'reit-properties',
  columns: { ...COLUMNS, as_of: AS_OF },
  onBadRow: 'refuse-file',
  build: (table) => emitLists(table, table.rows),
});

/** A list that gives REITs by code and name, with no date column: it is compiled from what each holds today. */
export const compilationTable = defineTable({
  name: 'reit-property-compilation',
  columns: COLUMNS,
  needsOneOf: [['reit_name']],
  onBadRow: 'refuse-file',
  build(table) {
    const { asOf, today } = table.options;
    if (!asOf)
      table.warn(`has no as_of column, so it is dated today, ${today}; give --as-of for another date`);
    emitLists(
      table,
      table.rows.map((row) => ({ ...row, as_of: asOf ?? today })),
    );
  },
});
