import type { Column } from '../table/table-kind.ts';

// The columns that few holdings tables have: the terms of a holding, the report's own figures, and memo rows.

const column = <Type extends Column['type']>(type: Type, ...synonyms: string[]) =>
  ({ type, synonyms, incidental: true }) as const;
const text = (...synonyms: string[]) => column('text', ...synonyms);

/** The parties to a holding besides its issuer, each with the other words that headings use for it. */
// prettier-ignore
const PARTIES = {
  guarantor: [],
  demand_provider: ['liquidity provider', 'demand feature provider', 'put provider'],
  enhancement_provider: ['support provider', 'support bank', 'abcp bank', 'abcp support bank', 'abcp support provider', 'sponsor bank'],
  collateral_issuer: [],
  reference_entity: ['reference obligor', 'derivative reference'],
} as const;
export type PartyColumn = keyof typeof PARTIES;

const DETAILS = {
  rating: 'text',
  short_rating: 'text',
  rating_agency: 'text',
  watch: 'text',
  obligor_id: 'text',
  lei: 'text',
  cik: 'text',
  parent: 'text',
  country: 'country',
} as const;
const COVER = { share: 'share', conditional: 'flag' } as const;
export const DETAIL_COLUMNS = new Map(
  (Object.keys(PARTIES) as PartyColumn[]).map((party) => [
    party,
    (Object.keys(DETAILS) as (keyof typeof DETAILS)[]).map((detail) => `${party}_${detail}` as const),
  ]),
);

/** The column that names the provider of each kind of support. */
export const PROVIDERS = [
  ['guarantee', 'guarantor'],
  ['demand-feature', 'demand_provider'],
  ['enhancement', 'enhancement_provider'],
] as const;

type Suffixed<Party extends string, Types extends Record<string, Column['type']>> = {
  readonly [Detail in keyof Types & string as `${Party}_${Detail}`]: { readonly type: Types[Detail] };
};

function suffixed<Party extends PartyColumn, Types extends Record<string, Column['type']>>(
  parties: readonly Party[],
  types: Types,
): Suffixed<Party, Types> {
  const columns = parties.flatMap((party) =>
    Object.entries(types).map(([detail, type]) => [
      `${party}_${detail}`,
      column(type, ...PARTIES[party].map((name) => `${name} ${detail}`)),
    ]),
  );
  return Object.fromEntries(columns) as Suffixed<Party, Types>;
}

// prettier-ignore
export const TERM_COLUMNS = {
  ...suffixed(Object.keys(PARTIES) as PartyColumn[], DETAILS),
  ...suffixed(PROVIDERS.map(([, party]) => party), COVER),
  enhancement_provider: text(...PARTIES.enhancement_provider),
  collateral_issuer: text(),
  reference_entity: text(...PARTIES.reference_entity),
  collateral_value: column('amount', 'collateral market value', 'collateral amount'),
  true_sale: column('flag'),
  unnamed_support: column('flag'),
  ranks_with: text(),
  abcp_support: text('abcp support type'),
  look_through_wal_days: column('number', 'look through wal', 'underlying wal days', 'underlying wal'),
  look_through_rating: text('look through credit quality'),
  derivative_type: text(),
  notional: { ...column('amount', 'derivative notional', 'notional amount'), holds: /\d/ },
  hedged_security_id: text('hedged security'),
  posted_collateral: column('amount', 'collateral posted'),
  next_settlement_date: column('date'),
} as const;

const YES_OR_NO = /^(y|yes|n|no|t|true|f|false|x|[01](\.0)?|wahr|falsch|vrai|faux|はい|いいえ)$/i;
/** A lone 0 or 1 flags a holding as liquid, and a long number is an amount. */
const SHARE = /^\d{0,3}[.,]\d+$|^\d{2,3}$|%$|\de(-\d+|\+?0*[012])$/i;
export const REGIME = /^(us|(sec )?(rule )?2a-?7|(eu[ -]?)?(public debt )?(c|lv|v)nav|none|unregulated)$/i;

// prettier-ignore
export const REPORT_COLUMNS = {
  methodology: { ...text(), holds: /^[a-z]+(-[a-z]+)+$/ },
  model: { ...column('flag', 'model portfolio', 'pro forma'), holds: YES_OR_NO },
  final: { ...column('flag', 'final report', 'final filing'), holds: YES_OR_NO },
  fund_country: column('country', 'fund domicile'),
  regime: { ...text('fund regime', 'regulatory regime'), holds: REGIME, keepsNone: true },
  market_nav: { ...column('share', 'shadow nav', 'mark to market nav'), holds: /^[01]$|^[01]?[.,]\d+(e\+?0+)?$|%$|\de-0?1$/i },
  stated_wam_days: column('number', 'stated wam', 'fund wam', 'fund wam days', 'reported wam'),
  stated_wal_days: column('number', 'stated wal', 'fund wal', 'fund wal days', 'reported wal'),
  investor_threshold: column('amount', 'investor reporting threshold'),
  liquidity_date: column('date'),
  daily_liquidity: { ...column('share', 'dla'), holds: SHARE },
  weekly_liquidity: { ...column('share', 'wla'), holds: SHARE },
} as const;

const memo = <Type extends Column['type']>(type: Type, ...synonyms: string[]) =>
  ({ ...column(type, ...synonyms), memo: true }) as const;

// prettier-ignore
export const MEMO_COLUMNS = {
  investor: text('investor name', 'shareholder', 'shareholder name'),
  amount: memo('amount', 'investor amount'),
  channel: memo('text', 'investor channel'),
  independent: memo('flag', 'investor independent'),
  affiliated: memo('flag', 'investor affiliated'),
  threshold: memo('amount'),
  undrawn: memo('amount', 'undrawn amount'),
} as const;
