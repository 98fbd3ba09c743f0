import type { DomainEvent, Holding } from '@notchwatch/events';
import { expect, test } from 'vitest';
import { assessEvents } from '../assess.ts';
import { event, paper, rated, report, rowsOf, treasury } from '../funds/fixtures.ts';
import { learnedFrom } from './pooled-prints.ts';

const [MAY, JUNE, JULY] = ['2026-05-31', '2026-06-30', '2026-07-31'];
const [LEI, OTHER_LEI] = ['7LTWFZYICNSX8D621K86', '8I5DZWZKVSZI1NUHU748'];

const alder = (rating?: string, more: Partial<Holding> = {}) => paper('Alder Bank', rating, 60, more);
const holds = (subjectId: string, date: string, ...holdings: Holding[]) =>
  report([...holdings, treasury(60)], { subjectId }, date);
const prints = (subjectId: string, date: string, rating: string, more?: Partial<Holding>) =>
  holds(subjectId, date, alder(rating, more));
const gap = (more?: Partial<Holding>) => holds('GAP', JUNE, alder(undefined, more));

function assessed(events: DomainEvent[], on = JULY, methodology = 'moodys-mmf') {
  const { assessments } = assessEvents([...events, ...learnedFrom(events)], on, methodology);
  return assessments.find(({ subjectId }) => subjectId === 'GAP')!;
}
const ratingIn = (...given: Parameters<typeof assessed>) =>
  assessed(...given).exposures.find(({ name }) => /alder/i.test(name))?.rating;

const guarantee = [{ role: 'guarantee' as const, provider: { name: 'Birch Insurance' } }];
const by = (agency: string, rating: string) => ({ ratings: [{ agency, rating }] });
const both = (moodys: string, sp: string) => ({
  ratings: [...by("Moody's", moodys).ratings, ...by('S&P', sp).ratings],
});
/** A report with a rating for another name, so that the fund's next is not its first. */
const other = (subjectId: string, date: string) => holds(subjectId, date, paper('Elm Bank', 'A1', 60));
const keeps = (rating: string) => [MAY, JUNE, JULY].map((date) => prints('GAP', date, rating));

// prettier-ignore
test.each<[string, DomainEvent[], string | null]>([
  ['a print fills a gap', [prints('A', JUNE, 'Aa3'), gap()], 'Aa3'],
  ['the lower of two stands', [prints('A', JUNE, 'Aa3'), prints('B', MAY, 'A2'), gap()], 'A2'],
  ['so does a short-term grade below the long-term rating', [prints('A', JUNE, 'Aa3'), prints('B', MAY, 'P-3'), gap()], 'Baa3'],
  ["the fund's own print stands, though another's is lower", [prints('A', JUNE, 'Baa1'), prints('GAP', JUNE, 'Aa3')], 'Aa3'],
  ['or higher', [prints('A', JUNE, 'Aa1'), prints('GAP', JUNE, 'A3')], 'A3'],
  ['so does a rating change', [prints('A', JUNE, 'Baa1'), gap(), rated('Alder Bank', 'Aa2', {}, MAY)], 'Aa2'],
  ['an announced withdrawal is no gap', [prints('A', JUNE, 'Aa3'), gap(), rated('Alder Bank', 'WR', { agency: "Moody's" }, MAY)], null],
  ['a rating that the methodology cannot use is one', [prints('A', JUNE, 'Aa3'), gap(by('S&P', 'A+'))], 'Aa3'],
  ['unless it is weak', [prints('A', JUNE, 'Aa3'), gap(by('S&P', 'B'))], null],
  ['not from guaranteed paper', [prints('A', JUNE, 'Aaa', { supports: guarantee }), gap()], null],
  ['nor covered', [prints('A', JUNE, 'Aaa', { basis: 'covered' }), gap()], null],
  ['nor structured', [prints('A', JUNE, 'Aaa (sf)'), prints('B', JUNE, 'P-1', { instrumentType: 'abcp' }), gap()], null],
  ['nor a repo', [prints('A', JUNE, 'Aaa', { instrumentType: 'repo' }), gap()], null],
  ["nor an analyst's input", [holds('A', JUNE, alder(undefined, by('analyst', 'Aaa'))), gap()], null],
  ['nor for covered paper', [prints('A', JUNE, 'Aa3'), gap({ basis: 'covered', instrumentType: 'bond' })], null],
  ["a deposit's print is not senior debt's", [prints('A', JUNE, 'Aa1', { instrumentType: 'deposit' }), gap()], null],
  ["but is another deposit's", [prints('A', JUNE, 'Aa1', { instrumentType: 'deposit' }), prints('B', JUNE, 'A1'), gap({ instrumentType: 'deposit' })], 'Aa1'],
  ["senior debt's is not subordinated debt's", [prints('A', JUNE, 'Aa3'), gap({ basis: 'subordinated' })], null],
  ['a short-term grade is not for long paper', [prints('A', JUNE, 'P-1'), gap({ maturityDate: '2028-01-31' })], null],
  ['an LEI matches whatever the name', [prints('A', JUNE, 'Aa3', { issuer: 'AB Funding', lei: LEI }), gap({ lei: LEI })], 'Aa3'],
  ['a name does not match against an LEI', [prints('A', JUNE, 'Aa3', { lei: OTHER_LEI }), gap({ lei: LEI })], null],
  ['an alias matches', [prints('A', JUNE, 'Aa3', { issuer: 'AB Funding' }), gap(), event('obligor.registered', MAY, { name: 'Alder Bank', aliases: ['AB Funding'] })], 'Aa3'],
  ['an amendment replaces the print', [prints('A', JUNE, 'Baa1'), { ...prints('A', JUNE, 'Aa3'), revision: 1 }, gap()], 'Aa3'],
  ['a rise is good news', [prints('A', JUNE, 'Baa1'), prints('A', JULY, 'A1'), gap()], 'A1'],
  ['a sale is not', [prints('A', JUNE, 'Baa1'), holds('A', JULY), prints('B', JULY, 'A1'), gap()], 'Baa1'],
  ['nor the sale of the lower of two lines', [holds('A', JUNE, alder('Baa1'), alder('A1')), prints('A', JULY, 'A1'), gap()], 'Baa1'],
  ['nor a rise by a fund that never showed the low rating', [prints('A', JUNE, 'Baa1'), prints('B', JUNE, 'A1'), prints('B', JULY, 'Aa3'), gap()], 'Baa1'],
  ['a fall reaches a holder that prints the old rating', [prints('A', JUNE, 'A1'), prints('A', JULY, 'Baa1'), prints('GAP', JULY, 'A1')], 'Baa1'],
  ['but raises none', [prints('A', JUNE, 'Aa1'), prints('A', JULY, 'Aa2'), prints('GAP', JUNE, 'A1')], 'A1'],
  ['and is no news if it only catches up with a feed', [rated('Alder Bank', 'Baa1', {}, '2026-02-01'), rated('Alder Bank', 'A1', {}, MAY), prints('A', JUNE, 'A1'), prints('A', JULY, 'Baa1'), gap()], 'A1'],
  ['a fall into the other term reaches a holder that prints', [prints('A', JUNE, 'P-1'), prints('A', JULY, 'B3'), ...keeps('P-1')], 'B3'],
  ['though a third fund was always lower', [prints('B', MAY, 'P-3'), prints('A', JUNE, 'A1'), prints('A', JULY, 'P-3'), ...keeps('A1')], 'Baa3'],
  ['a change of term within a notch of the band is no fall', [prints('A', JUNE, 'P-1'), prints('A', JULY, 'A3'), ...keeps('P-1')], 'A2'],
  ['a new low from a fund that has bought is a fall', [other('B', JUNE), prints('B', JULY, 'A3'), ...keeps('A1')], 'A3'],
  ['which ends when that fund prints the old rating', [other('B', MAY), prints('B', JUNE, 'A3'), prints('B', JULY, 'A1'), ...keeps('A1')], 'A1'],
  ['a fund that joins the book may always have been lower', [prints('B', JULY, 'A3'), ...keeps('A1')], 'A1'],
  ['but below investment grade it is heard', [prints('B', JULY, 'Ba2'), ...keeps('A1')], 'Ba2'],
  ['funds that have always disagreed make no fall', [...[MAY, JUNE, JULY].map((date) => prints('A', date, 'Ba2')), ...keeps('A1')], 'A1'],
  ['nor does a buyer that sides with the lower', [prints('A', MAY, 'A3'), other('B', JUNE), prints('B', JULY, 'A3'), ...keeps('A1')], 'A1'],
  ['nor one that prints the old rating on another line', [other('B', JUNE), holds('B', JULY, alder('Ba2'), alder('A1')), ...keeps('A1')], 'A1'],
  ['a printed withdrawal ends a learned rating', [prints('A', JUNE, 'P-1'), prints('A', JULY, 'WR'), gap()], null],
  ['though another fund still prints it', [prints('A', JULY, 'WR', by("Moody's", 'WR')), prints('B', JULY, 'A1'), gap()], null],
  ['and raises no low one', [prints('A', JUNE, 'B2'), prints('A', JULY, 'WR'), gap()], 'B2'],
  ["but not if it is one line's", [prints('A', JUNE, 'A1'), holds('A', JULY, alder('WR'), alder('A1')), gap()], 'A1'],
  ["or another agency's", [prints('A', JUNE, 'A1'), prints('B', JULY, 'WR', by('S&P', 'WR')), gap()], 'A1'],
  ["another agency's learned default bars a rise", [prints('A', JUNE, '', both('P-1', 'D')), gap()], null],
  ['in another class too', [prints('A', JUNE, 'P-1', { instrumentType: 'deposit' }), prints('B', JUNE, '', by('S&P', 'D')), gap({ instrumentType: 'deposit' })], null],
  ['until it has ended', [prints('A', JUNE, '', both('A1', 'D')), prints('A', JULY, '', both('A1', 'A')), gap()], 'A1'],
  ['weak subordinated debt bars none', [prints('A', JUNE, 'A3'), prints('B', JUNE, 'Ba1', { basis: 'subordinated' }), gap()], 'A3'],
  ['a weak rating still counts beside a weaker', [prints('A', JUNE, 'B1'), gap(by('S&P', 'CCC'))], 'B1'],
  ['nothing is learned where the support has no name', [prints('A', JUNE, 'Aaa', { unnamedSupport: true }), gap()], null],
  ['or the title says secured', [prints('A', JUNE, 'P-1', { description: 'Collateralized Commercial Paper' }), gap()], null],
  ['which neither "unsecured" nor SOFR does', [prints('A', JUNE, 'A1', { description: 'Unsecured note, Secured Overnight Financing Rate + 0.2%' }), gap()], 'A1'],
])('%s', (_, events, expected) => {
  expect(ratingIn(events)).toBe(expected);
  expect(ratingIn(events.toReversed())).toBe(expected);
});

test("a guarantor's learned rating does not replace the one printed for the security", () => {
  const supports = [{ role: 'guarantee' as const, provider: { name: 'Alder Bank' } }];
  const guaranteed = (rating?: string) =>
    holds('GAP', JUNE, paper('Cedar Hospital', rating, 60, { supports }));
  expect(ratingIn([prints('A', JUNE, 'Aa1'), guaranteed('A1')])).toBe('A1');
  expect(ratingIn([prints('A', JUNE, 'Aa1'), guaranteed()])).toBe('Aa1');
});

test('a print expires after the third month, and a low one then keeps its holder down', () => {
  expect(ratingIn([prints('A', JUNE, 'Aa3'), gap()], '2026-09-30')).toBe('Aa3');
  expect(ratingIn([prints('A', JUNE, 'Aa3'), gap()], '2026-10-01')).toBeNull();
  expect(ratingIn([prints('A', JUNE, 'B2'), gap()], '2030-01-01')).toBe('B2');
});

test('a withdrawal that nobody renews expires like a print', () => {
  const events = [prints('A', JUNE, 'WR'), prints('B', '2026-08-31', 'A1'), gap()];
  expect(ratingIn(events, '2026-09-30')).toBeNull();
  expect(ratingIn(events, '2026-10-01')).toBe('A1');
});

test.each([
  ['in the other term', [prints('A', JUNE, 'P-1'), prints('A', JULY, 'B3')], 'B3'],
  ['by another fund', [prints('B', JUNE, 'P-1'), other('A', JUNE), prints('A', JULY, 'NP')], 'NP'],
])("a fall printed %s is the party's, for a holder that prints the old grade", (_, events, to) => {
  expect(assessed([...events, ...keeps('P-1')]).partyFalls).toMatchObject([
    { kind: 'below-investment-grade', from: 'P-1', to, date: JULY, source: "Moody's, as printed by A" },
  ]);
});

test('a low print that nobody renews gives way after a year, but a default does not', () => {
  const events = (low: string) => [
    prints('A', JUNE, low, by("Moody's", low)),
    prints('B', '2027-05-31', 'A1'),
    gap(),
  ];
  expect(ratingIn(events('Baa1'), '2027-06-30')).toBe('Baa1');
  expect(ratingIn(events('Baa1'), '2027-07-01')).toBe('A1');
  expect(ratingIn(events('P-3'), '2027-06-30')).toBe('Baa3');
  expect(ratingIn(events('P-3'), '2027-07-01')).toBe('A1');
  expect(ratingIn(events('C'), '2027-07-01')).toBe('C');
});

test('the explanation names the report behind the rating', () => {
  const assessment = assessed([prints('A', JUNE, 'Aa3'), prints('B', MAY, 'A2'), gap()]);
  expect(rowsOf(assessment, 'learned-ratings')).toMatchObject([
    { name: 'Alder Bank', share: 0.5, rating: "Moody's A2", fund: 'B', date: MAY },
  ]);
  expect(assessment.coverage).toMatchObject({ byLearning: 0.5, unrated: 0 });
});

test.each<[string, Partial<Holding>]>([
  ['has no rating', {}],
  ['prints the old one', by("Moody's", 'A1')],
  ["prints another agency's", by('S&P', 'A+')],
  ['holds a deposit', { instrumentType: 'deposit' }],
  ['has lent to it in a repo', { instrumentType: 'repo', collateral: [{ type: 'government' }] }],
])("a fall below investment grade is the party's, for a holder that %s", (_, more) => {
  const { partyFalls } = assessed([prints('A', JUNE, 'A1'), prints('A', JULY, 'Ba2'), gap(more)]);
  expect(partyFalls).toMatchObject([
    { kind: 'below-investment-grade', from: 'A1', to: 'Ba2', date: JULY, source: "Moody's, as printed by A" },
  ]);
});

test('whatever the prints, a fund that sells and lets them expire never improves another within the year', () => {
  const scale = ['Aaa', 'Aa2', 'A1', 'A3', 'Baa2', 'Ba1', 'B2', 'P-1', 'P-2', 'P-3'];
  let seed = 7;
  const any = () => scale[(seed = (seed * 48_271) % 2_147_483_647) % scale.length] ?? '';
  for (let run = 0; run < 60; run++) {
    const kept = any();
    const stays = [MAY, JUNE, JULY, '2026-10-31', '2026-12-31'].map((date) => prints('B', date, kept));
    const events = [prints('A', MAY, any()), prints('A', JUNE, any()), holds('A', JULY), ...stays, gap()];
    const losses = [JUNE, JULY, '2026-10-01', '2026-12-31', '2027-04-30'].map((date) =>
      Number(assessed(events, date).metrics.expectedLoss),
    );
    expect(losses, JSON.stringify(events)).toEqual(losses.toSorted((a, b) => a - b));
  }
});
