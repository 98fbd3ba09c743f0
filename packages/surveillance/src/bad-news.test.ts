import { addDays, type DomainEvent } from '@notchwatch/events';
import { methodologyOf } from '@notchwatch/methodologies';
import { LETTER_SYMBOLS, MOODYS_SYMBOLS } from '@notchwatch/ratings';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { conditionsOf } from './surveil.ts';
import { bond, holds, own, rated, registered, viewAfter } from './testing.ts';

// Random timelines of reports and rating changes on six parties, who play other roles under each methodology.

const PARTIES = ['Alder', 'Birch', 'Cedar', 'Dogwood', 'Elm', 'Fir'];
const MONTH_ENDS = ['2026-07-31', '2026-08-31', '2026-09-30', '2026-10-31'];
const NEXT_REPORT = '2026-11-30';
const [LATER, DEFAULT] = ['2026-11-20', 22];
const BN = 1e9;

/** Each party's printed symbol, if it has one. */
type Symbols = (string | undefined)[];
const party = (symbols: Symbols, at: number) => ({
  name: PARTIES[at],
  ratings: symbols[at] ? [{ rating: symbols[at] }] : undefined,
});
const investors = [{ amount: 5 }, { amount: 5 }, { amount: 5 }];

const holdings = (date: string, symbols: Symbols) => [
  holds(
    date,
    [
      bond('US Treasury', undefined, 500, { instrumentType: 'government', maturityDate: addDays(date, 20) }),
      bond('Alder', symbols[0], 60, { securityId: 'A1', parent: 'Fir' }),
      bond('Birch', symbols[1], 40, { securityId: 'B1', instrumentType: 'deposit' }),
      bond('Cedar', symbols[2], 30, {
        instrumentType: 'repo',
        collateral: [{ type: 'government' }],
        maturityDate: addDays(date, 1),
      }),
      bond('Dogwood', symbols[3], 20, {
        securityId: 'D1',
        supports: [{ role: 'guarantee', provider: party(symbols, 4) }],
      }),
    ],
    { country: 'US', investors },
  ),
];

const loans = (date: string, symbols: Symbols) =>
  own('loans.reported', date, {
    loans: Array.from({ length: 310 }, (_, at) => ({
      obligor: at === 0 ? 'Alder' : `Borrower ${at}`,
      ratings: at === 0 ? party(symbols, 0).ratings : undefined,
      balance: at === 0 ? 3 : 1,
      pd: 0.02,
      termMonths: 12,
      mainBank: at % 2 ? 'Birch' : undefined,
    })),
  });

const FACTS: Record<string, (date: string, symbols: Symbols) => DomainEvent[]> = {
  'jcr-fund': holdings,
  'moodys-mmf': holdings,
  'jcr-sf': (date, symbols) => [
    own('deal.described', date, {
      methodology: 'jcr-sf',
      product: 'repackaged',
      tranches: [{ trancheId: 'A', balance: 100, coupon: 0.01 }],
      creditLinks: [0, 1].map((at) =>
        party(
          symbols.map((symbol) => symbol ?? 'A'),
          at,
        ),
      ),
      swap: { counterparty: party(symbols, 2), ratingTrigger: 'A-' },
      servicing: { servicer: party(symbols, 3), backupServicer: party(symbols, 4) },
      sponsor: party(symbols, 5),
    }),
  ],
  'ri-sme-cdo': (date, symbols) => [
    own('deal.described', date, {
      methodology: 'ri-sme-cdo',
      closingDate: MONTH_ENDS[0],
      tranches: [
        { trancheId: 'A', balance: 285 },
        { trancheId: 'B', balance: 15 },
        { trancheId: 'C', balance: 12, rated: false },
      ],
      guarantee: {
        guarantor: party(
          symbols.map((symbol) => symbol ?? 'A'),
          2,
        ),
        share: 0.5,
      },
      servicing: { servicer: party(symbols, 3), backupServicer: party(symbols, 4), ratingTrigger: 'BBB' },
      originators: [party(symbols, 5)],
    }),
    loans(date, symbols),
  ],
  'ri-jreit': (date, symbols) => [
    own('reit.described', date, {
      sponsors: [
        { ...party(symbols, 0), stake: 0.6 },
        { ...party(symbols, 1), stake: 0.4 },
      ],
    }),
    own('properties.reported', date, {
      properties: [2, 3].map((at) => ({
        name: `Tower ${at}`,
        location: 'Tokyo',
        use: 'office',
        acquisitionPrice: 90 * BN,
        appraisalValue: 100 * BN,
        mainTenant: PARTIES[at],
      })),
    }),
    own('debt.reported', date, {
      borrowings: [4, 5].map((at) => ({
        lender: PARTIES[at],
        balance: 40 * BN,
        maturityDate: `203${at}-06-30`,
        rate: 0.01,
        fixedRate: true,
      })),
    }),
    own('financials.reported', date, {
      months: 6,
      rentalRevenue: 7 * BN,
      noi: 5 * BN,
      depreciation: BN,
      managementFees: BN / 2,
      interestExpense: 0.4 * BN,
      cash: 0,
      tenantDeposits: 0,
    }),
  ],
};

const who = fc.nat(PARTIES.length - 1);
const notch = fc.integer({ min: 1, max: 14 });
const timelines = fc.record({
  first: fc.array(fc.option(notch, { nil: undefined }), { minLength: 6, maxLength: 6 }),
  /** In each later report, a print may change or go missing. */
  reprints: fc.array(fc.option(fc.tuple(who, fc.option(notch, { nil: undefined }))), { maxLength: 3 }),
  changes: fc.array(fc.tuple(who, fc.nat(180), fc.oneof(notch, notch, fc.constantFrom(DEFAULT, 'WR'))), {
    maxLength: 6,
  }),
  step: fc.nat(4),
});
type Timeline = typeof timelines extends fc.Arbitrary<infer Value> ? Value : never;

describe.each(Object.keys(FACTS))('under %s', (methodology) => {
  const { scale, subjectKind } = methodologyOf(methodology);
  const [symbols, agency] =
    methodology === 'moodys-mmf'
      ? [MOODYS_SYMBOLS, "Moody's"]
      : [LETTER_SYMBOLS, methodology.startsWith('ri') ? 'R&I' : 'JCR'];
  const symbolOf = (level: number | string | undefined) =>
    typeof level === 'number' ? symbols[level - 1] : level;
  const change = (date: string, at: number, level: number | string, more = {}) =>
    rated(date, PARTIES[at], symbolOf(level), { agency, ...more });

  function build({ first, reprints, changes, step }: Timeline) {
    const printed = [...first];
    const reports = [null, ...reprints].flatMap((reprint, month) => {
      if (reprint) printed[reprint[0]] = reprint[1];
      return FACTS[methodology](MONTH_ENDS[month], printed.map(symbolOf));
    });
    const rating = scale[step];
    const ratings =
      subjectKind === 'deal'
        ? [
            registered(undefined, methodology),
            own('rating.assigned', '2026-01-15', { trancheId: 'A', rating }),
          ]
        : [registered(rating, methodology)];
    const announced = changes.map(([at, day, level]) => change(addDays('2026-05-15', day), at, level));
    return {
      events: [...ratings, ...reports, ...announced],
      repeat: FACTS[methodology](NEXT_REPORT, printed.map(symbolOf)),
    };
  }

  /** Below all that the timeline says of anyone, so that it is a downgrade whatever is in force. */
  const lowest = ({ changes }: Timeline, at: number, down: number) =>
    changes.some(([other, , level]) => other === at && level === DEFAULT) ? DEFAULT : 14 + down;

  function stateAfter(events: DomainEvent[]) {
    const view = viewAfter(events);
    const conditions = conditionsOf(view);
    const isDownward = ({ kind, direction }: (typeof conditions)[number]) =>
      ['scorecard-drift', 'party-deterioration', 'redemption-gate'].includes(kind) && direction === 'down';
    return {
      view,
      conditions,
      steps: view.items.map(({ outcome }) => scale.indexOf(outcome ?? '')),
      downward: conditions.filter(isDownward).map(({ key }) => key),
    };
  }

  function expectNoBetter(before: DomainEvent[], added: DomainEvent[]) {
    const [was, is] = [stateAfter(before), stateAfter([...before, ...added])];
    expect([was.view.assessment?.status, is.view.assessment?.status]).toEqual(['scored', 'scored']);
    is.steps.forEach((step, at) => expect(step).toBeGreaterThanOrEqual(was.steps[at]));
    expect(is.downward).toEqual(expect.arrayContaining(was.downward));
  }

  const always = <Values extends [unknown, ...unknown[]]>(...given: Parameters<typeof fc.property<Values>>) =>
    fc.assert(fc.property(...given), {
      seed: 11,
      numRuns: methodology === 'ri-sme-cdo' ? 15 : 40,
    });

  test('a downgrade, default, withdrawal or gate never improves an outcome or clears a downward alert', () => {
    always(
      timelines,
      who,
      fc.constantFrom('downgrade', 'default', 'withdrawal', 'gate'),
      fc.integer({ min: 1, max: 6 }),
      (timeline, at, kind, down) => {
        const news = {
          downgrade: change(LATER, at, lowest(timeline, at, down)),
          default: change(LATER, at, DEFAULT),
          withdrawal: change(LATER, at, 'WR'),
          gate: own('redemptions.restricted', LATER, { kind: 'gate' }),
        }[kind];
        // A first rating is no downgrade, so the party is given one to fall from.
        const before = kind === 'downgrade' ? [change('2026-11-15', at, lowest(timeline, at, 0))] : [];
        expectNoBetter([...build(timeline).events, ...before], [news]);
      },
    );
  });

  test("repeating last month's report never undoes an announced cut", () => {
    always(timelines, who, fc.integer({ min: 1, max: 8 }), (timeline, at, down) => {
      const { events, repeat } = build(timeline);
      const cut = [...events, change(LATER, at, lowest(timeline, at, down))];
      const [was, is] = [stateAfter(cut), stateAfter([...cut, ...repeat])].map(
        ({ view: { assessment } }) => ({
          fall: assessment?.partyFalls?.find(({ name }) => name === PARTIES[at])?.to,
          used: assessment?.exposures
            .filter(({ name }) => name === PARTIES[at])
            .map(({ rating }) => rating)
            .slice(0, 1),
        }),
      );
      expect(is.fall).toBe(was.fall);
      // An issuer's claim may pass to its guarantor, and the other way about.
      if (is.used?.length && was.used?.length) expect(is.used).toEqual(was.used);
    });
  });

  test('the default of any named party, by any source, leaves a critical alert that names it', () => {
    always(
      timelines,
      who,
      fc.constantFrom('S&P', "Moody's", 'JCR', undefined),
      fc.boolean(),
      fc.boolean(),
      (timeline, at, source, withdrawn, repeated) => {
        const { events, repeat } = build(timeline);
        const { conditions } = stateAfter([
          ...events,
          change(LATER, at, DEFAULT, { agency: source }),
          ...(withdrawn ? [change('2026-11-25', at, 'WR', { agency: source })] : []),
          ...(repeated ? repeat : []),
        ]);
        expect(conditions).toContainEqual(
          expect.objectContaining({
            kind: 'party-deterioration',
            severity: 'critical',
            summary: expect.stringContaining(PARTIES[at]),
          }),
        );
      },
    );
  });

  test('the order of arrival changes nothing', () => {
    const shuffled = timelines.chain((timeline) => {
      const { events } = build(timeline);
      return fc.tuple(fc.constant(events), fc.shuffledSubarray(events, { minLength: events.length }));
    });
    always(shuffled, ([events, others]) => {
      const [a, b] = [stateAfter(events), stateAfter(others)];
      expect([b.steps, b.conditions]).toEqual([a.steps, a.conditions]);
    });
  });
});
