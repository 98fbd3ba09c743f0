import { quote } from '../findings.ts';
import { groupRows, type Columns, type Located, type Table } from '../table/table-kind.ts';

// prettier-ignore
export const REIT_ID = {
  type: 'text',
  fallback: 'subject',
  synonyms: ['subject id', 'reit code', 'securities code', '証券コード', '銘柄コード', 'reit', 'reit name', 'REIT名', '投資法人名', '投資法人'],
} as const;

export const AS_OF = {
  type: 'date',
  fallback: 'asOf',
  synonyms: ['report date', 'period end', '基準日', '期末日', '決算日', '決算期末', 'date'],
} as const;

/** One report for each REIT and date. An id typed another way on one row must not split a list, so the commonest stands. */
export function reportsIn<Item extends { reit_id: string; as_of: string }>(rows: readonly Item[]) {
  const plain = (id: string) =>
    id
      .normalize('NFKC')
      .toLowerCase()
      .replace(/\s|\.$/g, '');
  return groupRows(rows, (row) => plain(row.reit_id)).flatMap((ofReit) => {
    const [commonest = ofReit] = groupRows(ofReit, (row) => row.reit_id).sort((a, b) => b.length - a.length);
    return groupRows(
      ofReit.map((row) => ({ ...row, reit_id: commonest[0].reit_id })),
      (row) => row.as_of,
    );
  });
}

/** Size is judged in yen, and the three tables are read together. */
export function isInYen<Of extends Columns>(table: Table<Of>): boolean {
  const { currency = 'JPY' } = table.title;
  if (currency !== 'JPY') table.error(`has amounts in ${currency}; a J-REIT's must be in yen`);
  return currency === 'JPY';
}

export interface Vocabulary<Meaning> {
  /** What to write instead of a word that is not known. */
  readonly expected: string;
  /** The first that matches stands. */
  readonly spellings: readonly (readonly [Meaning, RegExp])[];
}

export const meaningOf = <Meaning>(text: string, { spellings }: Vocabulary<Meaning>): Meaning | undefined =>
  spellings.find(([, spelling]) => spelling.test(text.normalize('NFKC').toLowerCase()))?.[0];

/** Reads a row's worded cells. A word that is not known is an error at its cell. */
export function wordsOf<Of extends Columns, Item extends Located>(table: Table<Of>, row: Item) {
  return <Meaning>(column: keyof Of & keyof Item & string, vocabulary: Vocabulary<Meaning>) => {
    const text = row[column];
    if (typeof text !== 'string') return undefined;
    const meaning = meaningOf(text, vocabulary);
    if (meaning === undefined) table.error(`${quote(text)} is not ${vocabulary.expected}`, row, column);
    return meaning;
  };
}

export const SECURED: Vocabulary<boolean> = {
  expected: 'yes, no, secured or unsecured',
  spellings: [
    [false, /^(no?|false|0|none|×|いいえ|無し?|なし)$|^un(secured|pledged|encumbered)|無担保|担保(なし|無)/],
    [
      true,
      /^(y|yes|true|1|[○〇]|はい|有り?|あり)$|^(secured|pledged|encumbered|mortgage)|有担保|担保(付|あり|有)/,
    ],
  ],
};
