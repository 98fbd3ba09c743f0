import { memoise } from '@notchwatch/ratings';
import { normaliseName } from './names.ts';

const US_GOVERNMENT =
  /^((us|u s|usa|united states( of america)?)( (government|department of( the)? treasury|treasury|t bills?)\b.*)?|us t|treasury (bills?|notes?|bonds?)\b.*)$/;

const US_AGENCY =
  /^(federal (home loan|farm credit|national mortgage|agricultural mortgage)|government national mortgage|fannie mae|freddie mac|ginnie mae|farmer mac|tennessee valley authority|(fhlb|fhlmc|fnma|gnma|ffcb)\b|(us|united states) international development finance)/;

const STATE_TITLE =
  /^(government of |(federal |peoples )?republic of |kingdom of |commonwealth of |the )+| (government|treasury)( (bonds?|bills?|gilts?|discount bills?))?$/g;

const OTHER_NAMES: Readonly<Record<string, string>> = {
  uk: 'GB',
  'french republic': 'FR',
  korea: 'KR',
  'swiss confederation': 'CH',
  日本: 'JP',
  日本国: 'JP',
  米国: 'US',
};

let regionNames: Intl.DisplayNames | undefined;

/** The English name of a country, or its code where it has none. */
export const countryName = memoise((code): string => {
  regionNames ??= new Intl.DisplayNames('en', { type: 'region' });
  return regionNames.of(code) ?? code;
});

let countryCodes: Map<string, string> | undefined;

function countriesByName(): Map<string, string> {
  const codes = new Map(Object.entries(OTHER_NAMES));
  for (let index = 0; index < 26 * 26; index++) {
    const code = String.fromCharCode(65 + Math.floor(index / 26), 65 + (index % 26));
    const name = countryName(code);
    // Retired codes (DD, UK) carry their successor's name.
    if (name !== code && new Intl.Locale(`und-${code}`).region === code) codes.set(normaliseName(name), code);
  }
  // In holdings this is nearly always the US state.
  codes.delete('georgia');
  return codes;
}

/** The country whose government a normalised name denotes: "us treasury bills", "government of japan". */
export function sovereignOf(normalisedName: string): string | undefined {
  if (US_GOVERNMENT.test(normalisedName)) return 'US';
  countryCodes ??= countriesByName();
  return countryCodes.get(normalisedName.replace(STATE_TITLE, ''));
}

/** The code for a country written in English, such as "United Kingdom". */
export const countryCodeOf = (name: string): string | undefined => sovereignOf(normaliseName(name));

export const isUsAgency = memoise((name): boolean => US_AGENCY.test(normaliseName(name)));
