import { parseSource } from '@notchwatch/ratings';
import { speaksOf } from '../table/heading-words.ts';
import type { Row } from '../table/table-kind.ts';
import { AS_OF, DEAL_ID } from './common.ts';

/** A field of ESMA's template for corporate loans, by its name, its code or both. */
const esma = (code: number, name: string) => [name, `crpl${code}`, `crpl${code} ${name}`];

/** A heading about another time than the tape's date, or about what might happen. */
const NOT_NOW =
  /\b(prev(ious)?|prior|former|orig(inal|ination)?|initial|worst|ever|histor\w*|expected|projected|cured?)\b|前回|前月|当初|過去/i;

export const isOfNow = (heading: string): boolean => !speaksOf(NOT_NOW, heading);

/** The agency that a heading such as "Moody's DP Rating" names. */
export const agencyIn = (heading: string): string | undefined =>
  parseSource(/moody|s&p|fitch|dbrs|kbra|jcr|r&i/i.exec(heading)?.[0].replace(/moody/i, "Moody's") ?? '');

const isAgencyRating = (heading: string): boolean =>
  agencyIn(heading) !== undefined &&
  isOfNow(heading) &&
  !/recover|factor|date|outlook|watch|source|type|short|industry|score|action/i.test(heading);

// prettier-ignore
export const TAPE_COLUMNS = {
  deal_id: { ...DEAL_ID, synonyms: [...DEAL_ID.synonyms, 'crpl1', 'crpl1 unique identifier'] },
  as_of: { ...AS_OF, synonyms: [...AS_OF.synonyms, ...esma(6, 'data cut-off date'), 'pool cut-off date', 'stichtag', 'end of period', 'reporting period', 'monthly reporting period'] },
  obligor: { type: 'text', required: true, synonyms: ['obligor name', 'borrower', 'borrower name', 'debtor', 'reference entity', '債務者', '債務者名', '貸付先', '貸付先名', '融資先', '融資先名', 'kreditnehmer', 'darlehensnehmer', 'emprunteur', 'borrower id', 'obligor id', ...esma(5, 'new obligor identifier'), ...esma(4, 'original obligor identifier'), 'obligor identifier', 'borrower identifier', '債務者番号'] },
  obligor_id: { type: 'text' },
  lei: { type: 'text' },
  parent: { type: 'text', synonyms: ['group', 'group name', 'group id', 'parent name', 'borrower group', '親会社'] },
  balance: { type: 'amount', required: true, synonyms: ['current balance', 'outstanding balance', 'principal balance', 'outstanding', 'exposure', 'notional', '残高', '元本残高', '債権残高', ...esma(39, 'current principal balance'), 'outstanding principal balance', 'outstanding principal', 'unpaid principal balance', 'current loan balance', 'loan balance', 'par balance', '貸付残高', '貸出残高', '融資残高', '現在残高', 'restschuld', 'capital restant dû'] },
  pd: { type: 'share', synonyms: ['annual pd', 'one-year pd', '1y pd', 'probability of default', 'default probability', 'デフォルト率', 'デフォルト確率', 'bank internal probability of default', 'internal pd', 'ausfallwahrscheinlichkeit', 'probabilité de défaut'] },
  rating: { type: 'text', synonyms: ['credit rating', '格付'] },
  agency: { type: 'text', synonyms: ['rating agency'] },
  agency_ratings: { type: 'text', incidental: true, repeated: /rating|格付/i, accepts: isAgencyRating },
  industry: { type: 'text', synonyms: ['sector', 'naics sector', '業種', ...esma(14, 'nace industry code'), "moody's industry", "moody's industry classification", 's&p industry', 's&p industry classification', 'branche'] },
  region: { type: 'text', synonyms: ['prefecture', 'state', '地域', '都道府県', ...esma(10, 'geographic region - obligor')] },
  term_months: { type: 'number', unit: /(months?|mos?|mths?|[ヶかカ]月)$/i, synonyms: ['remaining term months', 'remaining term', 'months to maturity', 'years to maturity', 'remaining term years', 'maturity years', '残存月数', '残存期間', 'term in months', 'term'] },
  maturity_date: { type: 'date', synonyms: ['maturity', 'final maturity', '満期日', '最終返済日', ...esma(34, 'maturity date'), '最終期日', '最終返済期日', '返済期限', 'laufzeitende'] },
  originator: { type: 'text', synonyms: ['originating bank', 'seller', 'オリジネーター', '取扱金融機関', 'originator name'] },
  main_bank: { type: 'text', synonyms: ['メインバンク'] },
  refinance_risk: { type: 'flag', synonyms: ['must refinance'] },
  defaulted: { type: 'flag', synonyms: ['in default', 'default flag', 'default', 'is default', 'default indicator', 'デフォルト'] },
  default_date: { type: 'date', incidental: true, accepts: isOfNow, synonyms: ['date of default', 'defaulted date', 'date defaulted', 'defaulted on', 'default dt', 'last default date', 'first default date', 'credit event date', 'non-accrual date', ...esma(82, 'default date'), 'デフォルト日', 'デフォルト発生日', 'デフォルト認定日', '期限の利益喪失日', '代位弁済日', 'ausfalldatum', 'date de défaut'] },
  default_amount: { type: 'amount', incidental: true, synonyms: ['defaulted amount', 'defaulted balance', ...esma(81, 'default amount'), 'デフォルト額'] },
  ifrs_stage: { type: 'text', incidental: true, synonyms: ['ifrs 9 stage', 'ifrs 9 staging', 'impairment stage', 'ecl stage', 'stage'] },
  days_past_due: { type: 'number', incidental: true, synonyms: ['dpd', 'days delinquent', 'days in arrears', 'days overdue', 'days late', 'delinquency days', 'arrears days', '延滞日数', ...esma(78, 'number of days in arrears')] },
  months_past_due: { type: 'number', incidental: true, synonyms: ['months in arrears', 'months delinquent', 'months overdue', 'payments past due', 'current loan delinquency status', '延滞月数'] },
  status: { type: 'text', synonyms: ['loan status', 'mis status', ...esma(79, 'account status')] },
  // Told by their cells: see recognise-tape.ts.
  default_marks: { type: 'text', incidental: true, repeated: /^default marks$/ },
} as const;

export type TapeRow = Row<typeof TAPE_COLUMNS>;
