import {
  countryName,
  issuerOf,
  sovereignKey,
  type Holding,
  type Mention,
  type Party,
  type RatingClass,
} from '@notchwatch/events';
import type { WatchDirection } from '@notchwatch/ratings';
import { SENIOR_CLASSES, type Standing } from '../credit/credit-book.ts';
import type { Obligor } from '../credit/obligor-register.ts';
import { graverWatch, shocked, type Opinion } from '../credit/rating-history.ts';
import type { Fund } from './fund.ts';

/** A party that stands behind a holding, with the ratings that apply to the holding through it. */
export interface Backing {
  /** Absent for cash at an unnamed bank. */
  readonly obligor: Obligor | undefined;
  readonly opinions: readonly Opinion[];
  readonly offScale: readonly string[];
  readonly watch: WatchDirection | undefined;
  /** For government and agency paper: the state whose rating it follows. */
  readonly sovereign?: { readonly obligor: Obligor; readonly standing: Standing };
}

const DEPOSIT_CLASSES: readonly RatingClass[] = ['deposit', ...SENIOR_CLASSES];
export const SUPPORT_CLASSES: readonly RatingClass[] = ['counterparty-assessment', ...SENIOR_CLASSES];
export const COUNTERPARTY_CLASSES: readonly RatingClass[] = [
  'counterparty-rating',
  'issuer',
  'senior-unsecured',
];
const OWN_BASIS: readonly RatingClass[] = [];
const BASIS_CLASSES: Readonly<Record<NonNullable<Holding['basis']>, readonly RatingClass[]>> = {
  covered: ['covered'],
  subordinated: ['subordinated'],
  guaranteed: OWN_BASIS,
  structured: OWN_BASIS,
};

/** The classes of the issuer's ratings that reach a holding. Its senior rating reaches none with a basis of its own. */
function classesOf({ basis, ranksWith, instrumentType }: Holding): readonly RatingClass[] {
  if (basis) return BASIS_CLASSES[basis];
  if (ranksWith) return ranksWith === 'deposit' ? DEPOSIT_CLASSES : BASIS_CLASSES.subordinated;
  switch (instrumentType) {
    case 'cash':
    case 'call-account':
    case 'deposit':
      return DEPOSIT_CLASSES;
    case 'repo':
    case 'derivative':
      return COUNTERPARTY_CLASSES;
    default:
      return SENIOR_CLASSES;
  }
}

export function partyBacking(fund: Fund, party: Mention, classes: readonly RatingClass[]): Backing {
  const { opinions, offScale, watch } = fund.credit.standing(party, { printedOn: fund.asOf, classes });
  return { obligor: fund.credit.obligor(party), opinions, offScale, watch };
}

/** The paper's own long-term ratings, once the sovereign's later changes and watches have reached them. */
function following(own: readonly Opinion[], sovereign: readonly Opinion[], fund: Fund): readonly Opinion[] {
  const announced = sovereign.filter(({ origin, date }) => origin === 'change' && date >= fund.asOf);
  const inPlay = sovereign.some(({ origin, shock, watch }) => origin === 'change' || shock !== 0 || watch);
  if (!inPlay) return own;
  const kept = own.flatMap((held) => {
    if (held.source === 'unattributed' && held.origin === 'printed' && announced.length > 0) return [];
    const state = sovereign.find(({ source }) => source === held.source);
    const later = state?.origin === 'change' && state.date >= held.date;
    // A rating announced for the paper itself can fall with the sovereign, but does not rise with it.
    if (later && (held.origin === 'printed' || state.notch > held.notch)) return [state];
    const moved = held.shock ? held : shocked(held, sovereign[0]?.shock ?? 0);
    return [
      state?.watch && !moved.shock ? { ...moved, watch: graverWatch(moved.watch, state.watch) } : moved,
    ];
  });
  return [...kept, ...announced.filter(({ source }) => !own.some((held) => held.source === source))];
}

/** Paper of a state, or of a US agency. With no long-term rating of its own, it has no opinions but its sovereign's. */
export function governmentBacking(fund: Fund, party: Mention, country: string, ownBasis = false): Backing {
  const obligor = fund.credit.obligor(party);
  const standing = fund.credit.sovereign(country, fund.asOf);
  const isState = obligor.key === sovereignKey(country);
  const own = partyBacking(fund, party, isState || ownBasis ? OWN_BASIS : SENIOR_CLASSES);
  if (standing.opinions.length === 0) return partyBacking(fund, party, SENIOR_CLASSES);

  const longTerm = own.opinions.filter(({ term }) => term === 'long');
  const state = isState ? obligor : fund.credit.obligor({ name: countryName(country) });
  return {
    obligor,
    opinions: longTerm.length === 0 || ownBasis ? longTerm : following(longTerm, standing.opinions, fund),
    offScale: own.offScale,
    watch: isState ? graverWatch(own.watch, standing.watch) : own.watch,
    sovereign: { obligor: state, standing },
  };
}

/** The sovereign's ratings as they apply to paper that has no usable rating of its own. */
export function sovereignOpinions(fund: Fund, { obligor, sovereign }: Backing): readonly Opinion[] {
  const opinions = sovereign?.standing.opinions ?? [];
  const shock = obligor && !opinions[0]?.shock ? fund.credit.shockOn(obligor.key) : 0;
  return shock ? opinions.map((opinion) => shocked(opinion, shock)) : opinions;
}

/** The country whose sovereign rating an issuer takes: its own if it is a state, and the US for US agencies. */
export function followedCountry(fund: Fund, party: Mention, type: string): string | undefined {
  const { key, country } = fund.credit.obligor(party);
  if (key.startsWith('sovereign:')) return country;
  return (party.country ?? country) === 'US' && (type === 'government' || type === 'agency')
    ? 'US'
    : undefined;
}

export function issuerBacking(fund: Fund, holding: Holding): Backing {
  const issuer = issuerOf(holding);
  if (!issuer) {
    return {
      ...partyBacking(fund, { name: 'Cash', ratings: holding.ratings }, OWN_BASIS),
      obligor: undefined,
    };
  }
  const lookThrough = holding.lookThrough?.rating;
  if (lookThrough) {
    return partyBacking(
      fund,
      { ...issuer, ratings: [{ rating: lookThrough, agency: 'analyst' }] },
      OWN_BASIS,
    );
  }
  const country = followedCountry(fund, issuer, holding.instrumentType);
  return country
    ? governmentBacking(fund, issuer, country, holding.basis !== undefined)
    : partyBacking(fund, issuer, classesOf(holding));
}

/** The issuer on announced ratings alone: what is printed beside a guaranteed security reflects the guarantee. */
export const unsupportedBacking = (fund: Fund, holding: Holding): Backing =>
  issuerBacking(fund, { ...holding, ratings: undefined, securityId: undefined, isin: undefined });

/** A provider of support, on the ratings given. A rating change on the supported security reaches it too. */
export function providerBacking(
  fund: Fund,
  { securityId, isin }: Holding,
  provider: Party,
  classes: readonly RatingClass[],
): Backing {
  const mention = { ...provider, securityId, isin };
  const country = followedCountry(fund, mention, 'other');
  return country ? governmentBacking(fund, mention, country) : partyBacking(fund, mention, classes);
}

export interface Cover {
  readonly provider: Party;
  readonly share: number;
}

/** Who covers what part of a holding, for the first of these roles that anyone plays. The parts total 1 at most. */
export function coversOf(holding: Holding, roles: readonly string[]): Cover[] {
  for (const role of roles) {
    const supports = (holding.supports ?? []).filter(
      // A conditional guarantee may not pay. A conditional demand feature is still the source of liquidity.
      (support) =>
        support.role === role && support.share !== 0 && !(role === 'guarantee' && support.conditional),
    );
    const total = supports.reduce((sum, { share = 1 }) => sum + share, 0);
    if (total > 0)
      return supports.map(({ provider, share = 1 }) => ({ provider, share: share / Math.max(total, 1) }));
  }
  return [];
}

export const uncoveredShare = (covers: readonly Cover[]): number =>
  Math.max(Number(covers.reduce((left, { share }) => left - share, 1).toFixed(12)), 0);
