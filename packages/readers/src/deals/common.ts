import { groupRows } from '../table/table-kind.ts';

export const DEAL_ID = {
  type: 'text',
  fallback: 'subject',
  synonyms: ['subject id', 'deal', 'deal name', 'transaction', '案件', '案件名', '案件番号'],
} as const;

export const AS_OF = {
  type: 'date',
  fallback: 'asOf',
  synonyms: ['as of date', 'report date', 'cut-off date', 'period end', '基準日', 'date'],
} as const;

/** The rows of each deal. An id typed another way on one row must not split a pool, so the commonest stands. */
export function dealsIn<Item extends { deal_id: string }>(rows: readonly Item[]): [string, Item[]][] {
  const plain = (id: string) =>
    id
      .normalize('NFKC')
      .toLowerCase()
      .replace(/\s|\.$/g, '');
  const spellings = groupRows(rows, (row) => row.deal_id);
  return groupRows(spellings, ([row]) => plain(row.deal_id)).map((alike) => {
    const [commonest] = alike.reduce((a, b) => (b.length > a.length ? b : a));
    return [commonest.deal_id, alike.flat()];
  });
}
