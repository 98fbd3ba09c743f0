import { addDays, type Holding } from '@notchwatch/events';
import { event } from '../support/events.ts';

/** An invented market of prime money funds. Every share here is an assumption, and the docs list them. */
const ISSUERS = 400;
const POSITIONS = 120;
const MOODYS = ['Aa1', 'Aa2', 'Aa2', 'Aa3', 'Aa3', 'A1', 'A1', 'A2'] as const;
const SP = ['AA+', 'AA', 'AA', 'AA-', 'AA-', 'A+', 'A+', 'A'];
const SYLLABLES = 'bar cor dal fen gil har jor kel lin mar nor pel quin ros sel tor ul ven wil yar'.split(
  ' ',
);
const COUNTRIES = ['US', 'CA', 'JP', 'FR', 'AU', 'GB', 'SE', 'NL'];

function randomFrom(seed: number): () => number {
  let state = (seed * 7919 + 104_729) % 2_147_483_647;
  const next = () => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647;
  next();
  return next;
}

function leiOf(issuer: number): string {
  const body = `9999${String(issuer).padStart(14, '0')}`;
  return body + String(98n - ((BigInt(body) * 100n) % 97n)).padStart(2, '0');
}

function stemOf(issuer: number): string {
  const word = `${SYLLABLES[issuer % 20]}${SYLLABLES[Math.floor(issuer / 20)]}ton`;
  return word.charAt(0).toUpperCase() + word.slice(1);
}

/** A bank's deposits are rated up to two notches above its senior debt. */
const stepOf = (issuer: number, isDeposit: boolean): number =>
  Math.max((issuer % MOODYS.length) - (isDeposit ? 2 : 0), 0);

const NUMBERS = new Map(Array.from({ length: ISSUERS }, (_, at) => [stemOf(at).toLowerCase(), at]));

/** The best that a rating feed would have said of any of a bank's paper. */
export const bestRatingOf = (name: string) =>
  MOODYS[stepOf(NUMBERS.get(name.split(' ')[0].toLowerCase()) ?? NaN, true)];

function position(fund: number, random: () => number, date: string): Holding {
  const [kind, rank, identified] = [random(), random(), random()];
  const terms = {
    marketValue: 1e6 * (1 + Math.floor(random() * 20)),
    maturityDate: addDays(date, 1 + Math.floor(random() ** 2 * (70 + (fund % 9) * 10))),
  };
  if (kind < 0.25) return { ...terms, issuer: 'United States Treasury', instrumentType: 'government' };
  // The chance of holding an issuer falls with its rank, so a few are in every fund and many in few.
  const issuer = Math.floor(ISSUERS ** rank) - 1;
  const instrumentType = kind < 0.35 ? 'abcp' : kind < 0.65 ? 'deposit' : 'commercial-paper';
  const step = stepOf(issuer, instrumentType === 'deposit');
  const prints = [
    [{ agency: "Moody's", rating: MOODYS[step] }],
    [{ agency: 'S&P', rating: SP[step] }],
    undefined,
  ];
  const ratings = prints[fund % 3];
  if (instrumentType === 'abcp')
    return { ...terms, instrumentType, ratings, issuer: `Conduit ${stemOf(issuer % 40)} Funding LLC` };
  const name = [
    `${stemOf(issuer)} Bank`,
    `${stemOf(issuer).toUpperCase()} BANK`,
    `${stemOf(issuer)} Bank New York Branch`,
  ][(fund % 7) % 3];
  const lei = identified < 0.8 && !name.endsWith('Branch') ? leiOf(issuer) : undefined;
  const parent = issuer % 4 < 2 ? `${stemOf(issuer - (issuer % 4))} Group` : undefined;
  return { ...terms, instrumentType, ratings, issuer: name, lei, parent, country: COUNTRIES[issuer % 8] };
}

/** One report of each fund. A third print Moody's ratings, a third only S&P's, and a third none. */
export const marketOn = (date: string, funds: number) =>
  Array.from({ length: funds }, (_, fund) => {
    const random = randomFrom(fund * 1000 + ((Date.parse(date) / 86_400_000) % 1000));
    return event('holdings.reported', date, {
      subjectId: `M${String(fund).padStart(3, '0')}`,
      name: `${stemOf(399 - fund)} Prime Fund`,
      methodology: 'moodys-mmf',
      currency: 'USD',
      country: 'US',
      regime: 'us',
      holdings: Array.from({ length: POSITIONS }, () => position(fund, random, date)),
    });
  });
