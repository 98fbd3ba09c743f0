import { holding, MAX_HOLDINGS, parseEvent } from '@notchwatch/events';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { checkByFields } from './by-fields.ts';
import { plainNumber } from './table/numbers.ts';
import { errorsOf, read, valuesOf } from './testing.ts';
import { BuiltEvent, validateEvent } from './validate.ts';

// What makes large tables quick must give what the plain way gives.

const SEED = { seed: 19 };

test('a plain number has the value that Number gives it', () => {
  const spelling = fc.oneof(
    fc.stringMatching(/^-?\d{1,10}(\.\d{1,9})?$/),
    fc.stringMatching(/^[-+.,e\d ]{0,5}$/),
  );
  fc.assert(
    fc.property(spelling, fc.boolean(), (text, mayHavePoint) => {
      const isPlain = (mayHavePoint ? /^-?\d+(\.\d+)?$/ : /^-?\d+$/).test(text);
      const isExact = text.replace(/\D/g, '').length <= 15;
      expect(plainNumber(text, mayHavePoint)).toBe(isPlain && isExact ? Number(text) + 0 : NaN);
    }),
    { ...SEED, numRuns: 3000, examples: [['-0.0', true]] },
  );
});

const GOOD = { issuer: 'Alder Bank', instrumentType: 'bond', marketValue: 1, maturityDate: '2027-01-31' };
const VALUES = [undefined, null, '', 'US', 'cash', 'a\0', '2027-02-30', '2027-02-28', -1, 2e18, NaN, true];
const altered = fc
  .dictionary(
    fc.constantFrom(...Object.keys(holding.shape), 'colour'),
    fc.constantFrom<unknown>(...VALUES, [], [{ rating: 'AA' }], [{ rating: '' }], { type: 'swap' }),
    { maxKeys: 2 },
  )
  .chain((changes) =>
    fc
      .constantFrom('', '', '', ...Object.keys(GOOD))
      .map((left) =>
        Object.fromEntries(Object.entries({ ...GOOD, ...changes }).filter(([name]) => name !== left)),
      ),
  );

test('a holding is judged field by field as by its schema, whatever came before it', () => {
  const isHolding = checkByFields(holding);
  fc.assert(
    fc.property(altered, (item) => isHolding(item) === holding.safeParse(item).success),
    { ...SEED, numRuns: 5000 },
  );
});

test('a built report has the problems that parsing finds, in its last holding too', () => {
  fc.assert(
    fc.property(fc.nat(300), fc.array(altered, { maxLength: 1 }), (before, last) => {
      const holdings = [...Array.from({ length: before }, () => GOOD), ...last];
      const event = {
        type: 'holdings.reported',
        effectiveDate: '2026-11-30',
        data: { subjectId: 'F1', holdings },
      };
      expect(validateEvent(new BuiltEvent(event as BuiltEvent['event']))).toEqual(parseEvent(event));
    }),
    { ...SEED, examples: [[0, []]] },
  );
});

test('a built report may not have more holdings than its schema allows', () => {
  const holdings = Array<object>(MAX_HOLDINGS + 1).fill({ instrumentType: 'cash', marketValue: 1 });
  const event = {
    type: 'holdings.reported',
    effectiveDate: '2026-11-30',
    data: { subjectId: 'F1', holdings },
  };
  expect(validateEvent(new BuiltEvent(event as BuiltEvent['event']))).toMatchObject({
    problems: [{ column: 'data.holdings' }],
  });
});

test('a row of a long feed is read as it is by itself', async () => {
  const row = fc
    .tuple(
      fc.constantFrom('Alder Bank', '=" Pine Mutual Assurance "', 'x'.repeat(501)),
      fc.constantFrom('JCR', "Moody's", ''),
      fc.constantFrom('AA', 'A2/P-1', 'Baa3', 'D', 'twAA', 'Affirmed', ''),
      fc.constantFrom('', '', 'negative', 'removed', 'perhaps'),
      fc.constantFrom('', 'Downgrade', 'Withdrawn'),
      fc.constantFrom('', 'Issuer', 'Subordinated', 'Short Term'),
      fc.constantFrom('', 'US0378331005', 'N/A'),
    )
    .map((cells) => `2026-12-01,${cells.join()}`);
  const header = 'date,issuer,agency,rating,watch,action,rating_class,security_id';
  const [opening, kinds] = ['2026-12-01,Elm Corp,JCR,AA,,,,', fc.sample(row, { ...SEED, numRuns: 120 })];
  const filler = Array.from({ length: 2500 }, (_, at) => `2026-12-01,Issuer ${at},JCR,AA,,,,`);
  async function lastOf(rows: readonly string[], count: number) {
    const reading = await read([header, opening, ...rows, ''].join('\n'));
    return Array.from({ length: count }, (_, at) => rows.length - count + at + 3).map((line) => ({
      events: reading.events.filter((_, at) => reading.eventRows?.[at] === line),
      errors: errorsOf(reading).flatMap(({ row: at, column, message }) =>
        at === line ? [{ column, message }] : [],
      ),
    }));
  }
  const alone = [];
  for (const kind of kinds) alone.push(...(await lastOf([kind], 1)));
  expect(alone.filter(({ errors }) => errors.length > 0).length).toBeGreaterThan(10);
  expect(await lastOf([...filler, ...kinds], kinds.length)).toEqual(alone);
});

test('a long portfolio keeps every value, and a bad cell in its last row is found', async () => {
  const values = fc.sample(fc.integer({ min: 1 }), { ...SEED, numRuns: 2500 }).map((cents) => cents / 100);
  const rows = values.map(
    (value, at) => `F1,2026-11-30,Security number ${at},Issuer ${at % 7},${value},2027-01-31`,
  );
  const file = (...more: string[]) =>
    ['fund_id,as_of,security_id,issuer,market_value,maturity_date', ...rows, ...more, ''].join('\n');
  expect(valuesOf(await read(file()))).toEqual(values);
  for (const [cells, column] of [
    ['#REF!,Elm,1,2027-01-31', 'security_id'],
    [`S,${'x'.repeat(501)},1,2027-01-31`, 'issuer'],
    ['S,Elm,1.2.3,2027-01-31', 'market_value'],
    ['S,Elm,1,2027-02-30', 'maturity_date'],
  ])
    expect(errorsOf(await read(file(`F1,2026-11-30,${cells}`)))).toMatchObject([{ row: 2502, column }]);
});
