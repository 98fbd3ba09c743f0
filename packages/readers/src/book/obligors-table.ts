import type { ObligorRecord } from '@notchwatch/events';
import { defineTable } from '../table/table-kind.ts';

const text = (...synonyms: string[]) => ({ type: 'text', synonyms }) as const;

const listIn = (cell: string | undefined, separator: RegExp): string[] | undefined =>
  cell
    ?.split(separator)
    .map((item) => item.trim())
    .filter(Boolean);

/** Who is who holds for reports of any date, and the same list read on another day must give the same events. */
export const ALWAYS = '1900-01-01';

export const obligorsTable = defineTable({
  name: 'obligors',
  columns: {
    name: {
      ...text(
        'obligor',
        'obligor name',
        'issuer',
        'issuer name',
        'entity name',
        'legal name',
        '発行体',
        '名称',
      ),
      required: true,
    },
    date: { type: 'date', synonyms: ['effective date', 'as of'] },
    obligor_id: text('issuer id', 'id'),
    lei: text(),
    cik: text(),
    cusip_prefixes: text('cusip prefix', 'cusip6'),
    aliases: text('alias', 'also known as', 'other names', 'former name', '別名'),
    parent: text('parent name', 'parent company', 'ultimate parent', '親会社'),
    country: { type: 'country', synonyms: ['domicile', '国'] },
    industry: text('sector', '業種'),
  },
  mayBeHoldings: true,
  needsOneOf: [['aliases', 'parent', 'lei', 'cik', 'cusip_prefixes', 'obligor_id', 'country']],
  onBadRow: 'refuse-file',
  build(table) {
    for (const row of table.rows) {
      const data: ObligorRecord = {
        name: row.name,
        obligorId: row.obligor_id,
        lei: row.lei,
        cik: row.cik,
        cusipPrefixes: listIn(row.cusip_prefixes?.toUpperCase(), /[;|,\s]/)?.map((prefix) =>
          prefix.padStart(6, '0'),
        ),
        aliases: listIn(row.aliases, /[;|\n]/),
        parent: row.parent,
        country: row.country,
        industry: row.industry,
      };
      table.emit(
        { type: 'obligor.registered', effectiveDate: row.date ?? table.options.asOf ?? ALWAYS, data },
        row,
      );
    }
  },
});
