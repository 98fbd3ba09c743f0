import type { Holding, Party, RatingClass } from '@notchwatch/events';
import { providerBacking, securityBacking, unsupportedBacking, type Backing } from './backing.ts';
import { hasDefaulted, type Grading } from './claims.ts';
import type { Fund } from './fund.ts';

/** How a methodology reads support. */
interface Reading {
  readonly grade: (backing: Backing) => Grading;
  /** Those of the provider's ratings that apply. */
  readonly classes: readonly RatingClass[];
  /** Whose rating counts when the security has always been rated below its provider. */
  readonly leads: 'provider' | 'security';
  /** A guarantee adds to the issuer's promise. Other support takes its place. */
  readonly isGuarantee: boolean;
}

interface Supported {
  readonly role: 'issuer' | 'provider';
  readonly grading: Grading;
}

/** Whether the security's own rating is below its provider's, and is to be believed over it. */
function isWeakerItself(security: Grading, provider: Grading, { leads }: Reading): boolean {
  const { opinion } = security;
  if (!opinion || (security.unrated && !provider.unrated) || opinion.bestNotch <= provider.notch)
    return false;
  return (
    leads === 'security' || hasDefaulted(security) || opinion.origin === 'change' || opinion.move === 'fell'
  );
}

/** Whether the security was given its rating after the provider had come to a lower one. */
function outranksProvider(security: Grading, { opinion: provider, notch }: Grading): boolean {
  const { opinion } = security;
  if (!opinion || security.unrated || !provider || provider.shock > 0 || security.notch >= notch)
    return false;
  const ratedOn = opinion.origin === 'change' ? (opinion.announcedOn ?? opinion.since) : opinion.since;
  return provider.origin === 'printed' ? ratedOn >= provider.fellOn : ratedOn > provider.fellOn;
}

/** The rating of the part of a holding that a provider supports, and whose credit that is. */
export function supported(fund: Fund, holding: Holding, party: Party, reading: Reading): Supported {
  const { grade, classes, isGuarantee } = reading;
  const security = grade(securityBacking(fund, holding));
  // A rated security leaves no gap, so what other funds print for those behind it counts only once it falls lower.
  const gradeBehind = (backing: Backing): Grading => {
    const graded = grade(backing);
    const isNews = graded.opinion?.move === 'fell' && graded.opinion.bestNotch > security.notch;
    return security.unrated || isNews || !backing.learned
      ? graded
      : grade({ ...backing, learned: undefined });
  };
  const provider = gradeBehind(providerBacking(fund, party, classes));
  // With no rating of its own, the provider is known by what is printed for the security, which rests on it.
  const through = provider.unrated ? grade(providerBacking(fund, party, classes, holding)) : provider;
  const grading = through.unrated ? provider : through;

  if (
    isWeakerItself(security, grading, reading) ||
    (grading.unrated && !security.unrated && !provider.opinion)
  )
    return { role: 'provider', grading: { ...security, backing: grading.backing } };
  if (!isGuarantee) return { role: 'provider', grading };
  if (outranksProvider(security, grading)) return { role: 'issuer', grading: security };
  const alone = gradeBehind(unsupportedBacking(fund, holding));
  const isStronger = !alone.unrated && (grading.unrated || alone.notch < grading.notch);
  return isStronger && !hasDefaulted(security)
    ? { role: 'issuer', grading: alone }
    : { role: 'provider', grading };
}
