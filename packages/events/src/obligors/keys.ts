import { memoise } from '@notchwatch/ratings';
import type { IsoDate } from '../dates.ts';
import type { Party } from '../fields.ts';
import { cusipOf, isLei, isPlaceholder } from './identifiers.ts';
import { stemOf } from './likeness.ts';
import { normaliseName, readName } from './names.ts';
import { shortNamesFor, shortNamesOf } from './short-names.ts';
import { countryCodeOf, countryName, emirateOf, usAgencyNamed } from './sovereigns.ts';

/**
 * A string by which a shared fact is filed and a subject looks it up: `name:citigroup`, `lei:…`, `sovereign:US`.
 * Two mentions that share an obligor key are one obligor, unless an LEI, a legal form or an analyst says otherwise.
 */
export type Key = string;

/** What a printed rating is of, where that is not the obligor's senior unsecured debt. */
export type RatedAs = 'deposit' | 'counterparty' | 'covered' | 'subordinated' | 'guaranteed' | 'structured';

/** An obligor that an event mentions, with the security it is mentioned through. */
export interface Mention extends Party {
  /** The obligor's key in an assessment, where it has been identified already. */
  readonly key?: Key;
  readonly securityId?: string;
  readonly isin?: string;
  readonly ratedAs?: RatedAs;
  /** Whether the report says that it is in default. */
  readonly defaulted?: boolean;
  readonly purchaseDate?: IsoDate;
  readonly maturityDate?: IsoDate;
  /** What it is to the subject, such as "issuer" or "servicer". */
  readonly role?: string;
  /** For a party behind a holding or a property: what tells that one from the report's others. */
  readonly through?: string;
  readonly amount?: number;
  /** Of the subject's assets. Absent for a party that matters through its role, whatever its size. */
  readonly share?: number;
}

export const inRole = (role: string, ...parties: (Party | undefined)[]): Mention[] =>
  parties.flatMap((party) => (party ? [{ ...party, role }] : []));

export const sovereignKey = (country: string): Key => `sovereign:${country}`;
export const methodologyKey = (methodology: string): Key => `methodology:${methodology}`;
export const isSecurityKey = (key: Key): boolean => key.startsWith('security:');
export const cusipPrefixKey = (prefix: string): Key => `cusip:${prefix.toUpperCase()}`;

export const nameKey: (name: string) => Key = memoise((name) => {
  const country = countryCodeOf(name);
  if (country) return sovereignKey(country);
  const words = normaliseName(name);
  return `name:${emirateOf(name) ?? usAgencyNamed(words) ?? words}`;
});

const nearKeys = (name: string, asShort: string, asFull: string): Key[] => [
  ...(countryCodeOf(name) ? [] : [`near:${stemOf(name)}`]),
  ...shortNamesOf(name).map((short) => `near:${asShort}:${short}`),
  ...shortNamesFor(name).map((short) => `near:${asFull}:${short}`),
];

/** What a fact about a name is filed under, so that holders of alike names see it. These keys join nothing. */
export const nearFilingKeys = memoise((name): readonly Key[] => nearKeys(name, 'short', 'full'));
/** A full name looks for short ones, and a short name for full ones. Two names that only share initials never meet. */
export const nearLookupKeys = memoise((name): readonly Key[] => nearKeys(name, 'full', 'short'));
export const isNearKey = (key: Key): boolean => key.startsWith('near:');

/** The country that a name shows an obligor to be in, though it is not the sovereign. */
export const countryShownBy = (name: string): string | undefined => (emirateOf(name) ? 'AE' : undefined);

const leiKey = memoise((lei): Key | undefined =>
  isLei(lei.toUpperCase()) ? `lei:${lei.toUpperCase()}` : undefined,
);

/** The name's key first, then one for each identifier that is not a placeholder. */
export function obligorKeys(party: Pick<Party, 'name' | 'obligorId' | 'lei' | 'cik'>): [Key, ...Key[]] {
  const keys: [Key, ...Key[]] = [nameKey(party.name)];
  if (party.obligorId && !isPlaceholder(party.obligorId)) keys.push(`id:${party.obligorId}`);
  const lei = party.lei && leiKey(party.lei);
  if (lei) keys.push(lei);
  if (party.cik && /^\d{1,10}$/.test(party.cik) && !isPlaceholder(party.cik))
    keys.push(`cik:${Number(party.cik)}`);
  return keys;
}

/** What tells namesakes apart. */
export interface Distinctions {
  readonly lei?: string;
  readonly form?: string;
}

/** A branch has an LEI of its own and is still its bank. A state or an agency files under several. */
export function distinctionsOf({ name, lei }: Pick<Party, 'name' | 'lei'>): Distinctions {
  if (isPublicBody(name)) return {};
  const { form, isBranch } = readName(name);
  return { lei: lei && !isBranch && leiKey(lei) ? lei.toUpperCase() : undefined, form };
}

/**
 * The legal form that tells a name from its namesakes. Co, Inc and Corp are one form and Ltd is another, but "Pine Co"
 * may be short for "Pine Co LLC", and "Pine Corp" for "Pine Corp Ltd".
 */
export function formAmong(name: string, namesakes: readonly string[]): string | undefined {
  if (isPublicBody(name)) return undefined;
  const formOf = (one: string) => {
    const { words, spelling, form } = readName(one);
    const ending = spelling.slice(words.length);
    if (form === 'company') return /(inc|corp)( the)?$/.test(ending) ? 'inc' : 'ltd';
    return form ?? (ending.endsWith(' co') ? 'inc' : undefined);
  };
  const { spelling, form } = readName(name);
  if (formOf(name) !== 'inc') return formOf(name);
  const fuller = namesakes.filter((other) => readName(other).spelling.startsWith(`${spelling} `));
  const [only, rival] = new Set(fuller.map(formOf).filter((kind) => !form || kind === 'ltd'));
  return only && !rival ? only : 'inc';
}

export const isPublicBody = memoise((name) =>
  Boolean(countryCodeOf(name) ?? usAgencyNamed(normaliseName(name))),
);

/** LEIs settle it where both have one, and otherwise the legal forms do. */
export const areDistinct = (a: Distinctions, b: Distinctions): boolean =>
  a.lei && b.lei ? a.lei !== b.lei : Boolean(a.form && b.form && a.form !== b.form);

type Security = Pick<Mention, 'securityId' | 'isin'>;

/** Not remembered: a book has so many securities that looking one up costs more than its check digit. */
const codeOf = (id: string | undefined): string | undefined =>
  !id || isPlaceholder(id) ? undefined : (cusipOf(id) ?? id.toUpperCase());

/** A CUSIP and the ISIN built on it share one key. */
export function securityKeys({ securityId, isin }: Security): Key[] {
  const [first, second] = [codeOf(securityId), codeOf(isin)];
  const keys = first ? [`security:${first}`] : [];
  if (second && second !== first) keys.push(`security:${second}`);
  return keys;
}

/** The issuer prefix of the security's CUSIP. It identifies an obligor only once a shared fact claims it. */
export function issuerPrefixKey({ securityId, isin }: Security): Key | undefined {
  const cusip = (securityId && cusipOf(securityId)) || (isin && cusipOf(isin));
  return cusip ? cusipPrefixKey(cusip.slice(0, 6)) : undefined;
}

/** Those of a mention's keys that come from its security, and not from its party. */
export function securityLookupKeys(security: Security): Key[] {
  const keys = securityKeys(security);
  const prefix = issuerPrefixKey(security);
  if (prefix) keys.push(prefix);
  return keys;
}

/** A pool has too many borrowers below this share to look for near matches of each (assumed). */
const SMALL_BORROWER = 0.001;

/** Every key under which a fact that matters to this mention could be filed. */
export function lookupKeys(mention: Mention): Key[] {
  const keys: Key[] = obligorKeys(mention);
  for (const key of securityLookupKeys(mention)) keys.push(key);
  if (mention.parent) keys.push(nameKey(mention.parent));
  const country = mention.country ?? countryShownBy(mention.name);
  if (country) keys.push(sovereignKey(country));
  if (mention.role !== 'borrower' || (mention.share ?? 1) >= SMALL_BORROWER)
    keys.push(...nearLookupKeys(mention.name));
  return keys;
}

/** Makes a subject look up a country's sovereign, for an event that names the country alone. */
export function sovereignMention(country: string | undefined): Mention[] {
  return country ? [{ name: countryName(country), country, role: 'sovereign' }] : [];
}
