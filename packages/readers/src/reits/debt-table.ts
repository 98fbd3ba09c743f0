import { defineTable } from '../table/table-kind.ts';
import {
  AS_OF,
  isInYen,
  meaningOf,
  REIT_ID,
  reportsIn,
  SECURED,
  wordsOf,
  type Vocabulary,
} from './common.ts';

const SPREAD_DEBT = [
  ['bond', /\b(bonds?|notes?|commercial paper)\b|法人債|社債|ボンド/],
  ['syndicated-loan', /syndicat|シンジケート|協調融資/],
] as const;

/** A bond is listed under its own name, so the lender tells the kind where no column does. */
const KIND_BY_LENDER = { expected: 'a bond or a syndicate', spellings: SPREAD_DEBT };

const KINDS = {
  expected: 'loan, syndicated-loan, bond or commitment-line',
  spellings: [
    ...SPREAD_DEBT,
    ['commitment-line', /commit|コミットメント/],
    ['loan', /loan|borrowing|term|facility|借入|ローン|短期|長期/],
  ],
} as const satisfies Vocabulary<string>;

/** The lender may refuse to lend on such a line, so it gives no liquidity. */
const UNCOMMITTED = /(un|non|not)[ -]?commit|アンコミ/i;

/** True for a fixed rate. */
const RATE_TYPES: Vocabulary<boolean> = {
  expected: 'fixed, floating or swapped',
  spellings: [
    [false, /unhedged|not (swapped|hedged)|(no|without) (swap|hedge)|スワップ(なし|無)/],
    [true, /^fix|swap|hedged|固定|スワップ/],
    [false, /float|variable|変動/],
  ],
};

export const debtTable = defineTable({
  name: 'reit-debt',
  // prettier-ignore
  columns: {
    reit_id: REIT_ID,
    as_of: AS_OF,
    lender: { type: 'text', required: true, synonyms: ['lender name', 'creditor', '借入先', '借入先・銘柄', '金融機関'] },
    kind: { type: 'text', synonyms: ['debt type', 'type', '種別', '種類', '区分'] },
    balance: { type: 'amount', required: true, synonyms: ['outstanding', 'outstanding balance', '借入残高', '当期末残高', '期末残高', '残高', 'amount', '借入金額'] },
    maturity_date: { type: 'date', required: true, synonyms: ['maturity', 'repayment date', 'due date', '返済期日', '返済期限', '償還期限', '満期日'] },
    rate: { type: 'share', synonyms: ['interest rate', 'coupon', '利率', '平均利率', '金利', '適用金利'] },
    rate_type: { type: 'text', synonyms: ['fixed/floating', 'interest type', '金利区分', '金利種別', '固定・変動', '変動・固定'] },
    undrawn: { type: 'amount', synonyms: ['undrawn amount', 'unused commitment', '未使用額', '未実行残高', '借入未実行残高'] },
    defaulted: { type: 'flag', synonyms: ['in default', 'デフォルト'] },
    secured: { type: 'text', synonyms: ['collateral', '担保', '担保区分', '担保の有無'] },
  },
  onBadRow: 'refuse-file',
  build(table) {
    if (!isInYen(table)) return;
    for (const rows of reportsIn(table.rows)) {
      const borrowings = rows.map((row) => {
        const word = wordsOf(table, row);
        const [stated, evident] = [word('kind', KINDS), meaningOf(row.lender, KIND_BY_LENDER)];
        if (stated === 'commitment-line' && row.undrawn === undefined && row.balance === 0)
          table.error('is needed for a commitment line; its balance is what has been drawn', row, 'undrawn');
        const kind = stated === 'commitment-line' ? 'loan' : stated;
        return {
          lender: row.lender,
          kind: kind === 'loan' && evident === 'syndicated-loan' ? evident : (kind ?? evident),
          balance: row.balance,
          maturityDate: row.maturity_date,
          rate: row.rate,
          fixedRate: word('rate_type', RATE_TYPES),
          secured: word('secured', SECURED),
          defaulted: row.defaulted,
        };
      });
      const lines = rows.flatMap(({ lender, kind = '', undrawn, maturity_date: expiryDate }) =>
        undrawn && !UNCOMMITTED.test(kind) ? [{ lender, undrawn, expiryDate }] : [],
      );
      const commitmentLines = table.heading('undrawn') ? lines : undefined;
      const [{ reit_id: subjectId, as_of: effectiveDate }] = rows;
      table.emit(
        { type: 'debt.reported', effectiveDate, data: { subjectId, borrowings, commitmentLines } },
        rows,
      );
    }
  },
});
