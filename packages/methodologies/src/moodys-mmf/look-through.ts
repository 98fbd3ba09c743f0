import { countryName, issuerName, type Holding } from '@notchwatch/events';
import { groupBy, sumOf } from '../core/arithmetic.ts';
import { SENIOR_CLASSES, SUPPORT_CLASSES } from '../credit/rating-classes.ts';
import {
  coversOf,
  followedCountry,
  governmentBacking,
  partyBacking,
  uncoveredShare,
  type Backing,
} from '../funds/backing.ts';
import { inDefault, type Grading } from '../funds/claims.ts';
import { supported } from '../funds/support.ts';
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
  const printed =
    item.issuer ?? (isPublic(item) && fund.country ? { name: countryName(fund.country) } : undefined);
  if (!printed) return undefined;
  // Filings print the counterparty's identifiers here.
  const named = { ...printed, name: issuerName(printed.name, printed), lei: undefined, cik: undefined };
  const country = followedCountry(fund, named, item.type);
  return country ? governmentBacking(fund, named, country) : partyBacking(fund, named, SENIOR_CLASSES);
}

/** Collateral is topped up daily, so a shortfall smaller than this is timing (assumed). */
const FULL_COVER = 0.95;

export interface Security {
  /** Government and agency paper alone, besides any cash. */
  readonly allPublic: boolean;
  /** The share of the repo that it is worth, or 1 if that is more or not known. */
  readonly covered: number;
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
  const worth = valued ? sumOf(holding.collateral ?? [], ({ value }) => value ?? Infinity) : Infinity;
  const covered = worth < holding.marketValue * FULL_COVER ? worth / holding.marketValue : 1;
  return parts.length > 0 ? { allPublic: items.every(isPublic), covered, parts } : undefined;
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
  if (own.backing.reportedDefault) return [direct(inDefault(own))];

  if (collateral && (holding.trueSale ?? (collateral.allPublic && fund.country === 'US'))) {
    // What the collateral does not cover is owed by the dealer alone.
    const { covered, parts } = collateral;
    if (covered === 1) return parts;
    return [...parts.map((part) => ({ ...part, share: part.share * covered })), direct(own, 1 - covered)];
  }

  const { abcpSupport } = holding;
  if (abcpSupport === 'partial') {
    return [direct(fixedInput(own, parameters.partiallySupportedAbcp, 'Partially supported ABCP'))];
  }
  if (abcpSupport === 'full-undisclosed') {
    return [direct(fixedInput(own, parameters.undisclosedSupportAbcp, 'ABCP with undisclosed support'))];
  }
  if (!holding.supports) return [direct(own)];

  const isGuarantee = type !== 'vrdn' && type !== 'abcp' && abcpSupport === undefined;
  const covers = coversOf(holding, abcpSupport ? ANY_SUPPORT : isGuarantee ? GUARANTEE : CREDIT_OR_LIQUIDITY);
  const parts = covers.map(({ provider, share }): Part => {
    const { role, grading } = supported(fund, holding, provider, {
      grade: (backing) => referencePoint(fund, backing, parameters),
      classes: type === 'vrdn' || abcpSupport === 'full-client-funding' ? SUPPORT_CLASSES : SENIOR_CLASSES,
      leads: 'provider',
      isGuarantee,
    });
    if (role === 'issuer') return direct(grading, share);
    return { share, role: isGuarantee ? 'guarantor' : 'support provider', grading };
  });
  const rest = uncoveredShare(covers);
  return rest > 0 ? [...parts, direct(own, rest)] : parts;
}
