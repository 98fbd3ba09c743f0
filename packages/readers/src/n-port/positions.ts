import type { Holding, InstrumentType } from '@notchwatch/events';
import { isRiskTransfer, typeOfName } from '../holdings/instrument-types.ts';
import { realId } from '../holdings/security-ids.ts';
import { child, children, flagIn, textIn, type XmlElement, type XmlValues } from '../xml/tree.ts';

/** Item C.4.a. Debt and short-term vehicles are told apart by their issuer. */
// prettier-ignore
const ASSET_TYPES = new Map<string | undefined, InstrumentType>([
  ['RA', 'repo'], ['EC', 'equity'], ['EP', 'equity'], ['LON', 'loan'], ['SN', 'bond'], ['ABS-APCP', 'abcp'],
  ['ABS-MBS', 'asset-backed'], ['ABS-CBDO', 'asset-backed'], ['ABS-O', 'asset-backed'],
  ['DCO', 'derivative'], ['DCR', 'derivative'], ['DE', 'derivative'], ['DFE', 'derivative'], ['DIR', 'derivative'], ['DO', 'derivative'],
  ['COMM', 'other'], ['RE', 'other'], ['OTHER', 'other'],
]);

/** Item C.4.b. */
// prettier-ignore
const ISSUER_TYPES = new Map<string | undefined, InstrumentType>([
  ['UST', 'government'], ['USGA', 'agency'], ['USGSE', 'agency'], ['MUN', 'municipal'], ['RF', 'fund-share'], ['PF', 'fund-share'],
]);

/** The form gives a value either as an element, or as an attribute of a "conditional" element with more to say. */
const conditional = (parent: XmlElement, name: string, other: string): string | undefined =>
  textIn(parent, name) ?? child(parent, other)?.attributes[name];

function typeOf(position: XmlElement, issuer: string): InstrumentType {
  const category = conditional(position, 'assetCat', 'assetConditional');
  const issuerCategory = conditional(position, 'issuerCat', 'issuerConditional');
  const [asset, byIssuer] = [ASSET_TYPES.get(category), ISSUER_TYPES.get(issuerCategory)];
  if (
    (byIssuer === 'agency' || byIssuer === 'government') &&
    [issuer, textIn(position, 'title')].some(isRiskTransfer)
  )
    return 'asset-backed';
  // Agency mortgage pools carry the agency's credit, and a fund's shares are filed as equity.
  if (asset === 'asset-backed' ? byIssuer === 'agency' : asset === 'equity' && byIssuer === 'fund-share')
    return byIssuer ?? 'other';
  if (asset ?? byIssuer) return asset ?? byIssuer ?? 'other';
  if (issuerCategory === 'NUSS')
    return typeOfName(issuer) === 'supranational' ? 'supranational' : 'government';
  return category === 'STIV' && !child(position, 'debtSec') ? 'fund-share' : 'bond';
}

/** The filer's words for the legs, else the side that receives the premium. With neither, the riskier side is assumed. */
function sellsProtection(terms: XmlElement): boolean {
  const words = ['otherPmntDesc', 'otherRecDesc'].map((leg) => textIn(terms, leg) ?? '').join(' ');
  if (/\b(sell|sold|seller|written)\b/i.test(words)) return true;
  if (/\b(buy|bought|buyer|purchased?)\b/i.test(words)) return false;
  // Some filers give both fixed legs, with a rate of zero on the one that does not apply.
  const rateOf = (leg: string) =>
    Math.abs(Number(child(terms, leg)?.attributes.fixedRt ?? (child(terms, leg) ? 1 : 0))) || 0;
  return rateOf('fixedRecDesc') >= rateOf('fixedPmntDesc');
}

function derivativeOf(
  terms: XmlElement,
  isCredit: boolean,
  inDollars: (amount: number, currency?: string) => number | undefined,
  values: XmlValues,
): Holding['derivative'] {
  const described = child(terms, 'descRefInstrmnt');
  const reference =
    textIn(child(described, 'otherRefInst'), 'issuerName') ??
    textIn(child(described, 'indexBasketInfo'), 'indexName');
  const amount = values.number(terms, 'notionalAmt');
  const isSwap = terms.name === 'swapDeriv';
  return {
    type: !isSwap
      ? 'other'
      : !isCredit
        ? 'swap'
        : sellsProtection(terms)
          ? 'protection-sold'
          : 'protection-bought',
    notional: amount === undefined ? undefined : inDollars(Math.abs(amount), textIn(terms, 'curCd')),
    reference: isCredit && reference ? { name: reference } : undefined,
  };
}

function collateralOf(repo: XmlElement): Holding['collateral'] {
  const types = children(child(repo, 'repurchaseCollaterals'), 'repurchaseCollateral').map((piece) => {
    const category = textIn(piece, 'invstCat') ?? '';
    return category === 'UST' ? 'government' : /^(ACMO|ADAS|AMBS)$/.test(category) ? 'agency' : 'other';
  });
  return types.length > 0 ? [...new Set(types)].map((type) => ({ type })) : undefined;
}

/** Items C.10.b and C.11.b. A repo that is shared among several keeps the name of its position. */
function counterpartyOf(repo: XmlElement | undefined, terms: XmlElement | undefined) {
  if (terms) {
    const first = child(terms, 'counterparties');
    return { name: textIn(first, 'counterpartyName'), lei: textIn(first, 'counterpartyLei') };
  }
  if (!repo) return undefined;
  const clearingHouse = realId(child(repo, 'clearedCentCparty')?.attributes.centralCounterparty?.trim());
  if (clearingHouse) return { name: clearingHouse };
  const dealers = children(
    child(child(repo, 'notClearedCentCparty'), 'counterpartyInfos'),
    'counterpartyInfo',
  );
  const { name, lei } = dealers.length === 1 ? (dealers[0]?.attributes ?? {}) : {};
  return { name: realId(name?.trim()), lei: realId(lei?.trim()) };
}

const codeIn = (text: string | undefined, pattern: RegExp): string | undefined =>
  text && pattern.test(text) ? text : undefined;

/** One position of Part C. Values are in dollars; par and notional amounts are converted at the filing's own rate. */
export function holdingOf(position: XmlElement, values: XmlValues): Holding {
  const title = textIn(position, 'title');
  const [debt, repo] = [child(position, 'debtSec'), child(position, 'repurchaseAgrmt')];
  const terms = child(position, 'derivativeInfo')?.children?.[0];
  const counterparty = counterpartyOf(repo, terms);
  const issuer = counterparty?.name ?? textIn(position, 'name') ?? title ?? 'Unnamed issuer';
  const instrumentType = terms ? 'derivative' : typeOf(position, issuer);
  const marketValue = values.number(position, 'valUSD');
  if (marketValue === undefined && !child(position, 'valUSD')) values.require(position, 'valUSD');

  const currency = codeIn(conditional(position, 'curCd', 'currencyConditional'), /^[A-Z]{3}$/);
  const rate = Number(child(position, 'currencyConditional')?.attributes.exchangeRt);
  const inDollars = (amount: number, of = currency) =>
    of === 'USD' ? amount : of === currency && rate > 0 ? amount / rate : undefined;
  const balance =
    textIn(position, 'units') === 'PA' && !terms ? values.number(position, 'balance') : undefined;
  const identifiers = child(position, 'identifiers');
  const isin = realId(child(identifiers, 'isin')?.attributes.value?.trim() || undefined);

  const holding: Holding = { issuer, instrumentType, marketValue: marketValue ?? 0 };
  const securityId =
    realId(textIn(position, 'cusip')) ??
    isin ??
    realId(child(identifiers, 'other')?.attributes.value?.trim() || undefined);
  const lei = counterparty?.name ? counterparty.lei : textIn(position, 'lei');
  // A derivative's country is that of its market, not of its counterparty.
  const country = terms ? undefined : codeIn(textIn(position, 'invCountry'), /^(?!XX)[A-Z]{2}$/);
  const parValue = balance === undefined ? undefined : inDollars(balance);
  const maturityDate = terms
    ? (values.date(terms, 'terminationDt') ??
      values.date(terms, 'settlementDt') ??
      values.date(terms, 'expDate') ??
      values.date(terms, 'expDt'))
    : values.date(debt ?? repo, 'maturityDt');
  if (securityId) holding.securityId = securityId;
  if (isin) holding.isin = isin;
  if (title && title !== issuer) holding.description = title;
  if (lei) holding.lei = lei;
  if (country) holding.country = country;
  if (currency) holding.currency = currency;
  if (parValue !== undefined) holding.parValue = parValue;
  if (maturityDate) holding.maturityDate = maturityDate;
  if (instrumentType === 'asset-backed') holding.basis = 'structured';
  if (flagIn(debt, 'isDefault')) holding.defaulted = true;
  // In a reverse repo the fund borrows, and the collateral is its own.
  if (/^reverse/i.test(textIn(repo, 'transCat') ?? '')) {
    holding.marketValue = -Math.abs(holding.marketValue) + 0;
    if (parValue !== undefined) holding.parValue = -Math.abs(parValue) + 0;
  } else if (repo) holding.collateral = collateralOf(repo);
  if (terms)
    holding.derivative = derivativeOf(terms, textIn(position, 'assetCat') === 'DCR', inDollars, values);
  return holding;
}
