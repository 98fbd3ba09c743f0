import { countryName, type IsoDate, type Mention, type Party } from '@notchwatch/events';
import { letterNotch, letterSymbol, type LetterSymbol, type Notch } from '@notchwatch/ratings';
import type { Exposure } from '../core/assessment.ts';
import { freshnessOf, opinionInForce, preferredOpinion, type Opinion } from '../credit/opinion.ts';
import type { Named } from '../credit/obligor-register.ts';
import { Unscorable, type Deal } from './deal.ts';
import type { DealParameters } from './parameters.ts';

const inForce = ({ agency }: Deal, opinions: readonly Opinion[]): Opinion | undefined =>
  opinionInForce(opinions, (some) => preferredOpinion(some, ['analyst', agency]) ?? some[0]);

/** The rating in force or, after a withdrawal, the last one. */
export function opinionOn(
  deal: Deal,
  party: Mention,
  printedOn: IsoDate = deal.termsDate,
): Opinion | undefined {
  return inForce(deal, deal.credit.ratings(party, { printedOn }).opinions);
}

export const sovereignOpinion = (deal: Deal, country: string): Opinion | undefined =>
  inForce(deal, deal.credit.sovereign(country, deal.asOf).opinions);

/** For a party that the rating leans on. One that was never rated is refused. */
export function knownOpinion(deal: Deal, party: Party, path: string): Opinion | undefined {
  const opinion = opinionOn(deal, party);
  if (opinion || deal.credit.hasHistory(party, deal.termsDate)) return opinion;
  throw new Unscorable(
    'refused',
    `${path}: "${party.name}" is unknown. Record a rating for it, or give its ratings in the terms.`,
  );
}

/** For a party whose failure would do harm. With no rating it takes the assumed one, or its last if that was lower. */
export function notchOf(deal: Deal, party: Party | undefined, parameters: DealParameters): Notch {
  const opinion = party && opinionOn(deal, party);
  if (opinion && !opinion.withdrawnOn) return opinion.notch;
  const notch = Math.max(letterNotch(parameters.unratedParty), opinion?.notch ?? 1);
  const who = party ? `${party.name} has no rating` : 'The terms name no originator';
  deal.warn({
    code: `unrated-party:${party?.name ?? ''}`,
    message: `${who}, so ${letterSymbol(notch)} is assumed. Give a rating or a credit estimate.`,
    gap: true,
    concern: party && deal.credit.hasHistory(party, deal.termsDate) ? 'data-quality' : undefined,
  });
  return notch;
}

/** The rating of the party that guarantees a tranche in full. A withdrawn rating earns no credit. */
export function guarantorNotch(deal: Deal, trancheId: string): Notch | undefined {
  const { tranches = [] } = deal.terms;
  const index = tranches.findIndex((tranche) => tranche.trancheId === trancheId);
  const guarantor = tranches[index]?.guarantor;
  if (!guarantor) return undefined;
  const opinion = knownOpinion(deal, guarantor, `tranches[${index}].guarantor`);
  if (opinion && !opinion.withdrawnOn) return opinion.notch;
  const message = `The guarantor of tranche ${trancheId}, ${guarantor.name}, is no longer rated, so the guarantee is given no credit.`;
  deal.warn({ code: `guarantor-unrated:${trancheId}`, message, concern: 'data-quality' });
  return undefined;
}

/** The rating that a party had on a date, as far as the record goes back. */
export function notchOn(deal: Deal, party: Party, date: IsoDate): Notch | undefined {
  const timeline = deal.credit.timeline(party, { printedOn: deal.termsDate }, date);
  const then = timeline.findLast((ratings) => ratings.date <= date);
  return then && inForce(deal, then.opinions)?.notch;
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
  party: Named,
  role: string,
  opinion: Opinion | undefined,
  amount = 0,
  share = 0,
): Exposure {
  const obligor = deal.credit.obligor(party);
  return {
    key: obligor.key,
    name: obligor.name,
    lei: obligor.lei,
    family: obligor.familyKey === obligor.key ? undefined : obligor.familyName,
    country: obligor.country,
    industry: obligor.industry,
    role,
    amount,
    share,
    rating: opinion ? letterSymbol(opinion.notch) : null,
    watch: opinion?.watch,
    ...freshnessOf(opinion, deal.tape && role === 'borrower' ? deal.tape.effectiveDate : ''),
  };
}

/** Every party that the terms name. `assets` is what a guarantor or credit link stands behind. */
export function partyExposures(deal: Deal, assets: number): Exposure[] {
  const { guarantee, creditLinks = [], servicing, swap, sponsor, originators = [], country } = deal.terms;
  const inRole = (role: string, parties: readonly (Party | undefined)[], share = 0) =>
    parties.flatMap((party) =>
      party ? [exposureTo(deal, party, role, opinionOn(deal, party), share * assets, share)] : [],
    );
  return [
    ...inRole('guarantor', [guarantee?.guarantor], guarantee?.share),
    ...inRole(
      'guarantor',
      (deal.terms.tranches ?? []).map(({ guarantor }) => guarantor),
    ),
    ...inRole('credit link', creditLinks, 1),
    ...inRole('servicer', [servicing?.servicer]),
    ...inRole('backup servicer', [servicing?.backupServicer]),
    ...inRole('swap counterparty', [swap?.counterparty]),
    ...inRole('liquidity provider', [deal.terms.liquidityFacility?.provider]),
    ...inRole('sponsor', [sponsor]),
    ...inRole('originator', originators),
    ...(country
      ? [exposureTo(deal, { name: countryName(country) }, 'sovereign', sovereignOpinion(deal, country))]
      : []),
  ];
}
