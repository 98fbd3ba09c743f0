import { modelOf, type DealTerms, type Party } from '@notchwatch/events';
import { letterNotch, type Notch } from '@notchwatch/ratings';
import type { Deal } from './deal.ts';
import type { DealParameters } from './parameters.ts';
import { notchOf } from './parties.ts';

export type Servicing = Partial<NonNullable<DealTerms['servicing']>>;

/** Someone collects every pool's cash. Terms that do not say who are given credit for no protection against its failure. */
export function servicingOf(deal: Deal, parameters: DealParameters): Servicing | undefined {
  const { servicing, tranches, product } = deal.terms;
  const collects = tranches?.length && modelOf(product) === 'pool' && product !== 'synthetic-cdo';
  if (servicing || !collects || parameters.unstatedServicing === 'protected') return servicing;
  deal.warn({
    code: 'no-servicing',
    message:
      'The terms have no servicing, so the servicer is taken as unrated and no stronger than the originator, with no backup, trigger or prepayment of collections. State servicing.',
    gap: true,
  });
  return {};
}

/** The servicer's rating. One that is not named is probably an originator, and may be anyone. */
export function servicerOf(deal: Deal, parameters: DealParameters): { party: Party; notch: Notch } {
  const { servicing, originators = [] } = deal.terms;
  const rated = (party: Party) => ({ party, notch: notchOf(deal, party, parameters) });
  if (servicing) return rated(servicing.servicer);
  const unnamed = { party: { name: 'an unnamed servicer' }, notch: letterNotch(parameters.unratedParty) };
  return originators.map(rated).reduce((a, b) => (b.notch > a.notch ? b : a), unnamed);
}
