import { memoise } from '@notchwatch/ratings';

const LEGAL_FORM =
  / (incorporated|inc|corporation|corp|company|co|limited|ltd|plc|llc|llp|lp|na|nv|bv|ag|sa|spa|gmbh|ab|asa|as|oyj|kk|pty|pte|publ|the|and)$/;
const ABBREVIATIONS: Readonly<Record<string, string>> = {
  intl: 'international',
  natl: 'national',
  hldgs: 'holdings',
  grp: 'group',
  govt: 'government',
};

export interface Name {
  /** Without the legal form. */
  readonly words: string;
  /** With it. */
  readonly spelling: string;
}

/**
 * One spelling for "Citigroup Inc." and "CITIGROUP INC". Only case, accents, punctuation and the legal form go:
 * "Bank of Nova Scotia Trust" stays apart from "Bank of Nova Scotia".
 * Stored keys are built from this, so a change here needs a migration that rebuilds them.
 */
export const readName = memoise((name): Name => {
  const plain = name
    .normalize('NFKD')
    .replace(/[\u0300-\u036f]/g, '')
    .normalize('NFC')
    .toLowerCase();
  let words = plain
    .replace(/株式会社|\(株\)|[.'’]/g, '')
    .replaceAll('&', ' and ')
    .replace(/[^\p{L}\p{M}\p{N}]+/gu, ' ')
    .trim()
    .replace(/^the /, '')
    .replace(/\b(intl|natl|hldgs|grp|govt)\b/g, (short) => ABBREVIATIONS[short] ?? short);
  const spelling = words || plain.trim();
  // "Bank A" and "Bank AB" are names in themselves; one word must be more than a common noun to lose its form.
  for (
    let shorter = words.replace(LEGAL_FORM, '');
    shorter !== words;
    shorter = words.replace(LEGAL_FORM, '')
  ) {
    if (/^(bank|issuer|obligor|company|borrower|corp|fund)$/.test(shorter)) break;
    words = shorter;
  }
  return { words: words || spelling, spelling };
});

export const normaliseName = (name: string): string => readName(name).words;
