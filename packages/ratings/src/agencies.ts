import { memoise } from './memoise.ts';

export const AGENCY_NAMES = {
  moodys: "Moody's",
  sp: 'S&P',
  fitch: 'Fitch',
  dbrs: 'DBRS',
  kbra: 'KBRA',
  jcr: 'JCR',
  ri: 'R&I',
  scope: 'Scope',
  ambest: 'AM Best',
} as const;

export type Agency = keyof typeof AGENCY_NAMES;

/** An agency, the analyst's own assessment, or a supplied credit estimate. */
export type RatingSource = Agency | 'analyst' | 'estimate';

const SPELLINGS: readonly (readonly [RatingSource, RegExp])[] = [
  ['moodys', /^(moody|mdy|mis$|ムーディーズ)/],
  ['sp', /^(sp$|sandp|snp|spglobal|sprating|standard(and)?poor)/],
  ['fitch', /^(fitch|フィッチ)/],
  ['dbrs', /^(dbrs|morningstar|dominionbond)/],
  ['kbra', /^(kbra|kroll)/],
  ['jcr', /^(jcr|japancreditrating|(株式会社)?日本格付研究所)/],
  ['ri', /^(ri$|randi|ratingand(investment)|ratinginvestment|(株式会社)?格付投資情報)/],
  ['scope', /^scope/],
  ['ambest', /^(ambest|amb$)/],
  ['analyst', /^(analyst|internal)/],
  ['estimate', /^(estimate|creditestimate)/],
];

/** The source that a spelling such as "Standard & Poor's Ratings Services" names, if it is one we know. */
export const parseSource = memoise((text): RatingSource | undefined => {
  const letters = text
    .normalize('NFKC')
    .toLowerCase()
    .replaceAll('&', 'and')
    .replace(/[^\p{L}]/gu, '');
  return SPELLINGS.find(([, spelling]) => spelling.test(letters))?.[0];
}, 5000);

export function isAgency(source: string | undefined): source is Agency {
  return source !== undefined && Object.hasOwn(AGENCY_NAMES, source);
}

/** "S&P" for the stored "sp". Any other text stays as it is. */
export const agencyName = (source: string): string => (isAgency(source) ? AGENCY_NAMES[source] : source);
