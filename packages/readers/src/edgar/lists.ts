import { field, type IsoDate } from '@notchwatch/events';
import { z } from 'zod';
import { paddedCik } from './addresses.ts';
import { compactDate } from './header.ts';

// EDGAR's lists of what has been filed. Each parser throws on a text that is not the list that it expects.

export interface ListedFiling {
  readonly cik: string;
  readonly accession: string;
  readonly form: string;
  readonly filedOn: IsoDate;
}

function parsed<Value>(text: string, schema: z.ZodType<Value>): Value {
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch {
    throw new Error('it is not JSON');
  }
  const { data, error } = schema.safeParse(json);
  if (error) throw new Error(`${error.issues[0]?.path.join('.')}: ${error.issues[0]?.message}`);
  return data;
}

/** One array for each field, with a filing at the same place in each. */
const columns = z
  .object({
    accessionNumber: z.array(z.string().regex(/^\d{10}-\d\d-\d{6}$/)),
    form: z.array(z.string()),
    filingDate: z.array(field.isoDate),
  })
  .refine(
    (page) => page.form.length === page.accessionNumber.length && page.form.length === page.filingDate.length,
    'the columns differ in length',
  );

const rowsOf = (cik: string, page: z.infer<typeof columns>): ListedFiling[] =>
  page.accessionNumber.map((accession, at) => ({
    cik,
    accession,
    form: page.form[at] ?? '',
    filedOn: page.filingDate[at] ?? '',
  }));

const filer = z.object({
  name: field.name.optional().catch(undefined),
  filings: z.object({
    recent: columns,
    files: z
      .array(z.object({ name: z.string().regex(/^\w[\w-]*\.json$/), filingTo: field.isoDate.optional() }))
      .default([]),
  }),
});

/** A filer's latest filings, and the pages that hold its older ones. */
export function parseFilings(cik: string, text: string) {
  const { name, filings } = parsed(text, filer);
  return { name, filings: rowsOf(cik, filings.recent), olderPages: filings.files };
}

export const parseOlderFilings = (cik: string, text: string): ListedFiling[] =>
  rowsOf(cik, parsed(text, columns));

const tickers = z.object({ fields: z.array(z.string()), data: z.array(z.array(z.unknown())) });

/** The registrant of each series that has a ticker. */
export function parseFundTickers(text: string): Map<string, string> {
  const { fields, data } = parsed(text, tickers);
  const [cik, series] = [fields.indexOf('cik'), fields.indexOf('seriesId')];
  if (cik < 0 || series < 0) throw new Error(`it has no field ${cik < 0 ? 'cik' : 'seriesId'}`);
  return new Map(data.map((row) => [String(row[series]), paddedCik(Number(row[cik]))]));
}

/** Read from its end, since the columns' widths have changed over the years and a long name can fill its own. */
const INDEX_ROW = /\s(\d{8})\s+edgar\/data\/(\d{1,10})\/(\d{10}-\d\d-\d{6})\.txt\s*$/;

/** The daily index by form type. */
export function parseDailyIndex(text: string): ListedFiling[] {
  const lines = text.split('\n');
  const dashes = lines.findIndex((line) => line.startsWith('-----'));
  if (dashes < 0) throw new Error('it has no line of dashes under its heading');
  return lines.slice(dashes + 1).flatMap((line) => {
    if (line.trim() === '') return [];
    const [, date, cik, accession] = INDEX_ROW.exec(line) ?? [];
    const filedOn = compactDate(date);
    if (!filedOn || !cik || !accession) throw new Error(`a row is not understood: ${line.slice(0, 200)}`);
    // A form type can hold single spaces.
    return [{ cik: paddedCik(cik), accession, form: line.split('  ')[0] ?? '', filedOn }];
  });
}
