import { addMonths, compareText, leasesOf } from '@notchwatch/events';
import { letterNotch, letterSymbol } from '@notchwatch/ratings';
import { groupBy, settle, sumOf } from '../core/arithmetic.ts';
import { columns, type Exposure, type Section } from '../core/assessment.ts';
import { listOf, percent } from '../core/format.ts';
import type { Deal } from '../deals/deal.ts';
import { exposureTo, opinionOn } from '../deals/parties.ts';
import type { Parameters } from './parameters.ts';

/** Shares are of the stabilised cash flow. */
export interface Tenancy {
  /** Of the largest corporate family. Null when the terms name no tenant. */
  readonly largestShare: number | null;
  readonly expiringShare: number | null;
  readonly failedShare: number;
  exposures(value: number): Exposure[];
  readonly sections: readonly Section[];
}

const TENANTS_SHOWN = 10;

const shareOf = (leases: readonly { share: number }[]): number => settle(sumOf(leases, ({ share }) => share));

/** 5(2)(ii), the quality of tenants and their diversification. */
export function tenancyOf(deal: Deal, parameters: Parameters): Tenancy {
  const leases = leasesOf(deal.terms.properties ?? []);
  if (leases.length === 0)
    return { largestShare: null, expiringShare: null, failedShare: 0, exposures: () => [], sections: [] };
  const { largest, expiring, months } = parameters.tenantLimits;
  const tenants = [...groupBy(leases, ({ party }) => deal.credit.obligor(party))]
    .map(([obligor, own]) => ({
      obligor,
      share: shareOf(own),
      firstEnd: own.flatMap(({ leaseEnd }) => leaseEnd ?? []).sort()[0],
      opinion: own.flatMap(({ party }) => opinionOn(deal, party) ?? []).sort((a, b) => b.notch - a.notch)[0],
      party: own[0]!.party,
    }))
    .sort((a, b) => b.share - a.share || compareText(a.obligor.key, b.obligor.key));

  const family = [...groupBy(tenants, ({ obligor }) => obligor.familyKey).values()].reduce((a, b) =>
    shareOf(b) > shareOf(a) ? b : a,
  );
  if (shareOf(family) > largest) {
    const message = `${percent(shareOf(family))} of the cash flow comes from ${listOf(family.map(({ obligor }) => obligor.name))}.`;
    deal.warn({ code: 'tenant-concentration', message });
  }

  // A lease whose day has passed still counts, until the terms show it renewed. One that outlasts the notes never does.
  const { legalMaturity = '9999' } = deal.terms;
  const horizon = addMonths(deal.asOf, months);
  const ending = leases
    .filter(({ leaseEnd }) => leaseEnd && leaseEnd <= horizon && leaseEnd <= legalMaturity)
    .sort((a, b) => b.share - a.share);
  if (ending.length > 0 && shareOf(ending) >= expiring) {
    const named = listOf(ending.map(({ party, leaseEnd }) => `${party.name} (${leaseEnd})`));
    const message = `Leases with ${percent(shareOf(ending))} of the cash flow end within ${months} months, or have ended: ${named}.`;
    deal.warn({ code: 'leases-expiring', message, concern: 'performance', extent: shareOf(ending) });
  }
  const undated = leases.filter(({ leaseEnd }) => !leaseEnd);
  if (undated.length > 0) {
    const message = `Expiry is not tested for the leases with no leaseEnd, which give ${percent(shareOf(undated))} of the cash flow.`;
    deal.warn({ code: 'leases-undated', message });
  }

  return {
    largestShare: shareOf(family),
    expiringShare: shareOf(ending),
    failedShare: shareOf(tenants.filter(({ opinion }) => opinion && opinion.notch >= letterNotch('CC'))),
    exposures: (value) =>
      tenants.map(({ party, opinion, share }) =>
        exposureTo(deal, party, 'tenant', opinion, share * value, share),
      ),
    sections: [
      {
        id: 'tenants',
        title: 'Largest tenants',
        reference: 'Section 5(2)(ii), valuation',
        columns: columns(
          ['tenant', 'Tenant'],
          ['share', 'Share', 'share'],
          ['rating', 'Rating'],
          ['leaseEnd', 'First lease to end'],
        ),
        rows: tenants.slice(0, TENANTS_SHOWN).map(({ obligor, share, opinion, firstEnd }) => ({
          tenant: obligor.name,
          share,
          rating: opinion ? letterSymbol(opinion.notch) : null,
          leaseEnd: firstEnd ?? null,
        })),
      },
    ],
  };
}
