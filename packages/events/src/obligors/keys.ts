import { memoise } from '@notchwatch/ratings';
import type { IsoDate } from '../dates.ts';
import type { Party } from '../fields.ts';
import { cusipOf, isLei, isPlaceholder } from './identifiers.ts';
import { normaliseName } from './names.ts';
import { countryName, sovereignOf } from './sovereigns.ts';

/**
 * A string by which a shared fact is filed and a subject looks it up: `name:citigroup`, `lei:…`, `sovereign:US`.
 * Two mentions that share an obligor key are one obligor.
 */
export type Key = string;

/** What a printed rating is of, where that is not the obligor's senior unsecured debt. */
export type RatedAs = 'deposit' | 'counterparty' | 'covered' | 'subordinated' | 'guaranteed' | 'structured';

/** An obligor that an event mentions, with the security it is mentioned through. */
export interface Mention extends Party {
  readonly securityId?: string;
  readonly isin?: string;
  readonly ratedAs?: RatedAs;
  /** Whether the report says that it is in default. */
  readonly defaulted?: boolean;
  readonly purchaseDate?: IsoDate;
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
  const normalised = normaliseName(name);
  const country = sovereignOf(normalised);
  return country ? sovereignKey(country) : `name:${normalised}`;
});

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

/** Every key under which a fact that matters to this mention could be filed. */
export function lookupKeys(mention: Mention): Key[] {
  const keys: Key[] = obligorKeys(mention);
  for (const key of securityKeys(mention)) keys.push(key);
  const prefix = issuerPrefixKey(mention);
  if (prefix) keys.push(prefix);
  if (mention.parent) keys.push(nameKey(mention.parent));
  if (mention.country) keys.push(sovereignKey(mention.country));
  return keys;
}

/** Makes a subject look up a country's sovereign, for an event that names the country alone. */
export function sovereignMention(country: string | undefined): Mention[] {
  return country ? [{ name: countryName(country), country, role: 'sovereign' }] : [];
}
