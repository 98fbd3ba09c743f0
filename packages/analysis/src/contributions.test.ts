import { eventOf, recordInMemory, type DomainEvent } from '@notchwatch/events';
import { assess, indexShared, selectInputs, sumOf } from '@notchwatch/methodologies';
import { describe, expect, it } from 'vitest';
import { contributionsTo } from './contributions.ts';
import { compareReports } from './report-changes.ts';

const [OCTOBER, NOVEMBER] = ['2026-10-31', '2026-11-30'];

/** The latest report up to a date, with what the methodology made of it. */
function sideOn(methodology: string, events: readonly DomainEvent[], date: string) {
  const recorded = recordInMemory(events);
  const own = recorded.filter(({ type }) => type !== 'rating.changed');
  const inputs = selectInputs({ subjectId: 'S', methodology }, own, indexShared(recorded), date);
  const report = inputs.own.findLast(({ type }) => /^(holdings|loans)\./.test(type))!;
  const contributions = contributionsTo(inputs, report.sequence);
  const rows = contributions?.rows ?? [];
  const column = (key: string) => rows.map((row) => row?.contributions[key] ?? 0);
  return { report, contributions, rows, column, assessment: assess(inputs) };
}

const holdings = (date: string, ...list: object[]) =>
  eventOf('holdings.reported', date, { subjectId: 'S', holdings: list });
const paper = (issuer: string, rating: string | undefined, marketValue: number, more: object = {}) => ({
  issuer,
  instrumentType: 'bond',
  marketValue,
  maturityDate: '2030-12-31',
  ratings: rating ? [{ rating }] : undefined,
  ...more,
});
const near = (...values: number[]) => values.map((value) => expect.closeTo(value, 10));
const sum = (values: readonly number[]) => sumOf(values, Number);
const tape = (date: string, ...loans: object[]) =>
  eventOf('loans.reported', date, {
    subjectId: 'S',
    loans: loans.map((loan) => ({ termMonths: 12, ...loan })),
  });

describe('contributions', () => {
  it("are weight times Table 1's score under JCR, with the rating in force and not the one printed", () => {
    const guarantor = { name: 'Sure Bank', ratings: [{ rating: 'AAA' }] };
    const { rows, column, assessment } = sideOn(
      'jcr-fund',
      [
        holdings(
          NOVEMBER,
          paper('Alder', 'AA', 40),
          paper('Birch', 'A', 30),
          { instrumentType: 'cash', marketValue: 50 },
          paper('Cedar', undefined, 10),
          paper('Damson', undefined, 20, {
            supports: [{ role: 'guarantee', provider: guarantor, share: 0.5 }],
          }),
        ),
        eventOf('rating.changed', '2026-12-05', { issuer: 'Birch', agency: 'JCR', rating: 'BBB' }),
      ],
      '2026-12-10',
    );
    expect(column('score')).toEqual(
      near(0.4 * 0.328, 0.3 * 2.153, 0, 0.1 * 7.608, 0.1 * 0.043 + 0.1 * 7.608),
    );
    expect(sum(column('score'))).toBeCloseTo(Number(assessment.metrics.score), 10);
    expect(rows).toMatchObject([
      { rating: { symbol: 'AA' }, source: 'Agency not named AA, printed in a report', ratedOn: NOVEMBER },
      { rating: { symbol: 'BBB' }, source: 'JCR BBB, announced', ratedOn: '2026-12-05' },
      null,
      { rating: { symbol: 'BB+' }, source: 'Unrated', unrated: true },
      { rating: { symbol: 'BB+' }, source: 'Unrated; the lowest of 2 parts' },
    ]);
    expect(assessment).not.toHaveProperty('breakdown');
  });

  it("weigh the loss by par and the WAM by value under Moody's", () => {
    const { column, assessment } = sideOn(
      'moodys-mmf',
      [
        holdings(
          NOVEMBER,
          paper('Alder', 'Aa2', 60, { parValue: 70, maturityDate: '2026-12-30' }),
          paper('Birch', 'A1', 40, { parValue: 30, maturityDate: '2027-02-28' }),
        ),
      ],
      NOVEMBER,
    );
    const { expectedLoss, wamDays, adjustedNav } = assessment.metrics;
    expect(column('expectedLoss')).toEqual(near((0.7 * 0.000014 * 30) / 360, (0.3 * 0.000058 * 90) / 360));
    expect(column('wamDays')).toEqual(near(0.6 * 30, 0.4 * 90));
    expect(['expectedLoss', 'wamDays', 'navLoss'].map((key) => sum(column(key)))).toEqual(
      near(Number(expectedLoss), Number(wamDays), 1 - Number(adjustedNav)),
    );
    // 100 bp on the curve, and 100 bp of spread scaled by the rating factor: 20 for Aa2 and 70 for A1.
    const [alder = 0, birch = 0] = column('navLoss');
    expect(birch / alder).toBeCloseTo((40 * 90 * (1 + 70 / 20)) / (60 * 30 * 2), 8);
  });

  it("share out a pool's defaults to come, in the order of the tape", () => {
    const { rows, column, assessment } = sideOn(
      'ri-sme-cdo',
      [
        tape(
          NOVEMBER,
          { obligor: 'Mill', balance: 25, pd: 0.04 },
          { obligor: 'Forge', balance: 10, defaulted: true },
          { obligor: 'Yard', balance: 75, pd: 0.02 },
        ),
      ],
      NOVEMBER,
    );
    expect(column('baseDefaultRate')).toEqual(near(0.25 * 0.04, 0, 0.75 * 0.02));
    expect(sum(column('baseDefaultRate'))).toBeCloseTo(Number(assessment.metrics.baseDefaultRate), 10);
    expect(rows.map((row) => row?.source)).toEqual([
      'PD from the tape',
      'Reported in default',
      'PD from the tape',
    ]);
  });
});

describe('two months', () => {
  function compared(methodology: string, events: readonly DomainEvent[]) {
    const [earlier, later] = [sideOn(methodology, events, OCTOBER), sideOn(methodology, events, NOVEMBER)];
    return compareReports(earlier, later).map(({ lot, trade, move }) =>
      [lot.name, trade, move].filter(Boolean).join(' '),
    );
  }

  it('tell trades from prices, and rating changes from ratings that come and go', () => {
    const rolled = (rating: string, maturityDate: string) => paper('Rolled', rating, 10, { maturityDate });
    expect(
      compared('jcr-fund', [
        holdings(
          OCTOBER,
          paper('Priced', 'AA', 10, { parValue: 10 }),
          paper('Trimmed', 'AA', 10),
          paper('Trimmed', 'AA', 10),
          paper('Gone', 'A', 10),
          paper('Falling', 'A', 10),
          paper('Rising', 'A', 10),
          paper('Found', undefined, 10),
          paper('Withdrawn', 'A', 10),
          rolled('AA', '2026-11-15'),
        ),
        holdings(
          NOVEMBER,
          paper('Priced', 'AA', 9, { parValue: 10 }),
          paper('Trimmed', 'AA', 15),
          paper('Falling', 'BBB', 12),
          paper('Rising', 'AA', 10),
          paper('Found', 'AA', 10),
          paper('Withdrawn', 'WR', 10),
          rolled('BBB', '2026-12-15'),
          paper('New', 'B', 10),
        ),
      ]),
    ).toEqual([
      'Priced',
      'Trimmed reduced',
      'Gone sold',
      'Falling increased downgraded',
      'Rising upgraded',
      'Found newly-rated',
      'Withdrawn now-unrated',
      'Rolled matured',
      'Rolled bought downgraded',
      'New bought',
    ]);
  });

  it("show a loan's default as a downgrade, though it had no rating", () => {
    const loan = (obligor: string, more: object) => ({ obligor, balance: 10, ...more });
    expect(
      compared('ri-sme-cdo', [
        tape(OCTOBER, loan('Mill', { pd: 0.02 }), loan('Forge', { pd: 0.02 })),
        tape(NOVEMBER, loan('Mill', { pd: 0.05 }), loan('Forge', { defaulted: true })),
      ]),
    ).toEqual(['Mill pd-raised', 'Forge downgraded']);
  });
});
