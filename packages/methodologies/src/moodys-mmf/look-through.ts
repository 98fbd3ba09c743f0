import { countryName, isUsAgency, type Holding, type RatingClass } from '@notchwatch/events';
import { DEFAULT_NOTCH } from '@notchwatch/ratings';
import { groupBy, sumOf } from '../core/arithmetic.ts';
import { SENIOR_CLASSES } from '../credit/credit-book.ts';
import {
  coversOf,
  followedCountry,
  governmentBacking,
  partyBacking,
  providerBacking,
  SUPPORT_CLASSES,
  uncoveredShare,
  unsupportedBacking,
  type Backing,
  type Cover,
} from '../funds/backing.ts';
import type { Grading } from '../funds/claims.ts';
import type { Fund } from '../funds/fund.ts';
import type { Parameters } from './parameters.ts';
import { fixedInput, referencePoint } from './reference-points.ts';

/** A part of a holding, and the party whose credit it rests on. */
export interface Part {
  readonly share: number;
  readonly role: string;
  readonly grading: Grading;
}

type Collateral = NonNullable<Holding['collateral']>[number];

const isPublic = ({ type }: Collateral) => type === 'government' || type === 'agency';

function collateralBacking(fund: Fund, item: Collateral): Backing | undefined {
  // Unnamed government collateral is the fund's own government's.
  const named =
    item.issuer ?? (isPublic(item) && fund.country ? { name: countryName(fund.country) } : undefined);
  if (!named) return undefined;
  const domestic = isPublic(item) && (isUsAgency(named.name) || (fund.regime === 'us' && !named.country));
  const country = followedCountry(fund, domestic ? { ...named, country: 'US' } : named, item.type);
  return country ? governmentBacking(fund, named, country) : partyBacking(fund, named, SENIOR_CLASSES);
}

export interface Security {
  /** Government and agency paper alone, besides any cash. */
  readonly allPublic: boolean;
  readonly parts: readonly Part[];
}

/** A repo's collateral by issuer. Undefined where the report does not say whose paper it is. */
export function collateralOf(fund: Fund, holding: Holding, parameters: Parameters): Security | undefined {
  const items = (holding.collateral ?? []).filter(({ type }) => type !== 'cash');
  const valued = items.every(({ value }) => value !== undefined) && items.some(({ value }) => value);
  const weightOf = ({ value = 0 }: Collateral) => (valued ? value : 1);
  const whole = sumOf(items, weightOf);
  const issuerKey = ({ type, issuer }: Collateral) =>
    `${type}|${issuer?.name ?? ''}|${issuer?.ratings ? JSON.stringify(issuer.ratings) : ''}`;
  const parts: Part[] = [];
  for (const alike of groupBy(items, issuerKey).values()) {
    const backing = alike[0] && collateralBacking(fund, alike[0]);
    if (!backing) return undefined;
    const grading = referencePoint(fund, backing, parameters);
    parts.push({ share: sumOf(alike, weightOf) / whole, role: 'collateral', grading });
  }
  return parts.length > 0 ? { allPublic: items.every(isPublic), parts } : undefined;
}

/** The provider's own rating, or else the one printed for the security, which rests on the provider. */
function throughProvider(
  fund: Fund,
  holding: Holding,
  { provider }: Cover,
  classes: readonly RatingClass[],
  parameters: Parameters,
): Grading {
  const on = (ratings: Holding['ratings']) =>
    referencePoint(fund, providerBacking(fund, holding, { ...provider, ratings }, classes), parameters);
  const own = on(provider.ratings);
  if (!own.unrated) return own;
  const printed = on(holding.ratings);
  return printed.unrated ? own : printed;
}

const GUARANTEE = ['guarantee'];
const ANY_SUPPORT = ['guarantee', 'demand-feature', 'enhancement'];
const CREDIT_OR_LIQUIDITY = ['guarantee', 'demand-feature'];

/** Exhibit 6: who a holding is exposure to. `own` is the reference point of its issuer. */
export function partsOf(
  fund: Fund,
  holding: Holding,
  own: Grading,
  collateral: Security | undefined,
  parameters: Parameters,
): readonly Part[] {
  const type = holding.instrumentType;
  const direct = (grading: Grading, share = 1): Part => ({
    share,
    role: type === 'repo' || type === 'derivative' ? 'counterparty' : 'issuer',
    grading,
  });
  if (holding.defaulted)
    return [direct({ ...own, notch: DEFAULT_NOTCH, unrated: false, source: 'Reported in default' })];

  if (collateral && (holding.trueSale ?? (collateral.allPublic && fund.country === 'US')))
    return collateral.parts;

  const { abcpSupport } = holding;
  if (abcpSupport === 'partial') {
    return [direct(fixedInput(own, parameters.partiallySupportedAbcp, 'Partially supported ABCP'))];
  }
  if (abcpSupport === 'full-undisclosed') {
    return [direct(fixedInput(own, parameters.undisclosedSupportAbcp, 'ABCP with undisclosed support'))];
  }
  if (!holding.supports) return [direct(own)];

  const supported = type === 'vrdn' || type === 'abcp' || abcpSupport !== undefined;
  const covers = coversOf(holding, abcpSupport ? ANY_SUPPORT : supported ? CREDIT_OR_LIQUIDITY : GUARANTEE);
  const classes = type === 'vrdn' || abcpSupport === 'full-client-funding' ? SUPPORT_CLASSES : SENIOR_CLASSES;
  const parts = covers.map((cover): Part => {
    const grading = throughProvider(fund, holding, cover, classes, parameters);
    if (supported) return { share: cover.share, role: 'support provider', grading };
    // A guarantee adds to the issuer's own promise, so it cannot make the claim worse.
    const alone = referencePoint(fund, unsupportedBacking(fund, holding), parameters);
    const onIssuer = !alone.unrated && (grading.unrated || alone.notch < grading.notch);
    return onIssuer ? direct(alone, cover.share) : { share: cover.share, role: 'guarantor', grading };
  });
  const rest = uncoveredShare(covers);
  return rest > 0 ? [...parts, direct(own, rest)] : parts;
}
