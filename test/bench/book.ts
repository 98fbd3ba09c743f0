/** A seeded book of invented funds. The same arguments always give the same book. */

export interface BookSize {
  readonly funds: number;
  readonly holdings: number;
  readonly obligors: number;
}

export const USUAL: BookSize = { funds: 500, holdings: 400, obligors: 3000 };
export const LARGE: BookSize = { funds: 5000, holdings: 400, obligors: 30_000 };

/** Held by every fund, so that a downgrade reaches exactly the funds of the book. */
export const EVERYWHERE = 'Everywhere Bank';
/** Held by the first 500 funds. */
export const WIDELY_HELD = 'Widely Held Bank';
/** Each is held by ten funds, heavily enough that a downgrade to junk moves their outcomes. */
export const narrowlyHeld = (index: number) => `Narrow ${index} Corp`;

export const HOLDINGS_HEADER =
  'fund_id,as_of,security_id,issuer,instrument_type,rating,market_value,par_value,maturity_date,reset_date';
const RATINGS = ['AAA', 'AA+', 'AA+', 'AA', 'AA', 'AA', 'AA-', 'AA-', 'A+'];
const MOODYS: Record<string, string> = { AAA: 'Aaa', 'AA+': 'Aa1', AA: 'Aa2', 'AA-': 'Aa3', 'A+': 'A1' };
const TYPES = ['commercial-paper', 'deposit', 'bond'];

/** Mulberry32. */
export function seeded(seed: number) {
  return () => {
    seed = (seed + 0x6d2b79f5) | 0;
    let mixed = Math.imul(seed ^ (seed >>> 15), 1 | seed);
    mixed = (mixed + Math.imul(mixed ^ (mixed >>> 7), 61 | mixed)) ^ mixed;
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
}

export const fundId = (fund: number) => `F${String(fund).padStart(5, '0')}`;
export const obligorName = (obligor: number) => `Obligor ${obligor} Holdings`;
export const isMoneyFund = (fund: number) => fund % 2 === 1;

export interface Row {
  readonly securityId: string;
  readonly issuer: string;
  readonly instrumentType: string;
  readonly rating: string;
  readonly marketValue: number;
  readonly maturityDate: string;
}

/** A fund keeps its issuers from month to month, and rolls a fifth of its securities. `month` counts from 0. */
export function rowsOf(size: BookSize, fund: number, asOf: string, month = 0): Row[] {
  const [lasting, monthly] = [seeded(fund + 1), seeded((fund + 1) * 1009 + month)];
  // Popular issuers are drawn far more often, and a fund holds several securities of each.
  const issuers = Array.from({ length: size.holdings / 4 }, () => Math.floor(size.obligors * lasting() ** 3));
  const money = isMoneyFund(fund);
  const large = [
    narrowlyHeld(Math.floor(fund / 10)),
    EVERYWHERE,
    fund < 500 ? WIDELY_HELD : undefined,
    money ? 'United States Treasury' : undefined,
  ];
  const largeWeights = money ? [0.06, 0.04, 0.06, 0.6] : [0.2, 0.05, 0.1];

  return Array.from({ length: size.holdings }, (_, position) => {
    const obligor = issuers[position % issuers.length];
    const named = large[position];
    const treasury = money && position === 3;
    const weight = named ? largeWeights[position] * size.holdings : 0.5 + monthly();
    const days = treasury ? 1 : named && money ? 45 : 1 + Math.floor(monthly() * (money ? 90 : 1800));
    const rating = named ? 'AA' : RATINGS[obligor % RATINGS.length];
    const series = Math.floor((month + (position % 5)) / 5) * 1000 + position;
    return {
      securityId: `S${named ? 'N' : obligor}-${series}`,
      issuer: named ?? obligorName(obligor),
      instrumentType: treasury ? 'government' : TYPES[position % TYPES.length],
      rating: treasury ? '' : money ? MOODYS[rating] : rating,
      marketValue: Math.round(weight * 1e8) / 100,
      maturityDate: new Date(Date.parse(asOf) + days * 86_400_000).toISOString().slice(0, 10),
    };
  });
}

/** The rows of some funds in our holdings format, without the header. */
export function holdingLines(size: BookSize, asOf: string, month = 0, from = 0, to = size.funds): string {
  let lines = '';
  for (let fund = from; fund < to; fund++) {
    for (const { securityId, issuer, instrumentType, rating, marketValue, maturityDate } of rowsOf(
      size,
      fund,
      asOf,
      month,
    )) {
      lines += `${fundId(fund)},${asOf},${securityId},${issuer},${instrumentType},${rating},${marketValue},${marketValue},${maturityDate},\n`;
    }
  }
  return lines;
}

export const holdingsCsv = (...args: Parameters<typeof holdingLines>) =>
  Buffer.from(`${HOLDINGS_HEADER}\n${holdingLines(...args)}`);

/** Half under each fund methodology. With no assigned rating, any change of outcome is drift. */
export const registrations = (size: BookSize) =>
  Array.from({ length: size.funds }, (_, fund) => ({
    type: 'subject.registered',
    effectiveDate: '2020-01-01',
    data: {
      subjectId: fundId(fund),
      name: `Invented Fund ${fund}`,
      methodology: isMoneyFund(fund) ? 'moodys-mmf' : 'jcr-fund',
      reportEveryMonths: 0,
    },
  }));

/** A tenth as many deals as funds, each on 150 loans, with a few borrowers that funds hold too. */
export function deals(size: BookSize, closedOn: string) {
  return Array.from({ length: size.funds / 10 }, (_, deal) => {
    const random = seeded(deal + 7);
    const subjectId = `D${String(deal).padStart(4, '0')}`;
    const loans = Array.from({ length: 150 }, (_, loan) => ({
      obligor: loan < 3 ? obligorName(size.obligors - 1 - 3 * deal - loan) : `Borrower ${deal}-${loan}`,
      balance: 1e7,
      pd: Number((0.004 + 0.012 * random()).toFixed(4)),
      industry: `Industry ${Math.floor(15 * random())}`,
      termMonths: 36,
    }));
    const tranches = [
      { trancheId: 'A', balance: 1.1e9 },
      { trancheId: 'B', balance: 2e8 },
      { trancheId: 'Sub', balance: 2e8, rated: false },
    ];
    const event = (type: string, data: object) => ({
      type,
      effectiveDate: closedOn,
      data: { subjectId, ...data },
    });
    return [
      event('subject.registered', { methodology: 'ri-sme-cdo', reportEveryMonths: 0 }),
      event('deal.described', { methodology: 'ri-sme-cdo', tranches }),
      event('loans.reported', { loans }),
    ];
  }).flat();
}
