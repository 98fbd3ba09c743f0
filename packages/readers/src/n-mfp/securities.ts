import { countryCodeOf, type Holding, type InstrumentType, type PrintedRating } from '@notchwatch/events';
import { parseSource } from '@notchwatch/ratings';
import { typeOfName } from '../holdings/instrument-types.ts';
import { ratingsIn } from '../holdings/printed-ratings.ts';
import { realId } from '../holdings/security-ids.ts';
import { child, children, flagIn, textIn, type XmlElement, type XmlValues } from '../xml/tree.ts';

/** The categories of Item C.6, with the country that each implies. */
const CATEGORIES: readonly (readonly [RegExp, InstrumentType, string?])[] = [
  [/repurchase/i, 'repo'],
  [/treasury debt/i, 'government', 'US'],
  [/agency debt/i, 'agency', 'US'],
  [/sovereign/i, 'government'],
  [/deposit/i, 'deposit'],
  [/demand note|tender option/i, 'vrdn'],
  [/municipal/i, 'municipal', 'US'],
  [/asset.backed commercial/i, 'abcp'],
  [/asset.backed/i, 'asset-backed'],
  [/commercial paper/i, 'commercial-paper'],
  [/investment company/i, 'fund-share'],
];

const SUPPORTS = [
  ['guarantee', 'guarantor', 'identityOfTheGuarantor', 'amountProvidedByGuarantor', 'guarantorRatingOrNRSRO'],
  [
    'demand-feature',
    'demandFeature',
    'identityOfDemandFeatureIssuer',
    'amountProvidedByDemandFeatureIssuer',
    'demandFeatureRatingOrNRSRO',
  ],
  [
    'enhancement',
    'enhancementProvider',
    'identityOfTheEnhancementProvider',
    'amountProvidedByEnhancement',
    'enhancementRatingOrNRSRO',
  ],
] as const;

const SUPPORT_FLAGS = ['securityGuaranteeFlag', 'securityDemandFeatureFlag', 'securityEnhancementsFlag'];

const COLLATERAL = [
  [/treasur/i, 'government'],
  [/^agency/i, 'agency'],
  [/^cash/i, 'cash'],
] as const;

const orNone = <Item>(items: Item[]): Item[] | undefined => (items.length > 0 ? items : undefined);

function ratingsOf(elements: readonly XmlElement[]): PrintedRating[] | undefined {
  return orNone(
    elements.flatMap((element) => {
      const agency = textIn(element, 'nameOfNRSRO');
      return ratingsIn(textIn(element, 'rating') ?? '', {
        agencies: agency ? [parseSource(agency) ?? agency] : [],
      });
    }),
  );
}

function supportsOf(security: XmlElement, values: XmlValues): Holding['supports'] {
  const supports: NonNullable<Holding['supports']> = [];
  for (const [role, tag, identity, amount, ratings] of SUPPORTS) {
    for (const element of children(security, tag)) {
      const name = textIn(element, identity);
      if (!name) continue;
      const share = values.number(element, amount);
      supports.push({
        role,
        provider: { name, ratings: ratingsOf(children(element, ratings)) },
        // Cover for interest as well as principal is filed as more than 100%.
        share: share === undefined ? undefined : Math.min(share, 1),
        conditional: flagIn(element, 'demandFeatureConditionalFlag') || undefined,
      });
    }
  }
  return orNone(supports);
}

/** Summed by type. Filers put other parties' LEIs on collateral, so those never identify an obligor. */
function collateralOf(security: XmlElement, values: XmlValues): Holding['collateral'] {
  // The category speaks for the collateral where that is left out, or filed as "Other Instrument".
  const category = textIn(security, 'investmentCategory') ?? '';
  const vouched = /^U\.?S\.? Treasury Repurchase/i.test(category)
    ? 'government'
    : /^U\.?S\.? Government Agency Repurchase/i.test(category)
      ? 'agency'
      : undefined;
  const sums = new Map<'government' | 'agency' | 'cash' | 'other', number>();
  for (const piece of children(child(security, 'repurchaseAgreement'), 'collateralIssuers')) {
    const filed = textIn(piece, 'ctgryInvestmentsRprsntsCollateral') ?? 'Other Instrument';
    const type =
      COLLATERAL.find(([pattern]) => pattern.test(filed))?.[1] ??
      (/^other/i.test(filed) ? vouched : undefined) ??
      'other';
    sums.set(
      type,
      (sums.get(type) ?? 0) + Math.abs(values.number(piece, 'valueOfCollateralToTheNearestCent') ?? 0),
    );
  }
  if (vouched && sums.size === 0)
    return [{ type: vouched, issuer: vouched === 'government' ? US_TREASURY : undefined }];
  return orNone(
    [...sums].map(([type, value]) => ({
      type,
      issuer: type === 'government' ? US_TREASURY : undefined,
      value: Math.round(value * 100) / 100,
    })),
  );
}

const US_TREASURY = { name: 'United States Treasury', country: 'US' };

function classify(category: string, issuer: string): { instrumentType: InstrumentType; country?: string } {
  const [, instrumentType = 'other', country] = CATEGORIES.find(([pattern]) => pattern.test(category)) ?? [];
  // Filers also put the development banks' discount notes among US agencies, whose rating they must not take.
  if (/^(agency|other|government)$/.test(instrumentType) && typeOfName(issuer) === 'supranational')
    return { instrumentType: 'supranational' };
  if (instrumentType !== 'government' || country) return { instrumentType, country };
  // One category holds foreign sovereigns, their provinces and agencies, and supranationals.
  const sovereign = countryCodeOf(issuer);
  return sovereign ? { instrumentType, country: sovereign } : { instrumentType: 'bond' };
}

/** One security of Part C. The form gives no par. */
export function holdingOf(security: XmlElement, values: XmlValues): Holding {
  const title = textIn(security, 'titleOfIssuer');
  const issuer = textIn(security, 'nameOfIssuer') ?? title;
  if (!issuer) values.require(security, 'nameOfIssuer');
  const marketValue =
    values.number(security, 'includingValueOfAnySponsorSupport') ??
    values.number(security, 'excludingValueOfAnySponsorSupport');
  if (marketValue === undefined) values.require(security, 'includingValueOfAnySponsorSupport');
  const { instrumentType, country } = classify(textIn(security, 'investmentCategory') ?? '', issuer ?? '');
  const life = values.date(security, 'investmentMaturityDateWAL');
  const final = values.date(security, 'finalLegalInvestmentMaturityDate');
  const isin = realId(textIn(security, 'ISINId'));
  const supports = supportsOf(security, values);

  const onDemand = life !== undefined && final !== undefined && life < final;
  return {
    securityId: realId(textIn(security, 'CUSIPMember')) ?? isin ?? realId(textIn(security, 'otherUniqueId')),
    isin,
    description: title === issuer ? undefined : title,
    issuer,
    lei: textIn(security, 'LEIID'),
    cik: realId(textIn(security, 'cik')),
    country,
    instrumentType,
    ratings: ratingsOf([...children(security, 'assigningNRSRORating'), ...children(security, 'NRSRO')]),
    basis: instrumentType === 'asset-backed' ? 'structured' : undefined,
    marketValue: marketValue ?? 0,
    maturityDate: onDemand ? final : (life ?? final),
    resetDate: values.date(security, 'investmentMaturityDateWAM'),
    demandDate: onDemand ? life : undefined,
    weeklyLiquid:
      child(security, 'weeklyLiquidAssetSecurityFlag') && flagIn(security, 'weeklyLiquidAssetSecurityFlag'),
    supports,
    unnamedSupport: (!supports && SUPPORT_FLAGS.some((flag) => flagIn(security, flag))) || undefined,
    collateral: instrumentType === 'repo' ? collateralOf(security, values) : undefined,
  };
}
