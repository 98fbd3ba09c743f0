import { countryName, type IsoDate, type Mention, type Party } from '@notchwatch/events';
import { letterNotch, letterSymbol, type LetterSymbol, type Notch } from '@notchwatch/ratings';
import type { Exposure } from '../core/assessment.ts';
import { preferredOpinion } from '../credit/credit-book.ts';
import type { Opinion } from '../credit/rating-history.ts';
import { Unscorable, type Deal } from './deal.ts';
import type { DealParameters } from './parameters.ts';

export function opinionOn(
  deal: Deal,
  party: Mention,
  printedOn: IsoDate = deal.termsDate,
): Opinion | undefined {
  const { opinions } = deal.credit.standing(party, { printedOn });
  return preferredOpinion(opinions, ['analyst', deal.agency]) ?? opinions[0];
}

export function sovereignOpinion(deal: Deal, country: string): Opinion | undefined {
  const { opinions } = deal.credit.sovereign(country, deal.asOf);
  return preferredOpinion(opinions, ['analyst', deal.agency]) ?? opinions[0];
}

/** For a party that the rating leans on. One that was never rated is refused; a withdrawal gives undefined. */
export function knownOpinion(deal: Deal, party: Party, path: string): Opinion | undefined {
  const opinion = opinionOn(deal, party);
  if (opinion || deal.credit.hasHistory(party)) return opinion;
  throw new Unscorable(
    'refused',
    `${path}: "${party.name}" is unknown. Record a rating for it, or give its ratings in the terms.`,
  );
}

/** For a party whose failure would do harm. One that is unrated, or not named, takes the assumed rating. */
export function notchOf(deal: Deal, party: Party | undefined, parameters: DealParameters): Notch {
  const opinion = party && opinionOn(deal, party);
  if (opinion) return opinion.notch;
  const who = party ? `${party.name} has no rating` : 'The terms name no originator';
  deal.warn({
    code: `unrated-party:${party?.name ?? ''}`,
    message: `${who}, so ${parameters.unratedParty} is assumed.`,
    concern: party && deal.credit.hasHistory(party) ? 'data-quality' : undefined,
  });
  return letterNotch(parameters.unratedParty);
}

interface RatingTrigger {
  readonly role: string;
  readonly party: Party;
  readonly trigger: LetterSymbol | undefined;
  readonly remedied: boolean | undefined;
}

/** Whether a rating trigger keeps a party's credit out of the deal. A breach with no remedy raises a warning. */
export function triggerProtects(
  deal: Deal,
  { role, party, trigger, remedied }: RatingTrigger,
  parameters: DealParameters,
): boolean {
  if (remedied) return true;
  if (!trigger) return false;
  const notch = notchOf(deal, party, parameters);
  if (notch <= letterNotch(trigger)) return true;
  deal.warn({
    code: `rating-trigger:${role}`,
    message: `The ${role}, ${party.name}, is at ${letterSymbol(notch)}, below its trigger of ${trigger}, and the terms record no remedy.`,
    concern: 'covenant-breach',
    extent: notch,
    monitor: 'negative',
  });
  return false;
}

/** The best rating that the swap can be relied on for. Undefined if there is no swap. */
export function swapReliance(deal: Deal, parameters: DealParameters): Notch | undefined {
  if (!deal.terms.swap) return undefined;
  const { counterparty: party, ratingTrigger: trigger, collateralPosted: remedied } = deal.terms.swap;
  const role = 'swap counterparty';
  return triggerProtects(deal, { role, party, trigger, remedied }, parameters)
    ? 1
    : notchOf(deal, party, parameters);
}

export function exposureTo(
  deal: Deal,
  name: string,
  role: string,
  opinion: Opinion | undefined,
  amount = 0,
  share = 0,
): Exposure {
  const obligor = deal.credit.obligor({ name });
  return {
    key: obligor.key,
    name: obligor.name,
    family: obligor.familyKey === obligor.key ? undefined : obligor.familyName,
    country: obligor.country,
    industry: obligor.industry,
    role,
    amount,
    share,
    rating: opinion ? letterSymbol(opinion.notch) : null,
    watch: opinion?.watch,
  };
}

/** Every party that the terms name. `assets` is what a guarantor or credit link stands behind. */
export function partyExposures(deal: Deal, assets: number): Exposure[] {
  const { guarantee, creditLinks = [], servicing, swap, sponsor, originators = [], country } = deal.terms;
  const inRole = (role: string, parties: readonly (Party | undefined)[], share = 0) =>
    parties.flatMap((party) =>
      party ? [exposureTo(deal, party.name, role, opinionOn(deal, party), share * assets, share)] : [],
    );
  return [
    ...inRole('guarantor', [guarantee?.guarantor], guarantee?.share),
    ...inRole('credit link', creditLinks, 1),
    ...inRole('servicer', [servicing?.servicer]),
    ...inRole('backup servicer', [servicing?.backupServicer]),
    ...inRole('swap counterparty', [swap?.counterparty]),
    ...inRole('sponsor', [sponsor]),
    ...inRole('originator', originators),
    ...(country
      ? [exposureTo(deal, countryName(country), 'sovereign', sovereignOpinion(deal, country))]
      : []),
  ];
}
