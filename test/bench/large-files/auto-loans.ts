import assert from 'node:assert/strict';
import { join } from 'node:path';
import {
  asset,
  assetTable,
  assetXml,
  EXHIBIT_END,
  EXHIBIT_START,
  type Asset,
} from '../../../packages/readers/src/abs-ee/testing.ts';
import { measured, megabytes, writeParts } from './measure.ts';

const LOANS = 100_000;
const MOST_MEBIBYTES = 512;

/** A filing has some 60 items for a loan, of which we read 20. These bring a loan to its real size. */
const UNREAD = Object.fromEntries(
  Array.from({ length: 42 }, (_, item) => [`unreadItemOfSchedule${item}`, item * 7]),
);

const openingOf = (loan: number): number => 5000 + ((loan * 7919) % 30_000);
const isChargedOff = (loan: number): boolean => loan % 1000 === 0;
const closingOf = (loan: number): number => (isChargedOff(loan) ? 0 : openingOf(loan) - 200);

const assetOf = (loan: number, month: string): Asset =>
  asset(`KMC-2026-1-${String(loan).padStart(10, '0')}`, {
    reportingPeriodBeginningDate: `${month}-01-2026`,
    reportingPeriodEndingDate: `${month}-30-2026`,
    remainingTermToMaturityNumber: 12 + (loan % 40),
    reportingPeriodBeginningLoanBalanceAmount: openingOf(loan),
    reportingPeriodActualEndBalanceAmount: closingOf(loan),
    currentDelinquencyStatus: loan % 97 === 0 ? loan % 120 : 0,
    ...(isChargedOff(loan) && {
      actualPrincipalCollectedAmount: 0,
      chargedoffPrincipalAmount: openingOf(loan),
      zeroBalanceCode: 4,
      zeroBalanceEffectiveDate: `${month}/2026`,
    }),
    ...UNREAD,
  });

function* exhibitOf(month: string): Generator<string> {
  yield EXHIBIT_START;
  for (let loan = 0; loan < LOANS; loan++) yield assetXml(assetOf(loan, month));
  yield EXHIBIT_END;
}

function* tableOf(month: string): Generator<string> {
  for (let loan = 0; loan < LOANS; loan++) {
    const text = assetTable([assetOf(loan, month)]);
    yield loan === 0 ? text : text.slice(text.indexOf('\n') + 1);
  }
}

const TERMS = {
  type: 'deal.described',
  effectiveDate: '2026-08-31',
  data: {
    subjectId: 'AUTO',
    methodology: 'jcr-sf',
    product: 'auto-loans',
    legalMaturity: '2033-08-31',
    pool: { originalBalance: 2e9, yield: 0.06, recoveryRate: 0.4 },
    tranches: [{ trancheId: 'A', balance: 1.7e9, coupon: 0.03 }],
  },
};
const HISTORY = {
  type: 'default-history.reported',
  effectiveDate: '2026-08-31',
  data: {
    subjectId: 'AUTO',
    vintages: [
      {
        vintage: '2021',
        curve: [12, 24, 36, 48].map((month) => ({ month, cumulativeDefaultRate: month / 1600 })),
      },
    ],
  },
};

export function autoLoans(folder: string): void {
  const terms = writeParts(join(folder, 'terms.json'), [JSON.stringify([TERMS, HISTORY])]);
  const exhibit = writeParts(join(folder, 'ex102.xml'), exhibitOf('09'));
  const table = writeParts(join(folder, 'loans.csv'), tableOf('10'));
  const balance = Array.from({ length: LOANS }, (_, loan) => closingOf(loan)).reduce((a, b) => a + b);
  const run = (measure: string, ...args: string[]) =>
    measured(measure, [...args, '--subject', 'AUTO'], MOST_MEBIBYTES);
  const book = ['--data-dir', join(folder, 'book')];

  for (const [kind, file] of Object.entries({ XML: exhibit, CSV: table })) {
    const [report] = run(`check, 100,000 loans as ${kind} (${megabytes(file)})`, 'check', file);
    assert.deepEqual([report.checks[0].stated, report.checks[0].computed], [balance, balance]);
  }
  assert.equal(run('score, the XML', 'score', terms, exhibit)[0].status, 'scored');
  assert.equal(run('ingest, the XML', 'ingest', terms, exhibit, ...book).stored, 4);
  assert.equal(run('ingest, a second month as CSV', 'ingest', table, ...book).stored, 2);
  writeParts(exhibit, exhibitOf('11'));
  assert.equal(run('ingest, a third month as XML', 'ingest', exhibit, ...book).stored, 2);
}
