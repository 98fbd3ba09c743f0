import { describe, expect, it } from 'vitest';
import { readFile } from './read-file.ts';
import type { Reading } from './reading.ts';
import { inEnglish } from './table/heading-words.ts';
import { errorsOf, eventsOf, read, reportOf } from './testing.ts';

// Every name and figure is invented.

function seeded(seed: number): () => number {
  let state = seed;
  return () => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647;
}

/** Its heading in plain English, then in other words; and its cell in a row. */
type Column = readonly [headings: string, cell: (row: number) => string | number];

const NAMES = ['Alder Mills', 'Birch Rail', 'Cedar Gas', 'Elm Power', 'Fir Foods', 'Quay Bank'];
const GRADES = ['AA', 'AA-', 'A+', 'A-', 'BBB+', 'BBB', 'BB+', 'BB-'];
const cycle = (cells: readonly string[]) => (row: number) => cells[row % cells.length] ?? '';

function tablesOf(random: () => number): Record<string, readonly Column[]> {
  const figures = (low: number, high: number) => NAMES.map(() => Math.round(low + random() * (high - low)));
  const [pars, prices, days] = [figures(100, 900), figures(70, 110), figures(13, 28)];
  const value = (row: number) => (pars[row] ?? 0) * (prices[row] ?? 0) * 10;
  const total = NAMES.reduce((sum, _, row) => sum + value(row), 0);
  const maturity: Column = [
    'Maturity Date|Fecha de Vto.|Fälligkeitsdatum|MTY_DT|到期日期',
    (row) => `${2028 + row}-03-${days[row]}`,
  ];
  return {
    holdings: [
      ['Issuer|Nombre del emisor|Emittentenname|ISSR_NM|发行人', cycle(NAMES)],
      ['Security Type|Tipo de activo|Wertpapierart|SEC_TYP|证券类型', cycle(['Bond', 'Commercial Paper'])],
      ['Rating|Calificación|Bonität|RTNG|评级', cycle(GRADES)],
      ['Par|Importe nominal|Nennbetrag|PAR_AMT|面值', (row) => (pars[row] ?? 0) * 1000],
      ['Price|Precio|Kurs|PX|价格', (row) => prices[row] ?? 0],
      ['Market Value|Valor mercado|Wert Markt|VAL_MKT|市值', value],
      ['Weight|Ponderación|Anteil|WGHT|权重', (row) => ((value(row) / total) * 100).toFixed(2)],
      ['Issue Date|Fecha de emisión|Emissionsdatum|ISSUE_DT|发行日期', (row) => `202${row}-05-${days[row]}`],
      maturity,
    ],
    'rating-changes': [
      ['Date|Fecha|Datum|ACTION_DT|日期', (row) => `2026-0${row + 1}-${days[row]}`],
      ['Issuer|Emisor|Unternehmen|ISSR_NM|发行人', cycle(NAMES)],
      ['Agency|Agencia|Agentur|RTG_AGENCY|评级机构', cycle(['S&P', 'Fitch'])],
      ['Old Rating|Calificación anterior|Bisheriges Rating|PRV_RTG|上次评级', cycle(GRADES)],
      ['New Rating|Nueva calificación|Neues Rating|NEW_RTNG|最新评级', (row) => cycle(GRADES)(row + 1)],
      ['Action|Acción|Aktion|RTG_ACTION|评级行动', cycle(['Downgrade', 'Downgrade', 'Withdrawn'])],
      [
        'Rating Type|Tipo de calificación|Ratingart|RTG_TYP|评级类型',
        cycle(['Senior Unsecured', 'Subordinated']),
      ],
    ],
    'loan-tape': [
      ['Borrower|Nombre del deudor|Schuldnername|BORR_NM|借款人名称', cycle(NAMES)],
      ['Original Balance|Saldo inicial|Ursprungssaldo|ORIG_BAL|当初残高', (row) => (pars[row] ?? 0) * 1200],
      ['Current Balance|Saldo pendiente|Aktueller Saldo|CURRBAL|贷款余额', value],
      ['Status|Estado|Kreditstatus|LN_STAT|贷款状态', cycle(['Current', 'Defaulted', 'Paid off'])],
      maturity,
    ],
  };
}

const OPTIONS = { subject: 'F1', asOf: '2026-11-30' };

function readWith(columns: readonly Column[], headings: readonly string[]): Promise<Reading> {
  const rows = NAMES.map((_, row) => columns.map(([, cell]) => cell(row)).join());
  return read(`${[headings.join(), ...rows].join('\n')}\n`, OPTIONS);
}

/** Par is left out: only its heading tells it from a number of shares, and it changes no outcome. */
const factsOf = ({ events }: Reading): string =>
  JSON.stringify(events, (key, value: unknown) => (key === 'parValue' ? undefined : value));

describe.each(['holdings', 'rating-changes', 'loan-tape'])('%s', (format) => {
  const random = seeded(14);
  const columns = (tablesOf(random)[format] ?? []).toSorted(() => random() - 0.5);
  const headingsIn = (language: number) => columns.map(([headings]) => headings.split('|')[language] ?? '');

  it.each([1, 2, 3, 4])('is read the same in wording %i', async (language) => {
    const [plain, other] = [
      await readWith(columns, headingsIn(0)),
      await readWith(columns, headingsIn(language)),
    ];
    expect([plain.format, errorsOf(plain), errorsOf(other)]).toEqual([format, [], []]);
    expect(other.events).toEqual(plain.events);
  });

  it('is read the same or refused, whichever headings mean nothing', async () => {
    const expected = factsOf(await readWith(columns, headingsIn(0)));
    const choices = [
      ...columns.map((_, one) => columns.map((__, at) => at === one)),
      ...Array.from({ length: 20 }, () => columns.map(() => random() < 0.4)),
      columns.map(() => true),
    ];
    let same = 0;
    for (const isHidden of choices) {
      const headings = headingsIn(0).map((heading, at) =>
        isHidden[at] ? `Zq${'xkvwjzqxk'[at]}${'u'.repeat(at)}` : heading,
      );
      const reading = await readWith(columns, headings);
      if (reading.events.length === 0)
        expect(errorsOf(reading)[0]?.message, headings.join()).toContain('--mapping');
      else expect(factsOf(reading), headings.join()).toBe(expected);
      if (reading.events.length > 0) same++;
    }
    expect(same).toBeGreaterThan(choices.length / 3);
  });
});

it('splits a word only into parts that are all known', () => {
  expect(['Fälligkeitsdatum', 'CURRBAL', 'Mandate', 'Operating'].map((word) => inEnglish(word))).toEqual([
    'maturity date',
    'current balance',
    'mandate',
    'operating',
  ]);
});

describe('holdings', () => {
  const holdingsOf = async (text: string) => reportOf(await read(text, OPTIONS)).holdings;

  it('take no past dates for maturities', async () => {
    const holdings = await holdingsOf('Name,Value,Zq\nAlder,1,2024-01-15\nBirch,2,2025-02-15\n');
    expect(holdings.map(({ maturityDate }) => maturityDate)).toEqual([undefined, undefined]);
  });

  it('may stack their headings, and give a reset in brackets after the maturity', async () => {
    expect(
      await holdingsOf(
        ',Face,Market\n,Amount,Value\n,($000),($000)\nAlder 1.3% 6/19/2029 (SOFR + 1% on 6/19/2028),650,645\nBirch Rail,5,4\n',
      ),
    ).toMatchObject([{ marketValue: 645_000, maturityDate: '2029-06-19' }, { marketValue: 4000 }]);
  });

  it('have a reset date under any heading that speaks of one', async () => {
    expect(
      await holdingsOf('Name,Value,Final Maturity,Maturity/Reset\nAlder,1,2027-10-31,2026-12-01\n'),
    ).toMatchObject([{ maturityDate: '2027-10-31', resetDate: '2026-12-01' }]);
  });

  it("keep their section's type under its industries", async () => {
    const holdings = await holdingsOf(
      'Name,Value\nCERTIFICATES OF DEPOSIT—60.0%,\nBanking—60.0%,\nQuay Bank,6\nCOMMERCIAL PAPER—40.0%,\nFood—40.0%,\nFir Foods,4\n',
    );
    expect(holdings.map(({ instrumentType }) => instrumentType)).toEqual(['deposit', 'commercial-paper']);
  });

  it('may have rules drawn across them, and leave off their last empty cells', async () => {
    const holdings = await holdingsOf(
      'Name,Value,Maturity\n=====,=====,=====\nAlder,1,2027-01-15\nBirch,2\nCedar,3\nElm,4,2027-02-15\n',
    );
    expect(holdings.map(({ marketValue }) => marketValue)).toEqual([1, 2, 3, 4]);
  });

  it.each([
    [
      'rows that may have lost a cell in the middle',
      'Name,Par,Value,Yield\nAlder,1,1,4\nBirch,2,4\nCedar,3,4\n',
      'malformed',
    ],
    [
      'a first table that is not understood',
      'Zq,Rating,Value\nAlder,AA,3\nBirch,A,1\n\nIssuer,Rating,Value\nElm,BB,7\n',
      'missing-column',
    ],
    ['cost beside like figures', 'Name,Amortized Cost,Zq\nAlder,100,90\nBirch,300,280\n', 'ambiguous'],
  ])('are refused for %s', async (_, text, code) => {
    expect(errorsOf(await read(text, OPTIONS))[0]?.code).toBe(code);
  });

  const TABLE = 'Name,Value\nAlder,1\nBirch,2\n';
  it.each([
    ['a.csv', `Cartera a 30 de noviembre de 2026\n${TABLE}`],
    ['a.csv', `${TABLE}\nStichtag: 30.11.2026\n`],
    ['a.csv', `Code,Launch Date,Fund Date\nF1,2019-01-15,2026-11-30\n\n${TABLE}`],
    ['q4-bonds_2026-11-30.csv', TABLE],
    ['bonds_202611.csv', TABLE],
  ])('are dated in %s: %j', async (name, text) => {
    const [reading] = await readFile(
      { name, bytes: Buffer.from(text) },
      { today: '2026-12-21', subject: 'F1' },
    );
    expect(reading?.events[0]?.effectiveDate).toBe('2026-11-30');
  });
});

it('reads countries under any heading as the governments of a feed', async () => {
  const reading = await read('iso3,Credit,Agency,Rating,Date\nCPV,Cabo Verde,Fitch,B,2026-05-24\n');
  expect(eventsOf(reading, 'rating.changed')[0]?.data).toMatchObject({ issuer: 'Cabo Verde', country: 'CV' });
});

it("reads a tape's terms in words, and warns of its several currencies", async () => {
  const reading = await read(
    'Borrower,Balance,Term,Ccy\nAlder,1,36 months,EUR\nBirch,2,60 months,USD\n',
    OPTIONS,
  );
  expect(eventsOf(reading, 'loans.reported')[0]?.data.loans.map(({ termMonths }) => termMonths)).toEqual([
    36, 60,
  ]);
  expect(reading.problems[0]?.message).toContain('several currencies');
});
