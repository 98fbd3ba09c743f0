import type { TableDescription } from '@notchwatch/api';
import { useQuery } from '@tanstack/react-query';
import { get } from '../api/client.ts';
import { label } from '../ui/words.ts';

export function useTables(): readonly TableDescription[] {
  const { data } = useQuery({
    queryKey: ['tables'],
    queryFn: () => get<TableDescription[]>('/tables'),
    staleTime: Infinity,
  });
  return data ?? [];
}

/** The tables that are ours, in the order in which a book needs them, with what each row is. */
export const TABLES: Readonly<Record<string, readonly [title: string, row: string]>> = {
  holdings: ['Holdings', 'A security that a fund holds'],
  'rating-changes': ['Rating changes', "An agency's action on an issuer"],
  book: ['Book', 'A subject, with its assigned rating'],
  obligors: ['Obligors', 'An obligor, with its aliases and parent'],
  investors: ['Investors', "A fund's investor. Upload it with the holdings."],
  'liquidity-lines': ['Liquidity lines', "A fund's credit line. Upload it with the holdings."],
  liquidity: ['Liquidity', "A day's liquidity. Upload it with the holdings."],
  'loan-tape': ['Loan tape', "A loan in a deal's pool"],
  'servicer-report': ['Servicer report', "A period of a deal's performance"],
  'static-pools': ['Static pools', "A vintage's cumulative defaults"],
  'monthly-defaults': ['Monthly defaults', "A month of the originator's book"],
  'reit-properties': ['REIT properties', 'A property'],
  'reit-financials': ['REIT financials', 'A financial period'],
  'reit-debt': ['REIT debt', 'A loan or a bond'],
};

export const titleOf = (table: string): string => TABLES[table]?.[0] ?? label(table);

const AGENCIES: Readonly<Record<string, string>> = {
  Moodys: "Moody's",
  Sp: 'S&P',
  Dbrs: 'DBRS',
  Kbra: 'KBRA',
  Jcr: 'JCR',
  Ri: 'R&I',
};

/** "sp_rating" as "S&P rating". */
export const columnTitle = (column: string): string =>
  column === 'as_of'
    ? 'Report date'
    : label(column)
        .replace(/^\w+/, (word) => AGENCIES[word] ?? word)
        .replace(/^Cusip/, 'CUSIP');
