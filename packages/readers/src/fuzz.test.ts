import { gzipSync } from 'node:zlib';
import { parseEvent } from '@notchwatch/events';
import fc from 'fast-check';
import { zipSync } from 'fflate';
import { expect, it } from 'vitest';
import { LIMITS } from './limits.ts';
import {
  errorsOf,
  GATE,
  HISTORY_HEADER,
  HISTORY_XBRL,
  HOLDINGS,
  nMfp,
  nPort,
  RATING_CHANGES,
  read,
  readAll,
  REGISTRATION,
  reportOf,
  tags,
  workbook,
} from './testing.ts';

const RUNS = { seed: Number(process.env.FUZZ_SEED ?? 17), numRuns: Number(process.env.FUZZ_RUNS ?? 200) };
const TIMEOUT = RUNS.numRuns * 600;
/** No input here is over 200 KiB, so raising the process's peak by this much means that a reader ran away. */
const RUNAWAY_KIB = 256 * 1024;

const SEEDS: Record<string, string | Uint8Array> = {
  holdings: HOLDINGS,
  sections:
    'Quay Fund\nAs of 30/11/2026\nName;Rating;Market Value (000);Par;Currency\nBonds;;30,5;;\nHarbor;A/A2;10,5;10;EUR\nPier;NR;20;20;USD\nTotal;;30,5;;\n',
  'rating changes': RATING_CHANGES,
  'a loan tape':
    'deal_id,as_of,obligor,balance,pd,industry,region,term_months\nD1,2026-11-30,Quay,125000.5,2.1%,Retail,Kanto,36\n',
  book: 'subject_id,methodology,tranche,rating,last_review_date\nD1,jcr-sf,A,AAA,2026-05-01\n',
  obligors: 'name,aliases,country,cusip_prefixes\nHarbor,Quay;Pier,Japan,41150A\n',
  'a history': `${HISTORY_HEADER}\nMoody's,Harbor,,1,41150AAA1,A2,2020-01-06,NW,Senior Unsecured\nMoody's,Harbor,,1,41150AAA1,WR,2021-01-06,WE,Senior Unsecured\n`,
  XBRL: HISTORY_XBRL,
  'N-MFP': nMfp(),
  'N-PORT': nPort([
    tags({
      name: 'Harbor',
      units: 'PA',
      balance: 100,
      curCd: 'USD',
      valUSD: 99,
      pctVal: 9.9,
      debtSec: tags({ maturityDt: '2030-01-01' }),
    }),
  ]),
  JSON: JSON.stringify([REGISTRATION, GATE], null, 1),
  'JSON Lines': `${JSON.stringify(REGISTRATION)}\n${JSON.stringify(GATE)}\n`,
  YAML: '- type: redemptions.restored\n  effectiveDate: 2026-12-01\n  data: &d\n    subjectId: F1\n',
  zip: zipSync({ a: Buffer.from(HOLDINGS), b: gzipSync(RATING_CHANGES) }, { mtime: '2026-01-01' }),
  xlsx: workbook({
    Sheet: [
      ['issuer', 'market_value'],
      ['Harbor', 1],
    ],
  }),
};

// prettier-ignore
const TOKENS = ['"', ',', ';', '\t', '\n', '\r', '\0', '<', '>', '&', '{', '[', ']', ':', '-', '%', '(', '/', '*d', ' ', '9', 'e308', 'Total', 'N/A', '9999-12-31', '0000', '__proto__', '令和', '\ufeff', '\ud800'];

const edit = fc.record({
  at: fc.nat(),
  remove: fc.oneof(fc.constant(0), fc.nat(12), fc.nat(300)),
  insert: fc.oneof(
    fc.constantFrom('', ...TOKENS).map((token) => Buffer.from(token)),
    fc.uint8Array({ maxLength: 3 }),
  ),
  times: fc.constantFrom(1, 1, 1, 1, 2, 3000),
});

it.each(Object.entries(SEEDS))(
  'ends in valid events or a refusal for damaged %s',
  async (_, seed) => {
    const property = fc.asyncProperty(fc.array(edit, { minLength: 1, maxLength: 4 }), async (edits) => {
      let bytes = Buffer.from(seed);
      for (const { at, remove, insert, times } of edits) {
        const start = at % (bytes.length + 1);
        bytes = Buffer.concat([
          bytes.subarray(0, start),
          ...Array.from({ length: times }, () => insert),
          bytes.subarray(start + remove),
        ]);
      }
      const { maxRSS } = process.resourceUsage();
      const readings = await readAll(bytes);
      expect(process.resourceUsage().maxRSS - maxRSS).toBeLessThan(RUNAWAY_KIB);
      expect(readings.length).toBeGreaterThan(0);
      for (const reading of readings) {
        expect(reading.events.length + errorsOf(reading).length).toBeGreaterThan(0);
        expect(reading.problems.length).toBeLessThanOrEqual(2 * LIMITS.problems + 2);
        expect(Math.min(...Object.values(reading.rows))).toBeGreaterThanOrEqual(0);
        for (const event of reading.events)
          expect(parseEvent(JSON.parse(JSON.stringify(event)))).toHaveProperty('event');
      }
    });
    await fc.assert(property, RUNS);
  },
  TIMEOUT,
);

it(
  'reads back any amounts and dates, however a locale writes them',
  async () => {
    const row = fc.record({
      cents: fc.integer({ min: -1e12, max: 1e12 }),
      day: fc.integer({ min: 20_000, max: 30_000 }),
    });
    const locales = fc.constantFrom('en-US', 'en-GB', 'en-IN', 'de-DE', 'de-CH', 'fr-FR', 'sv-SE', 'ja-JP');
    const property = fc.asyncProperty(
      fc.array(row, { minLength: 1, maxLength: 8 }),
      locales,
      fc.constantFrom(',', ';', '\t', '|'),
      async (rows, locale, separator) => {
        // The first date is the 30th, which settles the order.
        const dated = [{ cents: 1, day: 20_787 }, ...rows].map(({ cents, day }) => ({
          value: cents / 100,
          date: new Date(day * 86_400_000),
        }));
        const lines = dated.map(({ value, date }) => [
          'Harbor',
          value.toLocaleString(locale, { minimumFractionDigits: 2 }),
          date.toLocaleDateString(locale, { timeZone: 'UTC' }),
        ]);
        const text = [['Issuer', 'Market Value', 'Maturity'], ...lines]
          .map((cells) =>
            cells.map((cell) => (cell.includes(separator) ? `"${cell}"` : cell)).join(separator),
          )
          .join('\r\n');
        const { holdings } = reportOf(await read(text, { subject: 'F1', asOf: '2026-11-30' }));
        expect(holdings.map(({ marketValue, maturityDate }) => [marketValue, maturityDate])).toEqual(
          dated.map(({ value, date }) => [value, date.toISOString().slice(0, 10)]),
        );
      },
    );
    await fc.assert(property, RUNS);
  },
  TIMEOUT,
);
