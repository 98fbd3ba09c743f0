import type { DomainEvent } from '@notchwatch/events';
import { LETTER_SYMBOLS } from '@notchwatch/ratings';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import type { Assessment } from '../core/assessment.ts';
import {
  assessDealOf,
  CLOSING,
  concernsIn,
  event,
  outcomesIn,
  party,
  rankOf,
  rated,
  report,
  requiredOf,
  SOUND_SERVICING,
  tranches,
} from './testing.ts';

const METHODOLOGIES = ['jcr-sf', 'ri-sme-cdo'];
const LATER = '2026-01-20';
/** 1,000 in one-year loans that repay evenly, so that a month's collections are about 8% of it. */
const POOL = {
  originalBalance: 1000,
  obligorCount: 5000,
  largestObligorShare: 0.001,
  termMonths: 12,
  amortisation: 'level',
  annualDefaultRate: 0.02,
};
const terms = (methodology: string, data: object, date = CLOSING) =>
  event('deal.described', date, {
    subjectId: 'D1',
    methodology,
    pool: POOL,
    tranches: tranches(900, 40),
    originators: [party('Aoba Credit', 'A')],
    servicing: SOUND_SERVICING,
    ...data,
  });
const deal = (methodology: string, data: object, ...more: DomainEvent[]) =>
  assessDealOf([terms(methodology, data), ...more], '2026-02-15');
const codesIn = ({ warnings }: Assessment) => warnings.map(({ code }) => code);
const limitOf = ({ outcome, tranches: [senior] = [] }: Assessment) => [outcome, senior?.metrics.limitedBy];

function expectNoBetter(weaker: Assessment, stronger: Assessment): void {
  expect([weaker.status, stronger.status]).toEqual(['scored', 'scored']);
  outcomesIn(weaker).forEach((outcome, rank) =>
    expect(rankOf(outcome)).toBeGreaterThanOrEqual(rankOf(outcomesIn(stronger)[rank])),
  );
}

describe('avoidance of the transfer', () => {
  const distressed = { originators: [party('Aoba Credit', 'CCC')] };

  it('ties a deal to an originator that was in distress at closing, unless the terms rule it out', () => {
    expect(limitOf(deal('jcr-sf', distressed))).toEqual(['CCC', 'No avoidance of the transfer']);
    expect(deal('jcr-sf', { ...distressed, legal: { noAvoidance: true } }).outcome).toBe('AAA');
    expect(deal('jcr-sf', { originators: [party('Aoba Credit', 'B-')] }).outcome).toBe('AAA');
  });

  it('looks at the day of the transfer, and not at what came after', () => {
    expect(deal('jcr-sf', {}, rated('Aoba Credit', 'D', LATER)).outcome).toBe('AAA');
    const recovered = [rated('Aoba Credit', 'CCC', '2025-11-01'), rated('Aoba Credit', 'BB', LATER)];
    expect(deal('jcr-sf', { originators: [{ name: 'Aoba Credit' }] }, ...recovered).outcome).toBe('BB');
  });
});

describe('terms that leave something out', () => {
  it.each(METHODOLOGIES)('score no better under %s without servicing than with it', (methodology) => {
    const servicing = fc.record(
      {
        servicer: fc.constantFrom('AAA', 'A', 'BBB-', 'BB').map((rating) => party('Kaede Servicing', rating)),
        holdingDays: fc.integer({ min: 0, max: 30 }),
        collectionsPrepaid: fc.boolean(),
        backupProcedure: fc.boolean(),
        insuredBank: fc.boolean(),
        ratingTrigger: fc.constantFrom('A', 'BBB'),
      },
      { requiredKeys: ['servicer'] },
    );
    const originators = fc.constantFrom(undefined, [party('Aoba Credit', 'AA')], [party('Aoba Credit', 'B')]);
    fc.assert(
      fc.property(servicing, originators, fc.integer({ min: 780, max: 940 }), (stated, named, senior) => {
        const common = { originators: named, tranches: tranches(senior, 40) };
        expectNoBetter(
          deal(methodology, { ...common, servicing: undefined }),
          deal(methodology, { ...common, servicing: stated }),
        );
      }),
      { seed: 15, numRuns: 20 },
    );
  });

  it.each(METHODOLOGIES)('are told under %s what stating servicing could earn', (methodology) => {
    const silent = deal(methodology, { servicing: undefined });
    expect(rankOf(silent.outcome)).toBeGreaterThanOrEqual(rankOf('BB'));
    expect(silent.warnings).toContainEqual(expect.objectContaining({ code: 'no-servicing', gap: true }));
    expect(silent.bestCaseOutcomes?.A).toBe('AAA');
  });

  it('keep a failed legal test until it is stated as met, or corrected on its own date', () => {
    const failed = { legal: { trueSale: false } };
    const silent = deal('jcr-sf', failed, terms('jcr-sf', {}, LATER), terms('jcr-sf', {}, '2026-02-01'));
    expect(limitOf(silent)).toEqual(['A', 'True sale']);
    expect(codesIn(silent)).toContain('terms-left-out');
    expect(deal('jcr-sf', failed, terms('jcr-sf', { legal: { trueSale: true } }, LATER)).outcome).toBe('AAA');
    expect(deal('jcr-sf', failed, { ...terms('jcr-sf', {}), revision: 1 }).outcome).toBe('AAA');
  });

  it('keep the dilution and the country, and the mismatch of a swap that is gone', () => {
    const aaa = (data: object) =>
      requiredOf(deal('ri-sme-cdo', data, terms('ri-sme-cdo', {}, LATER))).AAA ?? NaN;
    expect(aaa({ dilution: 0.03 }) - aaa({})).toBeCloseTo(0.03, 10);
    // Eleven equal instalments are left, with an average life of six months.
    expect(aaa({ swap: { counterparty: party('Harbor Markets', 'AAA') } }) - aaa({})).toBeCloseTo(
      (0.02 * 6) / 12,
      10,
    );
    const abroad = deal('jcr-sf', { country: 'TH' }, rated('Thailand', 'A-'), terms('jcr-sf', {}, LATER));
    expect(limitOf(abroad)).toEqual(['A-', 'Sovereign']);
  });

  it('fail each legal test that was never stated, where the house asks for that', () => {
    const strict = event('parameters.adopted', CLOSING, {
      methodology: 'jcr-sf',
      version: 'strict',
      overrides: { unstatedLegalTest: 'failed' },
    });
    expect(deal('jcr-sf', {}, strict)).toMatchObject({ outcome: 'A', bestCaseOutcomes: { A: 'AAA' } });
  });
});

it('takes no backup from the servicer’s own family, and caps at a servicer weaker than the originator', () => {
  const servicing = { servicer: party('Kaede Servicing', 'BBB'), collectionsPrepaid: true };
  const backedBy = (backupServicer: object) =>
    limitOf(deal('jcr-sf', { servicing: { ...servicing, backupServicer } }));
  expect(backedBy({ name: 'Fir Servicing' })).toEqual(['AAA', null]);
  expect(backedBy({ name: 'Kaede Collections', parent: 'Kaede Servicing' })).toEqual([
    'BBB',
    'Backup servicing',
  ]);
});

it.each([
  [{ holdingDays: 31 }, {}, true],
  [{ holdingDays: 32 }, {}, false],
  [{}, { country: 'JP' }, true],
  [{}, { country: 'TH' }, false],
  [{}, { cashReserve: 0 }, false],
])('exempts an insured bank only on the premises of R&I 4.3: %o, %o', (held, more, isExempt) => {
  const servicing = { servicer: party('Aoba Bank', 'BBB'), insuredBank: true, ...held };
  const result = deal('ri-sme-cdo', { servicing, cashReserve: 5, ...more });
  expect(result.outcome).toBe(isExempt ? 'AAA' : 'BBB');
  expect(codesIn(result).includes('insured-bank-not-exempt')).toBe(!isExempt);
});

describe('a fully guaranteed class', () => {
  const guarantee = (rating: string, more = {}) => ({
    guarantor: party('Minato Guarantee', rating),
    share: 1,
    ...more,
  });
  const whole = { tranches: tranches(700, 300) };

  it.each([
    ['refused claims', { guarantee: guarantee('AA', { refusalRate: 0.1 }) }],
    ['dilution', { dilution: 0.02 }],
    ['commingling', { servicing: { servicer: party('Aoba Bank', 'BB') } }],
    ['dilution, paid pro rata', { dilution: 0.02, waterfall: { principal: 'pro-rata' } }],
  ])('stays at its guarantor with no cover for %s, which raises an alert', (_, risk) => {
    const result = deal('ri-sme-cdo', { ...whole, guarantee: guarantee('AA'), ...risk });
    expect(outcomesIn(result)[1]).toBe('AA');
    expect(result.warnings.filter(({ concern }) => concern)).toMatchObject([
      { code: 'risks-outside-guarantee' },
    ]);
  });

  it('stays there while claims are unpaid, but not if the notes exceed the claims', () => {
    const guaranteed = { ...whole, guarantee: guarantee('AA') };
    const balances = [700, 300].map((balance, rank) => ({ trancheId: 'AB'[rank], balance }));
    const after = (more: object) =>
      deal(
        'ri-sme-cdo',
        guaranteed,
        report({ poolBalance: 980, cumulativeDefaults: 20, tranches: balances, ...more }, '2026-01-31'),
      );
    expect(outcomesIn(after({}))[1]).toBe('AA');
    expect(outcomesIn(after({ defaultedBalance: 0 }))[1]).toBe('CC');
    expect(concernsIn(deal('ri-sme-cdo', guaranteed))).toEqual([]);
  });

  it.each(METHODOLOGIES)('follows the guarantor of its own payments under %s', (methodology) => {
    const wrapped = {
      tranches: tranches(900, { balance: 100, guarantor: party('Minato Guarantee', 'AA') }),
      legal: { trueSale: false },
    };
    const juniorAfter = (...more: DomainEvent[]) => outcomesIn(deal(methodology, wrapped, ...more))[1];
    expect(juniorAfter()).toBe('AA');
    expect(juniorAfter(rated('Minato Guarantee', 'BBB', LATER))).toBe('BBB');
    expect(juniorAfter(rated('Minato Guarantee', 'WR', LATER))).toBe('CC');
    expect(deal(methodology, wrapped, rated('Minato Guarantee', 'D', LATER))).toMatchObject({
      tranches: [{}, { outcome: 'CC' }],
      partyFalls: [{ name: 'Minato Guarantee', kind: 'default' }],
    });
  });
});

it.each(METHODOLOGIES)('never improves a class under %s for a weaker party', (methodology) => {
  const ROLES = ['originator', 'servicer', 'backup', 'swap', 'sponsor', 'guarantor', 'wrap'] as const;
  const notch = fc.nat(LETTER_SYMBOLS.length - 1);
  const structure = fc.record({
    notches: fc.array(notch, { minLength: ROLES.length, maxLength: ROLES.length }),
    senior: fc.integer({ min: 780, max: 950 }),
    ratingTrigger: fc.constantFrom(undefined, 'A', 'BB'),
    insuredBank: fc.boolean(),
    kind: fc.constantFrom('interest-rate', 'currency'),
    share: fc.constantFrom(0.5, 1),
    jointSupport: fc.boolean(),
    cashReserve: fc.constantFrom(0, 10),
  });
  const scored = (made: typeof structure extends fc.Arbitrary<infer Made> ? Made : never) => {
    const { notches, senior, ratingTrigger, insuredBank, kind, share, jointSupport, cashReserve } = made;
    const as = (role: (typeof ROLES)[number]) =>
      party(`Party ${role}`, LETTER_SYMBOLS[notches[ROLES.indexOf(role)]!]!);
    return deal(methodology, {
      tranches: tranches({ balance: senior, coupon: 0.01 }, 30, { balance: 20, guarantor: as('wrap') }),
      cashReserve,
      originators: [as('originator')],
      sponsor: as('sponsor'),
      servicing: { servicer: as('servicer'), backupServicer: as('backup'), ratingTrigger, insuredBank },
      swap: { counterparty: as('swap'), kind, ratingTrigger },
      guarantee:
        methodology === 'ri-sme-cdo'
          ? { guarantor: as('guarantor'), share, jointSupport, refusalRate: 0.1, originatorBuysBack: true }
          : undefined,
    });
  };
  fc.assert(
    fc.property(structure, notch, (before, other) => {
      const stronger = scored(before);
      for (const role of ROLES.keys()) {
        const notches = before.notches.with(role, Math.max(before.notches[role]!, other));
        if (notches[role] !== before.notches[role]) expectNoBetter(scored({ ...before, notches }), stronger);
      }
    }),
    { seed: 15, numRuns: 25 },
  );
});
