import type { Holding, Party } from '@notchwatch/events';
import { parseWatch } from '@notchwatch/ratings';
import { quote } from '../findings.ts';
import type { Table } from '../table/table-kind.ts';
import { withoutEmpty } from '../table/without-empty.ts';
import { wordsOf } from '../text/words.ts';
import type { HoldingColumns, HoldingRow } from './columns.ts';
import { typeOfLabel, typeOfName } from './instrument-types.ts';
import { ratingsOfParty } from './printed-ratings.ts';
import { DETAIL_COLUMNS, PROVIDERS, TERM_COLUMNS, type PartyColumn } from './term-columns.ts';

type HoldingsTable = Table<HoldingColumns>;
type Words<Meaning> = readonly (readonly [RegExp, Meaning])[];

const ABCP_SUPPORT: Words<Holding['abcpSupport'] & string> = [
  [/^partial/, 'partial'],
  [/^full.* client/, 'full-client-funding'],
  [/^full.* bank/, 'full-bank-funding'],
  [/^full.* undisclosed/, 'full-undisclosed'],
];
const RANKS: Words<Holding['ranksWith'] & string> = [
  [/^deposits?$/, 'deposit'],
  [/^subordinated/, 'subordinated'],
];
const DERIVATIVES: Words<NonNullable<Holding['derivative']>['type']> = [
  [/protection sold|(sold|sell) protection/, 'protection-sold'],
  [/protection bought|(bought|buy) protection/, 'protection-bought'],
  [/forward purchase/, 'forward-purchase'],
  // A credit default swap must say which side the fund is on.
  [/^(?!.*credit default).*\b(swaps?|irs)\b/, 'swap'],
  [/^other$|\b(futures?|forwards?|options?|swaptions?)\b/, 'other'],
];

/** Managers print the SEC's categories, such as "U.S. Treasury Repurchase Agreement". */
const COLLATERAL_IN_TYPE = /^(?:U\.?S\.? )?(treasury|government agency) rep/i;

const meaningOf = <Meaning>(words: Words<Meaning>, text: string): Meaning | undefined =>
  words.find(([pattern]) => pattern.test(wordsOf(text)))?.[1];

function wordIn<Meaning extends string>(
  table: HoldingsTable,
  row: HoldingRow,
  column: 'abcp_support' | 'ranks_with' | 'derivative_type',
  words: Words<Meaning>,
): Meaning | undefined {
  const text = row[column];
  if (text === undefined) return undefined;
  const meaning = meaningOf(words, text);
  if (!meaning)
    table.error(`${quote(text)} is not one of ${words.map(([, word]) => word).join(', ')}`, row, column);
  return meaning;
}

function partyIn(table: HoldingsTable, row: HoldingRow, party: PartyColumn): Party | undefined {
  const name = row[party];
  if (name === undefined) {
    const stray = DETAIL_COLUMNS.get(party)?.find((column) => row[column] !== undefined);
    if (stray) table.warn(`is left out, since the row names no ${party}`, row, stray);
    return undefined;
  }
  return withoutEmpty({
    name,
    obligorId: row[`${party}_obligor_id`],
    lei: row[`${party}_lei`],
    cik: row[`${party}_cik`],
    parent: row[`${party}_parent`],
    country: row[`${party}_country`],
    ratings: ratingsOfParty({
      rating: row[`${party}_rating`],
      short_rating: row[`${party}_short_rating`],
      agency: row[`${party}_rating_agency`],
      watch: parseWatch(row[`${party}_watch`] ?? ''),
    }),
  });
}

function collateralType(text: string): 'government' | 'agency' | 'cash' | 'other' {
  const types = text
    .split(/[,;/&+]| and /)
    .map((part) => typeOfLabel(part.replace(/agency (mbs|mortgage.*)/i, 'agency')));
  if (
    !types.every((type) => type === 'government' || type === 'agency' || type === 'cash') ||
    /\bnon\b/i.test(text)
  )
    return 'other';
  return types.includes('agency') ? 'agency' : types.includes('government') ? 'government' : 'cash';
}

function abcpSupportOf(table: HoldingsTable, row: HoldingRow, hasBank: boolean): Holding['abcpSupport'] {
  if (!/^full(y)?( support(ed)?)?$/i.test(row.abcp_support ?? ''))
    return wordIn(table, row, 'abcp_support', ABCP_SUPPORT);
  if (!hasBank) return 'full-undisclosed';
  table.warn(
    "does not say whom the programme funds, and is read as full-bank-funding; write full-client-funding if it funds the bank's clients",
    row,
    'abcp_support',
  );
  return 'full-bank-funding';
}

function derivativeOf(table: HoldingsTable, row: HoldingRow, holding: Holding): Holding['derivative'] {
  const rate = row.rate_to_fund_currency ?? 1;
  const type = wordIn(table, row, 'derivative_type', DERIVATIVES);
  // Some exports give every position a notional.
  if (!type && holding.instrumentType !== 'derivative') return undefined;
  const terms = withoutEmpty({
    notional: row.notional && Math.abs(row.notional) * rate,
    reference: partyIn(table, row, 'reference_entity'),
    hedgedSecurityId: row.hedged_security_id,
    postedCollateral: row.posted_collateral && row.posted_collateral * rate,
    nextSettlementDate: row.next_settlement_date,
  });
  if (!type && Object.keys(terms).length === 0) return undefined;
  return { type: type ?? meaningOf(DERIVATIVES, row.instrument_type ?? '') ?? 'other', ...terms };
}

/** Adds the supports and collateral that a row gives, whether it is the holding's own row or a further one. */
export function addBacking(table: HoldingsTable, row: HoldingRow, holding: Holding): void {
  for (const [role, party] of PROVIDERS) {
    const provider = partyIn(table, row, party);
    if (!provider) continue;
    const cover = withoutEmpty({ share: row[`${party}_share`], conditional: row[`${party}_conditional`] });
    (holding.supports ??= []).push({ role, provider, ...cover });
  }
  const issuer = partyIn(table, row, 'collateral_issuer');
  const label = row.collateral ?? collateralInType(row, holding) ?? (issuer && typeOfName(issuer.name));
  const value = row.collateral_value && row.collateral_value * (row.rate_to_fund_currency ?? 1);
  if (label ?? issuer ?? value)
    (holding.collateral ??= []).push(withoutEmpty({ type: collateralType(label ?? ''), issuer, value }));
}

const collateralInType = (row: HoldingRow, { instrumentType }: Holding): string | undefined =>
  instrumentType === 'repo'
    ? COLLATERAL_IN_TYPE.exec(row.instrument_type ?? row.section ?? '')?.[1]
    : undefined;

export const hasTermColumns = (table: HoldingsTable): boolean =>
  (Object.keys(TERM_COLUMNS) as (keyof typeof TERM_COLUMNS)[]).some((column) => table.heading(column));

/** Adds all that a holding's own row says of its backing and terms. */
export function addTerms(table: HoldingsTable, row: HoldingRow, holding: Holding): void {
  addBacking(table, row, holding);
  const lookThrough = withoutEmpty({ walDays: row.look_through_wal_days, rating: row.look_through_rating });
  const terms: Partial<Holding> = {
    trueSale: row.true_sale,
    unnamedSupport: row.unnamed_support,
    ranksWith: wordIn(table, row, 'ranks_with', RANKS),
    abcpSupport: abcpSupportOf(table, row, holding.supports !== undefined),
    derivative: derivativeOf(table, row, holding),
    lookThrough: Object.keys(lookThrough).length > 0 ? lookThrough : undefined,
  };
  Object.assign(holding, withoutEmpty(terms));
}
