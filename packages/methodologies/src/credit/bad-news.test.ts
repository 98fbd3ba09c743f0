import type { DomainEvent, Holding } from '@notchwatch/events';
import { describe, expect, it } from 'vitest';
import { event, jcr, moodys, rated, report, warningOf } from '../funds/fixtures.ts';

const MONTH_ENDS = ['2025-06-30', '2026-07-31', '2026-08-31', '2026-09-30', '2026-10-31', '2026-11-30'];
const [LONG_AGO, JULY, AUGUST, SEPTEMBER, OCTOBER, NOVEMBER] = MONTH_ENDS;

const held = (rating: string | undefined, more: Partial<Holding> = {}): Holding => ({
  issuer: 'Alder',
  securityId: 'ALDER-1',
  instrumentType: 'bond',
  ratings: rating?.split('/').map((symbol) => ({ rating: symbol })),
  marketValue: 100,
  maturityDate: '2027-06-30',
  ...more,
});
const prints = (date: string, rating: string | undefined, more?: Partial<Holding>) =>
  report([held(rating, more)], {}, date);
const says = (date: string, rating: string | undefined, more = {}) =>
  rated('Alder', rating, { agency: 'JCR', ...more }, date);
const moodysSays = (date: string, rating: string | undefined, more = {}) =>
  says(date, rating, { agency: "Moody's", ...more });

type Case = [name: string, events: DomainEvent[], rating: string | null];

function ratesAs(assess: typeof jcr, cases: Case[]) {
  it.each(cases)('%s', (_, events, rating) => {
    expect(assess(...events).exposures[0]?.rating).toBe(rating);
    expect(assess(...events.toReversed()).exposures[0]?.rating).toBe(rating);
  });
}

describe('an announcement and the prints after it', () => {
  const cut = [prints(JULY, 'AA'), says('2026-08-10', 'BBB')];
  const failed = [prints(JULY, 'AA'), says('2026-08-10', 'D')];
  // prettier-ignore
  ratesAs(jcr, [
    ['a print that is carried forward gives way, for months', [...cut, ...[AUGUST, SEPTEMBER, OCTOBER, NOVEMBER].map((date) => prints(date, 'AA'))], 'BBB'],
    ['so does a first print', [says('2026-08-10', 'BBB'), prints(AUGUST, 'AA')], 'BBB'],
    ['a lower print replaces it', [...cut, prints(AUGUST, 'BB')], 'BB'],
    ['a print that has changed replaces it, and goes on doing so', [...cut, prints(AUGUST, 'A'), prints(SEPTEMBER, 'A'), prints(OCTOBER, 'A'), prints(NOVEMBER, 'A')], 'A'],
    ['as does one that has come back after showing the cut', [...cut, prints(AUGUST, 'BBB'), prints(SEPTEMBER, 'AA'), prints(OCTOBER, 'AA'), prints(NOVEMBER, 'AA')], 'AA'],
    ['a print that only catches up with an earlier cut does not', [...cut, says('2026-08-03', 'A'), prints(AUGUST, 'A')], 'BBB'],
    ['new paper that prints the same is as stale', [...cut, prints(AUGUST, 'AA', { securityId: 'ALDER-2' })], 'BBB'],
    ['a month without the print is no change in it', [...cut, prints(AUGUST, undefined), prints(SEPTEMBER, 'AA')], 'BBB'],
    ['after a year the print stands', [prints(LONG_AGO, 'AA'), says('2025-07-30', 'BBB'), prints(JULY, 'AA')], 'AA'],
    ['but not a day sooner', [prints(LONG_AGO, 'AA'), says('2025-07-31', 'BBB'), prints(JULY, 'AA')], 'BBB'],
    ['a default does not lapse', [prints(LONG_AGO, 'AA'), says('2025-07-10', 'D'), prints(NOVEMBER, 'AA')], 'D'],
    ['nor does a print that merely falls end it', [...failed, prints(AUGUST, 'BB')], 'D'],
    ['nor one that rises without having shown it', [...failed, prints(AUGUST, 'AA+', { securityId: 'ALDER-2' })], 'D'],
    ['nor a lesser cut in a preferred class', [prints(JULY, 'AA'), says('2026-08-10', 'D', { ratingClass: 'issuer' }), says('2026-08-20', 'AA-')], 'D'],
    ['nor a long-term cut, after a short-term default', [prints(JULY, 'AA'), says('2026-08-10', 'D', { term: 'short' }), says('2026-08-20', 'AA-')], 'D'],
    ['a print that rises from it does', [...failed, prints(AUGUST, 'D'), prints(SEPTEMBER, 'CCC')], 'CCC'],
    ['a new rating from its source ends it', [...failed, says('2026-09-01', 'CCC')], 'CCC'],
    ["another agency's does not", [...failed, says('2026-09-01', 'A', { agency: 'Fitch' })], 'D'],
    ["an analyst's input ends it", [...failed, says('2026-09-01', 'B', { agency: 'analyst' })], 'B'],
    ['unless the input is older', [...failed, says('2026-01-05', 'A', { agency: 'analyst' })], 'D'],
    ['a cut that stops short of plain letters does not lift them', [says('2026-01-05', 'AA'), prints(JULY, 'BB'), says('2026-08-10', 'A')], 'BB'],
  ]);

  it('names both in a warning', () => {
    expect(warningOf(jcr(...cut, prints(AUGUST, 'AA')), 'stale-print')?.message).toBe(
      'Alder: JCR BBB, announced on 2026-08-10, stands over the AA printed on 2026-08-31.',
    );
    expect(warningOf(jcr(...cut, prints(AUGUST, 'BBB')), 'stale-print')).toBeUndefined();
  });

  const treasury = { issuer: 'US Treasury', instrumentType: 'government' } as const;
  const agency = { issuer: 'Federal Home Loan Banks', instrumentType: 'agency' } as const;
  const sovereignCut = rated('United States', 'A1', {}, '2026-08-10');
  // prettier-ignore
  ratesAs(moodys, [
    ["a sovereign's cut stands over its paper's print", [prints(JULY, 'Aa1', treasury), sovereignCut, prints(AUGUST, 'Aa1', treasury)], 'A1'],
    ["and over its agencies'", [prints(JULY, 'Aa1', agency), sovereignCut, prints(AUGUST, 'Aa1', agency)], 'A1'],
    ["a D with no agency named stands over Moody's print", [prints(JULY, 'Aa1'), rated('Alder', 'D', {}, '2026-08-10'), prints(AUGUST, 'Aa1')], 'D'],
  ]);
});

describe('a withdrawal', () => {
  // prettier-ignore
  ratesAs(jcr, [
    ['leaves a good rating unrated', [prints(JULY, 'AA'), says('2026-08-10', 'WR')], null],
    ['which a stale print does not undo', [prints(JULY, 'AA'), says('2026-08-10', 'WR'), prints(AUGUST, 'AA')], null],
    ['keeps a rating below that of unrated paper', [prints(JULY, 'B'), says('2026-08-10', 'WR')], 'B'],
    ['keeps a default', [prints(JULY, 'AA'), says('2026-08-10', 'D'), says('2026-08-20', 'WR'), prints(NOVEMBER, 'AA')], 'D'],
    ["does not rise to another agency's rating", [prints(JULY, 'B'), says('2026-08-01', 'B'), says('2026-08-10', 'WR'), says('2026-01-05', 'A1', { agency: "Moody's" })], 'B'],
    ['but falls to it', [says('2026-01-05', 'A1', { agency: "Moody's" }), prints(JULY, 'AA'), says('2026-08-10', 'WR')], 'A+'],
    ['is the same when it is printed', [prints(JULY, 'CCC'), prints(AUGUST, 'WR')], 'CCC'],
    ['or when the print goes missing, however long ago', [prints(JULY, 'D'), ...[AUGUST, SEPTEMBER, OCTOBER, NOVEMBER].map((date) => prints(date, undefined))], 'D'],
    ['even under a new name', [prints(JULY, 'D'), prints(AUGUST, 'NR', { issuer: 'Alder Estate' })], 'D'],
    ['as with a mark of default', [prints(JULY, 'A', { defaulted: true }), prints(AUGUST, 'A')], 'D'],
    ['until a report denies it', [prints(JULY, 'A', { defaulted: true }), prints(AUGUST, 'A', { defaulted: false })], 'A'],
  ]);
});

describe('classes and terms', () => {
  const deposit = (rating?: string, date = JULY) => prints(date, rating, { instrumentType: 'deposit' });
  const paper = (rating?: string, more = {}) =>
    prints(JULY, rating, { instrumentType: 'commercial-paper', ...more });
  const oldDeposit = moodysSays('2026-01-05', 'Aa2', { ratingClass: 'deposit' });
  const oldSenior = moodysSays('2026-01-05', 'A1');
  const programme = { ratingClass: 'programme' };
  const bank = { role: 'guarantee', provider: { name: 'Birch Bank', ratings: [{ rating: 'Aa1' }] } } as const;
  // prettier-ignore
  ratesAs(moodys, [
    ['an old deposit rating does not mask a default', [deposit(), oldDeposit, moodysSays('2026-08-10', 'C')], 'C'],
    ['nor a deep cut', [deposit(), oldDeposit, oldSenior, moodysSays('2026-08-10', 'Baa2')], 'Baa2'],
    ['nor their withdrawal', [deposit(), oldDeposit, moodysSays('2026-08-10', 'B1'), moodysSays('2026-08-20', 'WR')], 'B1'],
    ['a later cut of the deposit rating does not end a default', [deposit(), oldDeposit, moodysSays('2026-08-10', 'C'), moodysSays('2026-08-20', 'Aa3', { ratingClass: 'deposit' })], 'C'],
    ['nor does a first one below its print', [deposit('Aa1'), moodysSays('2026-08-10', 'C'), moodysSays('2026-08-20', 'Aa2', { ratingClass: 'deposit' })], 'C'],
    ['nor does it undo a deep cut', [deposit(), oldDeposit, oldSenior, moodysSays('2026-08-10', 'Ba1'), moodysSays('2026-08-20', 'Aa3', { ratingClass: 'deposit' }), moodysSays('2026-08-25', 'Ba2')], 'Ba2'],
    ['an affirmation of it does', [deposit(), oldDeposit, oldSenior, moodysSays('2026-08-10', 'Baa2'), moodysSays('2026-08-20', 'Aa2', { ratingClass: 'deposit' })], 'Aa2'],
    ['it stands over a one-notch cut', [deposit(), oldDeposit, oldSenior, moodysSays('2026-08-10', 'A2')], 'Aa2'],
    ["so does a deposit's print", [deposit('Aa1'), oldSenior, moodysSays('2026-08-10', 'A2')], 'Aa1'],
    ['also where only the report tells the senior rating', [report([held('Aa1', { instrumentType: 'deposit' }), held('A1', { securityId: 'ALDER-2', marketValue: 0 })], {}, JULY), moodysSays('2026-08-10', 'A2')], 'Aa1'],
    ['and one first printed after the cut', [oldSenior, moodysSays('2026-03-10', 'A2'), deposit('Aa3')], 'Aa3'],
    ['a deep cut stands over a stale deposit print', [deposit('Aa1'), moodysSays('2026-08-10', 'Ba1'), deposit('Aa1', AUGUST)], 'Ba1'],
    ["the same day's deposit rating stands", [deposit(), oldDeposit, moodysSays('2026-08-10', 'Baa2'), moodysSays('2026-08-10', 'A2', { ratingClass: 'deposit' })], 'A2'],
    ["an issuer's affirmation does not cure one security's default", [prints(JULY, 'A1'), moodysSays('2026-08-10', 'D', { securityId: 'ALDER-1' }), moodysSays('2026-08-20', 'A1')], 'D'],
    ['a short-term cut counts on the day of a long-term action', [paper('Aa2'), moodysSays('2026-08-10', 'A1'), moodysSays('2026-08-10', 'P-3')], 'Baa3'],
    ['and stands over a stale long-term print', [paper('Aa2'), moodysSays('2026-08-10', 'P-2'), prints(AUGUST, 'Aa2')], 'Baa2'],
    ['NP is Caa1', [paper('Aa2'), moodysSays('2026-08-10', 'NP')], 'Caa1'],
    ['which a long-term cut does not undo', [paper('A1'), moodysSays('2026-08-10', 'NP'), moodysSays('2026-08-20', 'A2')], 'Caa1'],
    ['nor a watch', [paper('A1'), moodysSays('2026-08-10', 'NP'), moodysSays('2026-08-20', 'A1 *-')], 'Caa1'],
    ['but does not lift a lower rating', [paper('Ca'), moodysSays('2026-08-10', 'NP')], 'Ca'],
    ['nor a D', [paper('D'), moodysSays('2026-08-10', 'NP')], 'D'],
    ['nor a withdrawn rating', [paper('Ca'), moodysSays('2026-08-05', 'WR'), moodysSays('2026-08-10', 'NP')], 'Ca'],
    ['nor an estimate', [paper(), says('2026-01-05', 'Caa3', { agency: 'estimate' }), moodysSays('2026-08-10', 'NP')], 'Caa3'],
    ["a programme's rating reaches its paper", [paper(), moodysSays('2026-08-10', 'P-2', programme)], 'Baa2'],
    ['its cut reaches printed paper', [paper('P-1'), moodysSays('2026-08-10', 'P-3', programme)], 'Baa3'],
    ['and paper whose issuer has an older rating', [paper(), oldSenior, moodysSays('2026-08-10', 'A2', programme)], 'A2'],
    ['and supported paper', [paper('P-1', { instrumentType: 'abcp', supports: [bank] }), moodysSays('2026-08-10', 'NP', programme)], 'Caa1'],
    ['a look-through rating does not hide the default of the fund itself', [prints(JULY, undefined, { instrumentType: 'fund-share', lookThrough: { rating: 'Aaa' } }), moodysSays('2026-08-10', 'D')], 'D'],
  ]);
});

describe.each([
  ['jcr-fund', jcr, { high: 'AA', low: 'BB', agency: 'JCR' }],
  ['moodys-mmf', moodys, { high: 'Aa2', low: 'Ba2', agency: "Moody's" }],
])('a guarantor, under %s', (_, assess, { high, low, agency }) => {
  const guaranteed = (date: string, rating: string) =>
    prints(date, rating, { supports: [{ role: 'guarantee', provider: { name: 'Birch Assurance' } }] });
  const guarantor = (date: string, rating: string) => rated('Birch Assurance', rating, { agency }, date);
  // prettier-ignore
  ratesAs(assess, [
    ["that was already weak leaves the security's later rating", [guarantor('2026-01-05', low), guaranteed(JULY, high), guaranteed(AUGUST, high)], high],
    ['also when it is affirmed', [guarantor('2026-01-05', low), guaranteed(JULY, high), guarantor('2026-08-10', low)], high],
    ['that falls takes the security with it, whatever is printed next', [guaranteed(JULY, high), guarantor('2026-08-10', low), guaranteed(AUGUST, high)], low],
    ["that is strong does not hide the security's own default", [guarantor('2026-01-05', high), guaranteed(JULY, 'D')], 'D'],
  ]);
});

describe('a watch', () => {
  const watched = [prints(JULY, 'AA'), says('2026-08-10', undefined, { watch: 'negative' })];
  // prettier-ignore
  it.each<[string, DomainEvent[], string | undefined]>([
    ['outlasts a print of the same rating', [prints(AUGUST, 'AA')], 'negative'],
    ['ends with a withdrawal', [says('2026-08-20', 'WR')], undefined],
    ['even one that repeats it', [says('2026-08-20', 'WR', { watch: 'negative' })], undefined],
    ['ends with a new rating', [says('2026-08-20', 'A')], undefined],
    ['ends when another rating is printed', [prints(AUGUST, 'A'), prints(SEPTEMBER, 'A')], undefined],
  ])('%s', (_, later, watch) => {
    expect(jcr(...watched, ...later).exposures[0]?.watch).toBe(watch);
  });

  it('is not brought back by a stale print of it', () => {
    const events = [prints(JULY, 'AA *-'), says('2026-08-10', 'AA'), prints(AUGUST, 'AA *-')];
    expect(jcr(...events).exposures[0]?.watch).toBeUndefined();
  });
});

describe('a default with no value or no life left', () => {
  const sound = held('Aaa', { issuer: 'Birch', securityId: 'BIRCH-1', marketValue: 300 });

  it('weighs at par in the score', () => {
    const assessment = jcr(report([held('D', { marketValue: 0, parValue: 100 }), sound], {}, JULY));
    expect(assessment.metrics.score).toBeCloseTo((100 * 170.659 + 300 * 0.043) / 400, 9);
    expect(warningOf(assessment, 'defaulted-holdings')).toMatchObject({ monitor: 'negative' });
  });

  it.each([
    ['jcr-fund', jcr],
    ['moodys-mmf', moodys],
  ])('is named under %s even with no par', (_, assess) => {
    const assessment = assess(report([held('D', { marketValue: 0 }), sound], {}, JULY));
    expect(warningOf(assessment, 'defaulted-holdings')?.message).toContain('Alder');
  });

  it('weighs as much as the others do, with no par', () => {
    expect(jcr(report([held('D', { marketValue: 0 }), sound], {}, JULY)).metrics.score).toBeCloseTo(
      (170.659 + 0.043) / 2,
      9,
    );
  });

  it.each(['C', 'D'])('is a whole loss in the credit matrix, rated %s and past its maturity', (rating) => {
    const matured = held(undefined, { maturityDate: '2026-07-01' });
    const { metrics } = moodys(report([matured, sound], {}, JULY), moodysSays('2026-07-02', rating));
    expect(metrics.expectedLoss).toBeCloseTo(0.25, 5);
  });
});

it("does not let a sponsor's old print outlast its downgrade", () => {
  const sponsor = { name: 'Alder', ratings: [{ rating: 'A1' }] };
  const events = [
    event('fund.described', '2025-01-01', { subjectId: 'F1', sponsor }),
    moodysSays('2025-02-01', 'Ba1'),
    report([held('Aaa', { issuer: 'Birch' })], {}, NOVEMBER),
  ];
  expect(moodys(...events).exposures.find(({ role }) => role === 'sponsor')?.rating).toBe('Ba1');
});
