import { expect, test } from 'vitest';
import { bond, event, heldAs, holds, own, rated, registered, viewAfter, type Case } from '../testing.ts';
import { partyDeterioration } from './party-deterioration.ts';

const fund = (alder: object, date = '2026-10-31', more = {}) =>
  holds(date, [alder, bond('Birch', 'AAA', 900)], more);
const alder = (rating?: string, more = {}) => bond('Alder', rating, 100, more);
const sound = [registered(), fund(alder('AA'))];
const falls = (name: string, rating: string, more = {}) => rated('2026-12-01', name, rating, more);
const naming = (role: string, more = {}) => [
  { severity: 'critical', summary: expect.stringContaining('Cedar'), details: { role, ...more } },
];
const cedar = { name: 'Cedar' };
const cedarFell = {
  ...heldAs('party:name:cedar'),
  kind: 'party-deterioration',
  details: { obligorKey: 'name:cedar', role: 'parent' },
} as const;
const deal = (terms: object) =>
  own('deal.described', '2026-06-30', {
    methodology: 'jcr-sf',
    product: 'repackaged',
    tranches: [{ trancheId: 'A', balance: 100 }],
    creditLinks: [{ name: 'Birch', ratings: [{ rating: 'AA' }] }],
    ...terms,
  });
const tape = (loan: object) =>
  own('loans.reported', '2026-10-31', {
    methodology: 'ri-sme-cdo',
    loans: Array.from({ length: 400 }, (_, at) => ({
      obligor: `Borrower ${at}`,
      balance: 1,
      pd: 0.01,
      termMonths: 12,
      ...(at === 0 && loan),
    })),
  });
const reit = registered(undefined, 'ri-jreit');

// prettier-ignore
test.each<Case>([
  ['a default, with the role and the exposure', [...sound, falls('Alder', 'D')], [{ severity: 'critical', groupKey: 'obligor:name:alder', summary: expect.stringMatching(/^Alder \(issuer, 10.0% of assets\) is in default: AA to D.*from AAA\(fp\) to N\(fp\)/), details: { linkedTo: 'scorecard-drift' } }]],
  ['three notches', [...sound, falls('Alder', 'A')], [{ severity: 'warning', details: { trigger: 'notches', from: 'AA', to: 'A' } }]],
  ['two are not enough', [...sound, falls('Alder', 'A+')], []],
  ['three in steps, printed or announced', [registered(), fund(alder('AA'), '2026-01-31'), fund(alder('AA-'), '2026-05-31'), fund(alder('A+'), '2026-08-31'), fund(alder('A+'), '2026-09-30'), fund(alder('A+')), falls('Alder', 'A')], [{ details: { from: 'AA' } }]],
  ['but not over more than a year', [registered(), fund(alder('AA'), '2025-01-31'), fund(alder('A+'), '2025-05-31'), falls('Alder', 'A')], []],
  ['one notch out of investment grade', [registered(), fund(alder('BBB-')), falls('Alder', 'BB+')], [{ details: { trigger: 'below-investment-grade' } }]],
  ['a short-term grade that leaves it', [...sound, falls('Alder', 'NJ')], [{ details: { trigger: 'below-investment-grade', to: 'NJ' } }]],
  ['a recovery clears it', [...sound, falls('Alder', 'A'), rated('2026-12-05', 'Alder', 'A+')], []],
  ['a withdrawal does not', [...sound, falls('Alder', 'BB'), rated('2026-12-05', 'Alder', 'WR')], [{ details: { to: 'BB' } }]],
  ['nor a stale print', [...sound, rated('2026-11-10', 'Alder', 'BB'), fund(alder('AA'), '2026-11-30')], [{ details: { to: 'BB' } }]],
  ['a party that was weak when first held is no news', [registered(), rated('2026-03-01', 'Alder', 'A'), rated('2026-06-01', 'Alder', 'BB'), fund(alder('BB'))], []],
  ['nor when it slips a notch', [registered(), rated('2026-03-01', 'Alder', 'A'), rated('2026-06-01', 'Alder', 'BB'), fund(alder('BB')), falls('Alder', 'BB-')], []],
  ['but it is when it falls three', [registered(), fund(alder('BB')), falls('Alder', 'B')], [{ details: { trigger: 'notches' } }]],
  ['or was bought before it fell', [registered(), rated('2026-03-01', 'Alder', 'A'), rated('2026-06-01', 'Alder', 'BB'), fund(alder('BB', { purchaseDate: '2026-04-01' }))], [{ details: { from: 'A' } }]],
  ['or is in default', [registered(), fund(alder('D'))], [{ severity: 'critical' }]],
  ['or is marked so', [registered(), fund(alder('A', { defaulted: true }))], [{ severity: 'critical', details: { date: '2026-10-31' } }]],
  ["an analyst's later input ends a default", [...sound, falls('Alder', 'D'), rated('2026-12-05', 'Alder', 'AA', { agency: 'analyst' })], []],
  ['a small exposure alerts on a default', [registered(), fund(bond('Alder', 'AA', 1)), falls('Alder', 'D')], [{ severity: 'critical' }]],
  ['but not on a lesser fall', [registered(), fund(bond('Alder', 'AA', 1)), falls('Alder', 'B')], []],
  ['a fall of long ago opens nothing', [registered(), fund(alder('AA'), '2024-01-31'), rated('2024-06-01', 'Alder', 'BB')], []],
  ['but an alert on it stays', [registered(), fund(alder('AA'), '2024-01-31'), rated('2024-06-01', 'Alder', 'BB')], [{}], { held: [heldAs('party:name:alder')] }],
  ['a source that the scorecard does not use', [registered(), fund(alder(undefined)), rated('2026-01-05', 'Alder', 'AA'), falls('Alder', 'D', { agency: 'S&P' })], [{ summary: expect.stringContaining('takes it as AA and does not use this rating') }]],
  ['a default on debt that is not held', [...sound, falls('Alder', 'D', { ratingClass: 'subordinated' })], [{ severity: 'critical' }]],
  ['which a cut of senior debt does not end', [...sound, falls('Alder', 'D', { ratingClass: 'subordinated' }), rated('2026-12-05', 'Alder', 'AA-')], [{ severity: 'critical' }]],
  ['but an upgrade of it does', [...sound, rated('2026-01-05', 'Alder', 'AA'), falls('Alder', 'D', { ratingClass: 'subordinated' }), rated('2026-12-05', 'Alder', 'AA+')], []],
  ['but not a low rating on it', [...sound, falls('Alder', 'BB', { ratingClass: 'subordinated' })], []],
  ['the issuer of a covered bond', [registered(), fund(alder('AAA', { basis: 'covered' })), falls('Alder', 'D')], [{ severity: 'critical' }]],
  ['two notches of senior debt are not measured from a deposit', [registered(), fund(alder('AA+', { instrumentType: 'deposit' })), rated('2026-01-05', 'Alder', 'AA-'), falls('Alder', 'A')], []],
  ['a parent that a report leaves out stays for a person', [registered(), fund(alder('AA', { parent: 'Cedar' })), rated('2026-11-10', 'Cedar', 'D'), fund(alder('AA'), '2026-11-30')], [{ details: { omitted: true } }], { held: [cedarFell] }],
  ['so does a guarantor', [registered(), fund(alder('AA', { supports: [{ role: 'guarantee', provider: cedar }] })), rated('2026-11-10', 'Cedar', 'D'), fund(alder('AA'), '2026-11-30')], [{ details: { omitted: true } }], { held: [cedarFell] }],
  ['but not one whose paper is sold', [registered(), fund(alder('AA', { parent: 'Cedar' })), rated('2026-11-10', 'Cedar', 'D'), fund(bond('Elm', 'AA', 100), '2026-11-30')], [], { held: [cedarFell] }],
  ['a mark of default that the next tape leaves out', [{ ...tape({ obligor: 'Cedar', balance: 10, defaulted: true }), effectiveDate: '2026-09-30' }, tape({ obligor: 'Cedar', balance: 10 })], naming('borrower')],
  ['a parent', [registered(), fund(alder('AA', { parent: 'Cedar' })), falls('Cedar', 'D')], naming('parent', { share: 0.1 })],
  ["a parent's parent", [registered(), fund(alder('AA', { parent: 'Elm' })), event('obligor.registered', '2026-01-01', { name: 'Elm', parent: 'Cedar' }), falls('Cedar', 'D')], naming('parent')],
  ['a sovereign', [registered(), fund(alder('AA', { country: 'PE' })), falls('Peru', 'SD')], [{ details: { role: 'sovereign', share: 0.1 } }]],
  ['a guarantor', [registered(), fund(alder('AA', { supports: [{ role: 'guarantee', provider: cedar, conditional: true }] })), falls('Cedar', 'D')], naming('guarantor')],
  ['a put provider', [registered(), fund(alder('AA', { supports: [{ role: 'demand-feature', provider: cedar }] })), falls('Cedar', 'D')], naming('put provider')],
  ["a conduit's bank", [registered(), fund(alder('AA', { instrumentType: 'abcp', supports: [{ role: 'enhancement', provider: cedar }] })), falls('Cedar', 'D')], naming('conduit bank')],
  ['a liquidity provider', [registered(), fund(alder('AA'), '2026-10-31', { liquidityLines: [{ provider: cedar, undrawn: 5 }] }), falls('Cedar', 'D')], naming('liquidity provider')],
  ['a swap counterparty that is owed money', [registered(), fund(bond('Cedar', 'A', -5, { instrumentType: 'derivative' })), falls('Cedar', 'D')], naming('swap counterparty')],
  ['a sponsor, after a profile that does not restate it', [...sound, own('fund.described', '2026-02-01', { sponsor: cedar }), own('fund.described', '2026-03-01', { settlementDays: 1 }), falls('Cedar', 'D')], naming('sponsor')],
  ['a backup servicer, by role, on its first rating', [deal({ servicing: { servicer: { name: 'Elm' }, backupServicer: cedar } }), falls('Cedar', 'BB')], [{ severity: 'warning', details: { role: 'backup servicer' } }]],
  ['not one that new terms have replaced', [deal({ servicing: { servicer: cedar } }), { ...deal({}), effectiveDate: '2026-09-30' }, falls('Cedar', 'D')], []],
  ['an originator on a tape', [tape({ originator: 'Cedar', mainBank: 'Elm' }), falls('Cedar', 'D')], naming('originator')],
  ['a small borrower that a tape marks', [tape({ obligor: 'Cedar', defaulted: true })], [{ severity: 'warning', summary: expect.stringContaining('Cedar') }]],
  ["a REIT's lender, before it can be scored", [reit, own('debt.reported', '2026-09-30', { borrowings: [{ lender: 'Cedar', balance: 5, maturityDate: '2030-01-01' }] }), falls('Cedar', 'D')], naming('lender')],
  ['a main tenant', [reit, own('properties.reported', '2026-09-30', { properties: [{ name: 'Tower', acquisitionPrice: 5, mainTenant: 'Cedar' }] }), falls('Cedar', 'D')], naming('main tenant', { share: 1 })],
])('partyDeterioration: %s', (_, events, expected, state) => {
  expect(partyDeterioration(viewAfter(events, state))).toMatchObject(expected);
});
