import { daysBetween } from '@notchwatch/events';
import { quote } from '../findings.ts';
import { agenciesIn, isOffScale, ratingsIn } from '../holdings/printed-ratings.ts';
import { defineTable, groupRows } from '../table/table-kind.ts';
import { AS_OF, DEAL_ID, dealsIn } from './common.ts';

const IN_DEFAULT =
  /^(in )?default(ed)?$|^1$|^(npl|purch.*not c|non[ -]?(performing|accrual)|(in )?liquid|bankrupt|デフォルト|期限の利益喪失|破綻)/i;
const GONE =
  /^(paid|repaid|prepaid|redeemed|p ?i ?f$|charged?[ -]?off|chgoff|written[ -]?off|cancell?ed|cancld|closed|clsln|fully paid|matured|not funded|完済|償却)/i;
const PERFORMING =
  /^(0$|curr$|delinq|pstdue|deferd|in grace|current|performing|active|live|outstanding|delinquent|late|(in )?arrears|past due|正常|延滞)/i;
/** A loan that is late, or merely outstanding, may still be in default. */
const CURRENT = /^(0$|curr$|current|performing|正常)/i;

/** Undefined where the tape does not say, so that an earlier mark stands. */
function isDefaulted(flag: boolean | undefined, status = ''): boolean | undefined {
  return IN_DEFAULT.test(status) || (flag ?? (CURRENT.test(status) ? false : undefined));
}

export const loanTapeTable = defineTable({
  name: 'loan-tape',
  // prettier-ignore
  columns: {
    deal_id: DEAL_ID,
    as_of: AS_OF,
    obligor: { type: 'text', required: true, synonyms: ['obligor name', 'borrower', 'borrower name', 'debtor', 'reference entity', '債務者', '債務者名', 'borrower id', 'obligor id'] },
    obligor_id: { type: 'text' },
    lei: { type: 'text' },
    parent: { type: 'text', synonyms: ['group', 'parent name', 'borrower group', '親会社'] },
    balance: { type: 'amount', required: true, synonyms: ['current balance', 'outstanding balance', 'principal balance', 'outstanding', 'exposure', 'notional', '残高', '元本残高', '債権残高'] },
    pd: { type: 'share', synonyms: ['annual pd', 'one-year pd', '1y pd', 'probability of default', 'default probability', 'デフォルト率', 'デフォルト確率'] },
    rating: { type: 'text', synonyms: ['credit rating', '格付'] },
    agency: { type: 'text', synonyms: ['rating agency'] },
    industry: { type: 'text', synonyms: ['sector', 'naics sector', '業種'] },
    region: { type: 'text', synonyms: ['prefecture', 'state', '地域', '都道府県'] },
    term_months: { type: 'number', synonyms: ['remaining term months', 'remaining term', 'months to maturity', '残存月数', '残存期間', 'term in months', 'term'] },
    maturity_date: { type: 'date', synonyms: ['maturity', 'final maturity', '満期日', '最終返済日'] },
    originator: { type: 'text', synonyms: ['originating bank', 'seller', 'オリジネーター', '取扱金融機関'] },
    main_bank: { type: 'text', synonyms: ['メインバンク'] },
    refinance_risk: { type: 'flag', synonyms: ['must refinance'] },
    defaulted: { type: 'flag', synonyms: ['in default', 'default flag', 'default', 'is default', 'default indicator', 'デフォルト'] },
    days_past_due: { type: 'number', incidental: true, synonyms: ['dpd', 'days delinquent', 'days in arrears', 'days overdue', 'days late', 'delinquency days', 'arrears days', '延滞日数'] },
    status: { type: 'text', synonyms: ['loan status', 'mis status', 'account status'] },
  },
  needsOneOf: [['pd', 'rating', 'term_months', 'maturity_date']],
  warnsOfUnused: true,
  onBadRow: 'refuse-file',
  totalled: 'balance',
  isPortfolio: true,
  build(table) {
    const monthsPerUnit = /year|\byrs?\b|年/i.test(table.heading('term_months') ?? '') ? 12 : 1;
    const headingAgencies = agenciesIn(table.heading('rating') ?? '');
    const live = table.rows.filter(({ status }) => !(status && GONE.test(status)));
    table.skip(table.rows.length - live.length);
    if (live.length === 0) table.error('holds no loan that is outstanding');

    for (const [row, ...alike] of groupRows(live, ({ status }) => status ?? '')) {
      if (!row.status || IN_DEFAULT.test(row.status) || PERFORMING.test(row.status)) continue;
      const others = alike.length > 0 ? ` (and on ${alike.length} more rows)` : '';
      table.error(
        `${quote(row.status)}${others} is not current, delinquent, defaulted, repaid or written off; write it as one of those, or translate it in a mapping, as in ${JSON.stringify({ values: { status: { [row.status.slice(0, 60)]: 'current' } } })}`,
        row,
        'status',
      );
    }

    const coded = live.find(({ status }) => status === '1');
    if (coded)
      table.warn(
        '1 is read as defaulted, and 0 as current; if that is wrong, translate them in a mapping',
        coded,
        'status',
      );

    for (const [subjectId, ofDeal] of dealsIn(live)) {
      for (const rows of groupRows(ofDeal, (row) => row.as_of)) {
        const loans = rows.map((row) => {
          const { status, maturity_date: maturity } = row;
          const ratings = row.rating
            ? ratingsIn(row.rating, { agencies: row.agency ? [row.agency] : headingAgencies })
            : [];
          if (row.pd === undefined && ratings.some(isOffScale))
            table.warn(
              `${quote(row.rating ?? '')} is on no scale that is known, so it gives no PD`,
              row,
              'rating',
            );
          const toMaturity = maturity && Math.max(Math.round(daysBetween(row.as_of, maturity) / 30.4375), 0);
          return {
            obligor: row.obligor,
            obligorId: row.obligor_id,
            lei: row.lei,
            parent: row.parent,
            balance: row.balance,
            pd: row.pd,
            ratings: ratings.length > 0 ? ratings : undefined,
            industry: row.industry,
            region: row.region,
            // A column of terms may hold the original ones, and a maturity date cannot mislead.
            termMonths: toMaturity ?? (row.term_months && row.term_months * monthsPerUnit),
            originator: row.originator,
            mainBank: row.main_bank,
            refinanceRisk: row.refinance_risk || undefined,
            defaulted: isDefaulted(row.defaulted, status),
            // Some systems count the days to the next payment as negative.
            daysPastDue: row.days_past_due && Math.max(row.days_past_due, 0),
          };
        });
        const data = { subjectId, methodology: table.options.methodology, loans };
        table.emit({ type: 'loans.reported', effectiveDate: rows[0].as_of, data }, rows);
      }
    }
  },
});
