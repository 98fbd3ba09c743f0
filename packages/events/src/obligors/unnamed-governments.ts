import { memoise } from '@notchwatch/ratings';
import { COUNTRIES } from './countries.ts';
import { cusipOf, isIsin } from './identifiers.ts';
import { readName } from './names.ts';
import { congosMeantBy, countryCodeOf, countryName, governmentIn, isTreasuryPaper } from './sovereigns.ts';

// Paper such as "Treasury Bill" or "Government Bond", whose name does not say which government owes it.

const STATE_PAPER =
  /\b(treasury|treasuries|t ?bills?|dtb|g ?secs?|(government|sovereign) (bond|bill|note|stock|securit))/;
const PAPER_WORDS =
  /^(\d+\w{0,5}|treasury|treasuries|government|sovereign|central|[tgd]|t?bills?|bonds?|notes?|stock|securit(y|ies)|dtb|g?secs?|days?|weeks?|months?|years?|yr|index(ed)?|linked|fixed|rate|discount|zero|coupon|due|md|jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)$/;

/** Whether a name is of a government's paper, and does not say which government's. */
function namesNoCountry(name: string): boolean {
  if (governmentIn(name)) return false;
  const { spelling } = readName(name);
  return (
    isTreasuryPaper(name) ||
    (STATE_PAPER.test(spelling) && spelling.split(' ').every((word) => PAPER_WORDS.test(word)))
  );
}

type Whereabouts = Partial<
  Record<'instrumentType' | 'country' | 'isin' | 'securityId' | 'currency' | 'description', string>
>;

/** Only the US Treasury's paper is called so. */
const US_WORDING = /^(wi treasury|treasury (n b|infl ix)|cash management bill)\b/;
/** Dealers' tickers. "T" is also a company's, so each counts only beside its government's own code. */
const TICKERS = new Map(
  Object.entries({
    US: 't b tii tf',
    DE: 'dbr dbri obl bko',
    GB: 'ukt ukti uktb',
    FR: 'frtr',
    ES: 'spgb sglt',
    NL: 'nether',
    AT: 'ragb',
    BE: 'bgb',
    PT: 'pgb',
    FI: 'rfgb',
    AU: 'acgb',
    CA: 'can',
    NZ: 'nzgb',
    SE: 'sgb',
    NO: 'ngb',
    DK: 'dgb',
  }).flatMap(([country, tickers]) => tickers.split(' ').map((ticker) => [ticker, country] as const)),
);

const countryOfTicker = (name: string): string | undefined =>
  TICKERS.get(/^([a-z]{1,6})(?: \d|$)/i.exec(name)?.[1]?.toLowerCase() ?? '');

function governmentOfTicker(name: string, { isin, securityId }: Whereabouts): string | undefined {
  const country = countryOfTicker(name);
  if (!country) return undefined;
  const isOwn = (id: string) =>
    country === 'US' ? /^912[78]/.test(cusipOf(id) ?? '') : isIsin(id) && id.startsWith(country);
  return [isin, securityId].some((id) => id && isOwn(id.toUpperCase())) ? country : undefined;
}

const UNNAMED = /^Unnamed government(?: \(([A-Z]{2,3})\))?$/;

export const unnamedGovernment = (sign?: string): string => `Unnamed government${sign ? ` (${sign})` : ''}`;

const isCountry = (code: string | undefined): code is string =>
  code !== undefined && Object.hasOwn(COUNTRIES, code);

export interface ShownGovernment {
  /** Absent where nothing settles it. */
  readonly country?: string;
  /** A currency, or the name alone, makes a country likely and no more. */
  readonly by: 'holding' | 'currency' | 'name';
  /** A currency or an ISIN's prefix that is no one government's. */
  readonly sign?: string;
}

/** Nearly every name is settled by this one look-up. */
const readingOf = memoise((name) => {
  if (UNNAMED.test(name)) return 'unnamed';
  if (namesNoCountry(name)) return 'paper';
  return countryOfTicker(name) ? 'ticker' : 'other';
});

/** Whose paper a holding is, if it is a government's and its name does not say which. */
export function governmentShown(name: string, holding: Whereabouts): ShownGovernment | undefined {
  const reading = readingOf(name);
  if (reading === 'other') return undefined;
  if (reading === 'unnamed') return { by: 'name' };
  const byTicker = governmentOfTicker(name, holding);
  if (byTicker) return { country: byTicker, by: 'holding' };
  if (reading === 'ticker') return undefined;
  const { instrumentType = 'bond', country, isin, securityId, currency, description } = holding;
  // An account or a fund that is called "Treasury" is no government's debt.
  if (!isTreasuryPaper(name) && !['government', 'bond', 'other'].includes(instrumentType)) return undefined;
  const ids = [isin, securityId].flatMap((id) => id?.toUpperCase() ?? []);
  const { spelling } = readName(name);
  // An ISIN and a currency code begin with their country's code. The US Treasury's CUSIPs begin with 912.
  const isinCountry = (isin ?? ids.find(isIsin))?.slice(0, 2).toUpperCase();
  const shown = [
    ids.some((id) => cusipOf(id)?.startsWith('912')) ? 'US' : undefined,
    country,
    isinCountry,
    description && governmentIn(description),
    US_WORDING.test(spelling) ? 'US' : undefined,
  ].find(isCountry);
  if (shown) return { country: shown, by: 'holding' };
  // Most governments borrow in dollars, and the United States' paper is not called a government bond.
  const issues = currency === 'USD' && !/treasur|bill/.test(spelling) ? undefined : currency?.slice(0, 2);
  if (isCountry(issues)) return { country: issues, by: 'currency' };
  // The euro and an international ISIN are no one country's, but they rule out the United States.
  const sign = currency ?? (isin && isIsin(isin) ? isinCountry : undefined);
  return { country: sign ? undefined : countryCodeOf(name), by: 'name', sign };
}

/** The name that an issuer is known by. A bare "Treasury Bill" is the paper of the country that its holding shows. */
export function issuerName(name: string, holding: Whereabouts): string {
  const shown = governmentShown(name, holding);
  if (!shown) return name;
  const { country, sign } = shown;
  if (country) return country === countryCodeOf(name) ? name : countryName(country);
  return sign ? unnamedGovernment(sign) : name;
}

/** The governments that paper which nothing settles is likeliest to be of. Stored keys are built from it. */
export function governmentsMeantBy(name: string): string[] {
  const [unnamed, sign] = UNNAMED.exec(name) ?? [];
  // Alone, it is taken for the US state.
  if (readName(name).spelling === 'georgia') return ['GE'];
  if (congosMeantBy(name).length > 1) return congosMeantBy(name);
  if (!unnamed) {
    const isTreasury =
      readingOf(name) === 'paper' && !isTreasuryPaper(name) && /treasur.* \d/.test(readName(name).spelling);
    return isTreasury ? ['US', 'GB'] : [];
  }
  const home = sign?.slice(0, 2);
  return !sign ? ['US'] : isCountry(home) ? [...new Set([home, 'US'])] : [];
}
