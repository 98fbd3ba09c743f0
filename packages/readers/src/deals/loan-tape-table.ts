import { daysBetween } from '@notchwatch/events';
import { quote } from '../findings.ts';
import { agenciesIn, isOffScale, ratingsIn } from '../holdings/printed-ratings.ts';
import { speaksOf } from '../table/heading-words.ts';
import { withoutPastMaturities } from '../table/past-maturities.ts';
import { defineTable, groupRows } from '../table/table-kind.ts';
import { dealsIn } from './common.ts';
import { recogniseTape } from './recognise-tape.ts';
import { agencyIn, TAPE_COLUMNS, type TapeRow } from './tape-columns.ts';
import { statusAdvice, withDefaults } from './tape-defaults.ts';
import { CURRENT, GONE, IN_DEFAULT, LATE, PERFORMING, WRITTEN_OFF } from './tape-statuses.ts';

/** Undefined where the tape does not say, so that an earlier mark stands. */
function isDefaulted(flag: boolean | undefined, status = ''): boolean | undefined {
  return IN_DEFAULT.test(status) || (flag ?? (CURRENT.test(status) ? false : undefined));
}

/** Where an agency has several columns, the borrower's rating measures default, and the facility's counts recovery too. */
function agencyRatingsOf({ agency_ratings: cells = [] }: TapeRow) {
  return groupRows(cells, ({ heading }) => agencyIn(heading) ?? '').flatMap((own) => {
    const { heading, value } =
      own.find((cell) => /\b(dp|default|issuer|obligor|family|cfr)\b/i.test(cell.heading)) ?? own[0];
    return ratingsIn(value, { agencies: [agencyIn(heading) ?? ''] });
  });
}

/** A loan that is called late, with no days given, is as late as its status says ("Late 60-89"), or else 30 days. */
function daysPastDueOf(days: number | undefined, status = ''): number | undefined {
  if (!days && LATE.test(status))
    return Number(/\d{1,4}/.exec(status)?.[0]) * (/\d[+\s]*(mo|mth|[ヶかカ]月)/i.test(status) ? 30 : 1) || 30;
  // Some systems count the days to the next payment as negative.
  return days && Math.max(days, 0);
}

export const loanTapeTable = defineTable({
  name: 'loan-tape',
  columns: TAPE_COLUMNS,
  needsOneOf: [['pd', 'rating', 'term_months', 'maturity_date', 'agency_ratings']],
  warnsOfUnused: true,
  onBadRow: 'refuse-file',
  totalled: 'balance',
  isPortfolio: true,
  recognise: recogniseTape,
  build(given) {
    const table = { ...given, rows: withoutPastMaturities(given, withDefaults(given)) };
    const monthsPerUnit = speaksOf(/year|年/, table.heading('term_months') ?? '') ? 12 : 1;
    const headingAgencies = agenciesIn(table.heading('rating') ?? '');
    const isLost = ({ status }: { status?: string }) => WRITTEN_OFF.test(status ?? '');
    const listed = table.rows.filter(({ status }) => !(status && GONE.test(status)));
    const live = listed.filter((row) => !isLost(row));
    table.skip(table.rows.length - live.length);
    if (live.length === 0) table.error('holds no loan that is outstanding');

    const byStatus = groupRows(live, ({ status }) => status ?? '');
    const unknown = byStatus.flatMap(([{ status }]) =>
      !status || IN_DEFAULT.test(status) || LATE.test(status) || PERFORMING.test(status) ? [] : status,
    );
    const isUnknown = new Set(unknown);
    for (const [row, ...alike] of byStatus) {
      if (!row.status || !isUnknown.has(row.status)) continue;
      const others = alike.length > 0 ? ` (and on ${alike.length} more rows)` : '';
      table.error(
        `${quote(row.status)}${others} is not current, delinquent, defaulted, repaid or written off; write it as one of those, or translate it in a mapping${row.status === unknown[0] ? statusAdvice(table, unknown) : ''}`,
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

    for (const [subjectId, ofDeal] of dealsIn(listed)) {
      for (const ofDate of groupRows(ofDeal, (row) => row.as_of)) {
        const rows = ofDate.filter((row) => !isLost(row));
        if (rows.length === 0) {
          table.warn(
            `every loan of ${quote(subjectId)} on ${ofDate[0].as_of} is written off, so there is no tape for that date; send a servicer report`,
            ofDate[0],
            'status',
          );
          continue;
        }
        const lost = ofDate
          .filter(isLost)
          .map(({ obligor, balance }) => ({ obligor, balance: Math.abs(balance) }));
        const loans = rows.map((row) => {
          const { status, maturity_date: maturity } = row;
          const ratings = row.rating
            ? ratingsIn(row.rating, { agencies: row.agency ? [row.agency] : headingAgencies })
            : agencyRatingsOf(row);
          if (row.pd === undefined && ratings.some(isOffScale))
            table.warn(
              `${quote(row.rating ?? ratings.find(isOffScale)?.rating ?? '')} is on no scale that is known, so it gives no PD`,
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
            daysPastDue: daysPastDueOf(
              row.days_past_due ?? (row.months_past_due && Math.round(row.months_past_due * 30)),
              status,
            ),
          };
        });
        const data = {
          subjectId,
          methodology: table.options.methodology,
          loans,
          ...(lost.length > 0 && { writtenOff: lost }),
        };
        table.emit({ type: 'loans.reported', effectiveDate: ofDate[0].as_of, data }, rows);
      }
    }
  },
});
