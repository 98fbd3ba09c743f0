import {
  countryName,
  isRiskTransfer,
  issuerOf,
  isUsAgency,
  rankOf,
  sovereignKey,
  type Holding,
  type Mention,
  type RatingClass,
  type Party,
} from '@notchwatch/events';
import type { RatingQuery, RatingsInForce } from '../credit/credit-book.ts';
import type { Obligor } from '../credit/obligor-register.ts';
import { isDefault, shocked, type Opinion } from '../credit/opinion.ts';
import { classesFor, OWN_BASIS, SENIOR_CLASSES } from '../credit/rating-classes.ts';
import { StandIn } from '../credit/roster.ts';
import { graverWatch } from '../credit/statements.ts';
import type { Fund } from './fund.ts';

/** A party that stands behind a holding, with the ratings that apply to the holding through it. */
export interface Backing extends RatingsInForce {
  /** Absent for cash at an unnamed bank. */
  readonly obligor: Obligor | undefined;
  /** For government and agency paper: the state whose rating it follows. */
  readonly sovereign?: { readonly obligor: Obligor; readonly ratings: RatingsInForce };
}

/** Commercial paper is rated by its programme, whatever stands behind it. */
const programmeOf = ({ instrumentType: type }: Holding): readonly RatingClass[] =>
  type === 'commercial-paper' || type === 'abcp' ? ['programme'] : OWN_BASIS;

/** The classes of the issuer's ratings that reach a holding. Its senior rating reaches none with a basis of its own. */
function classesOf(holding: Holding): readonly RatingClass[] {
  const classes = classesFor(rankOf(holding));
  return classes.length > 0 ? classes : programmeOf(holding);
}

export function partyBacking(
  fund: Fund,
  party: Mention,
  classes: readonly RatingClass[],
  more?: Partial<RatingQuery>,
): Backing {
  const query = { printedOn: fund.asOf, classes };
  const { opinions, offScale, watch, reportedDefault, learned } = fund.credit.ratings(
    party,
    more ? { ...query, ...more } : query,
  );
  return { obligor: fund.credit.obligor(party), opinions, offScale, watch, reportedDefault, learned };
}

/** Paper of a state, or of a US agency. With no long-term rating of its own, it has no opinions but its sovereign's. */
export function governmentBacking(fund: Fund, party: Mention, country: string, ownBasis = false): Backing {
  const ratings = fund.credit.sovereign(country, fund.asOf);
  if (ratings.opinions.length === 0) return partyBacking(fund, party, SENIOR_CLASSES);
  const obligor = fund.credit.obligor(party);
  const isState = obligor.key === sovereignKey(country);
  const state = isState ? obligor : fund.credit.obligor({ name: countryName(country) });

  const own = partyBacking(fund, party, isState || ownBasis ? OWN_BASIS : SENIOR_CLASSES);
  const isRated = own.opinions.some(({ term, withdrawnOn }) => term === 'long' && !withdrawnOn);
  const stateShock = fund.credit.shockOn(state.key);
  const following = () =>
    partyBacking(fund, party, SENIOR_CLASSES, { follows: isState ? undefined : country }).opinions.map(
      (opinion) => (opinion.shock ? opinion : shocked(opinion, stateShock)),
    );
  return {
    ...own,
    opinions: isRated && !ownBasis ? following() : own.opinions.filter(({ term }) => term === 'long'),
    watch: isState ? graverWatch(own.watch, ratings.watch) : own.watch,
    sovereign: { obligor: state, ratings },
  };
}

/** The sovereign's ratings as they apply to paper that has no usable rating of its own. */
export function sovereignOpinions(fund: Fund, { obligor, sovereign }: Backing): readonly Opinion[] {
  const opinions = sovereign?.ratings.opinions ?? [];
  const shock = obligor && !opinions[0]?.shock ? fund.credit.shockOn(obligor.key) : 0;
  return shock ? opinions.map((opinion) => shocked(opinion, shock)) : opinions;
}

/**
 * The country whose sovereign rating an issuer takes: its own if it is a state, and the US for the listed agencies.
 * A report's word is not enough, since "Government Related" also covers oil companies and provinces.
 */
export function followedCountry(fund: Fund, party: Mention, type: string): string | undefined {
  const { key, name, country } = fund.credit.obligor(party);
  if (key.startsWith('sovereign:')) return country;
  if ((type !== 'government' && type !== 'agency') || isRiskTransfer(party.name)) return undefined;
  return isUsAgency(party.name) || isUsAgency(name) ? 'US' : undefined;
}

export function issuerBacking(fund: Fund, holding: Holding): Backing {
  const issuer = issuerOf(holding);
  if (!issuer) {
    const { ratings, defaulted } = holding;
    return { ...partyBacking(fund, { name: 'Cash', ratings, defaulted }, OWN_BASIS), obligor: undefined };
  }
  const lookThrough = holding.lookThrough?.rating;
  if (lookThrough) {
    // It counts as an analyst's input, which ends no default of the fund itself.
    const own = partyBacking(fund, issuer, SENIOR_CLASSES);
    if (own.reportedDefault || own.opinions.some(isDefault)) return own;
    const ratings = [{ rating: lookThrough, agency: 'analyst' }];
    return partyBacking(fund, { ...issuer, ratings }, OWN_BASIS);
  }
  return backingThrough(fund, holding, issuer);
}

const isAtRisk = ({ instrumentType, description = '' }: Holding): boolean =>
  instrumentType === 'agency' && isRiskTransfer(description);

function backingThrough(fund: Fund, holding: Holding, issuer: Mention): Backing {
  const country = isAtRisk(holding) ? undefined : followedCountry(fund, issuer, holding.instrumentType);
  return country
    ? governmentBacking(fund, issuer, country, holding.basis !== undefined)
    : partyBacking(fund, issuer, classesOf(holding));
}

/**
 * Gives what `read` makes of the issuer's backing of a holding, which is at this place in the fund's report. Holdings
 * that must have the same backing share one answer.
 */
export function readingIssuers<Answer>(
  fund: Fund,
  read: (backing: Backing) => Answer,
): (holding: Holding, at: number) => Answer {
  const { issuers, distinct } = fund.credit.roster(fund.report, fund.asOf);
  const blank = () => distinct.map((): Answer | undefined => undefined);
  const [ofPrivate, ofPublic] = [blank(), blank()];
  return (holding, at) => {
    const issuer = issuers[at];
    if (!issuer || holding.lookThrough) return read(issuerBacking(fund, holding));
    // The rank of supported paper, or of paper with a basis of its own, does not say which ratings reach it.
    if (!(issuer instanceof StandIn) || holding.supports || holding.basis || isAtRisk(holding))
      return read(backingThrough(fund, holding, issuer));
    const { instrumentType: type } = holding;
    const answers = type === 'government' || type === 'agency' ? ofPublic : ofPrivate;
    return (answers[issuer.place] ??= read(backingThrough(fund, holding, issuer)));
  };
}

export const showsDefault = ({ reportedDefault, opinions }: Backing): boolean =>
  reportedDefault ||
  (opinions.some(isDefault) && !opinions.some((one) => one.source === 'analyst' && !isDefault(one)));

export const isInDefault = (fund: Fund, holding: Holding): boolean =>
  showsDefault(issuerBacking(fund, holding));

/** The issuer on announced ratings alone: what is printed beside a guaranteed security reflects the guarantee. */
export const unsupportedBacking = (fund: Fund, holding: Holding): Backing =>
  issuerBacking(fund, {
    ...holding,
    ratings: undefined,
    defaulted: undefined,
    securityId: undefined,
    isin: undefined,
  });

/** A supported security on its own ratings: those printed for it, and those announced for it or its programme. */
export function securityBacking(fund: Fund, holding: Holding): Backing {
  const issuer = issuerOf(holding);
  return issuer ? partyBacking(fund, issuer, programmeOf(holding)) : issuerBacking(fund, holding);
}

/** A provider of support on its own ratings or, given a holding, on those printed for that. */
export function providerBacking(
  fund: Fund,
  provider: Party,
  classes: readonly RatingClass[],
  holding?: Holding,
): Backing {
  const { ratings, securityId, isin } = holding ?? { ...provider, securityId: undefined, isin: undefined };
  const mention = { ...provider, ratings, securityId, isin };
  const country = followedCountry(fund, mention, 'other');
  if (country) return governmentBacking(fund, mention, country);
  return partyBacking(fund, mention, classes, { printedFor: holding && issuerOf(holding) });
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

/** Government paper with no rating in force takes its sovereign's, but does not rise to it on a withdrawal. */
export function lowerOfLastAndSovereign(
  own: Opinion | undefined,
  state: Opinion | undefined,
  notchOf: (opinion: Opinion) => number,
): Opinion | undefined {
  if (!own || !state) return own ?? state;
  return notchOf(own) > notchOf(state) ? { ...own, withdrawnOn: state.withdrawnOn } : state;
}
