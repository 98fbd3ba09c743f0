import { readFile } from '@notchwatch/readers';
import { scoreEvents } from '@notchwatch/workflow/offline';
import { expect, test } from 'vitest';

const TODAY = '2026-12-10';

/** Scores these rows beside a rated bond, after any defaults. */
async function score(rows: readonly string[], currency: string, ...inDefault: string[]) {
  const holdings = [
    'fund_id,as_of,issuer,currency,fund_country,rating,market_value',
    ...[...rows.map((row) => `${row},`), `Alder Mills,${currency},,AA`].map(
      (row) => `S,2026-11-30,${row},10`,
    ),
  ];
  const feed = [
    'date,agency,issuer,rating',
    ...['Elm', ...inDefault].map((name) => `2026-12-01,S&P,${name},D`),
  ];
  const readings = await Promise.all(
    [holdings, feed].map((lines) =>
      readFile({ name: 'file', bytes: Buffer.from(lines.join('\n')) }, { today: TODAY }),
    ),
  );
  const events = readings.flat().flatMap((reading) => reading.events);
  const [{ exposures, warnings }] = scoreEvents(events, TODAY, { methodology: 'jcr-fund' });
  return {
    governments: exposures
      .map(({ name }) => name)
      .filter((name) => name !== 'Alder Mills')
      .sort(),
    said: (code: string) => warnings.filter((warning) => warning.code === code),
  };
}

test.each([
  [['Treasury Bill,USD,'], 'USD', ['United States']],
  [['Treasury Bill,SGD,'], 'SGD', ['Unnamed government (SGD)']],
  [['Treasury Bill,SGD,SG'], 'SGD', ['Singapore']],
  [['Treasury Bill,GBP,', 'UK Gilt,GBP,'], 'GBP', ['United Kingdom']],
  [['Treasury Bill,GBP,GB', 'US Treasury Note,GBP,GB'], 'GBP', ['United States', 'Unnamed government (GBP)']],
  [['Treasury Bill,INR,'], 'USD', ['India']],
  [['Treasury Bill,,IN'], '', ['Unnamed government']],
  [['Treasury 4.25% 2032,GBP,'], 'GBP', ['United Kingdom']],
])('%j, beside a bond in "%s", is owed by %j', async (rows, currency, governments) => {
  expect((await score(rows, currency)).governments).toEqual(governments);
});

test.each([
  ['Treasury 4.25% 2032,,', '', 'United Kingdom'],
  ['Treasury Bill,SGD,', 'SGD', 'United States'],
  ['Treasury Bill,SGD,', 'SGD', 'Singapore'],
])('%s says how to mend it, and in "%s" a default of %s is proposed', async (row, currency, state) => {
  const { said } = await score([row], currency, state, 'Peru');
  expect(said('government-unnamed')).toMatchObject([
    { concern: 'data-quality', message: expect.stringMatching(/Treasury.*Give each a country/) },
  ]);
  expect(said('possible-match')).toMatchObject([{ message: expect.stringContaining(state) }]);
});

test('a country that rests on the currency alone is said to', async () => {
  const { said } = await score(['Treasury Bill,INR,'], 'USD');
  expect(said('government-assumed')).toMatchObject([{ message: expect.stringContaining('India') }]);
});
