import { compareText, type IsoDate, type Party } from '@notchwatch/events';
import { letterSymbol, LOWEST_INVESTMENT_GRADE, type Notch } from '@notchwatch/ratings';
import { groupBy, settle, sumOf } from '../core/arithmetic.ts';
import type { Exposure } from '../core/assessment.ts';
import type { Facts } from '../core/facts.ts';
import { freshnessOf, opinionInForce, preferredOpinion, type Opinion } from '../credit/opinion.ts';
import type { Parameters } from './parameters.ts';
import { coveredMean, type Asset, type Portfolio } from './portfolio.ts';

export interface RatedParty {
  readonly exposure: Exposure;
  readonly notch: Notch | undefined;
}

/** An unrated party costs no notch, so one whose rating is withdrawn keeps its last. */
export const opinionOn = ({ credit }: Facts, party: Party, printedOn: IsoDate): Opinion | undefined =>
  opinionInForce(credit.ratings(party, { printedOn }).opinions, (opinions) =>
    preferredOpinion(opinions, ['analyst', 'ri']),
  );

function rate(
  facts: Facts,
  party: Party,
  printedOn: IsoDate,
  part: Pick<Exposure, 'role' | 'amount' | 'share'>,
): RatedParty {
  const { key, name, lei, familyName: family, country, industry } = facts.credit.obligor(party);
  const opinion = opinionOn(facts, party, printedOn);
  const rating = !opinion ? null : opinion.shock ? letterSymbol(opinion.notch) : opinion.symbol;
  return {
    exposure: {
      key,
      name,
      lei,
      family,
      country,
      industry,
      ...part,
      rating,
      watch: opinion?.watch,
      ...freshnessOf(opinion, ''),
    },
    notch: opinion?.notch,
  };
}

/** The lead sponsor comes first: the largest stake in the asset manager, and among equals the weakest rated. */
export function sponsorsOf(facts: Facts): RatedParty[] {
  const profile = facts.all('reit.described').findLast(({ data }) => data.sponsors);
  if (!profile?.data.sponsors) return [];
  return profile.data.sponsors
    .map((sponsor) => ({
      stake: sponsor.stake ?? 0,
      ...rate(facts, sponsor, profile.effectiveDate, { role: 'sponsor', amount: 0, share: 0 }),
    }))
    .sort((a, b) => b.stake - a.stake || (b.notch ?? 0) - (a.notch ?? 0));
}

/** Those who lend, or have committed to. A bond has no lender that is known. */
export function lendersOf(facts: Facts): RatedParty[] {
  const schedule = facts.latest('debt.reported');
  if (!schedule) return [];
  const { borrowings, commitmentLines = [] } = schedule.data;
  const stakes = [
    ...borrowings.flatMap(({ lender, kind, balance }) =>
      kind === 'bond' ? [] : [{ lender, amount: balance }],
    ),
    ...commitmentLines.map(({ lender, undrawn }) => ({ lender, amount: undrawn })),
  ].filter(({ amount }) => amount > 0);
  return [...groupBy(stakes, ({ lender }) => facts.credit.obligor({ name: lender }))]
    .map(([{ name }, own]) =>
      rate(facts, { name }, schedule.effectiveDate, {
        role: 'lender',
        amount: sumOf(own, ({ amount }) => amount),
        share: 0,
      }),
    )
    .sort(({ exposure: a }, { exposure: b }) => b.amount - a.amount || compareText(a.key, b.key));
}

export interface Tenancy {
  readonly tenants: readonly RatedParty[];
  /** Of the largest corporate family; null when too few properties say who rents them. */
  readonly largestShare: number | null;
  readonly weakKeyTenants: readonly RatedParty[];
}

const letValue = ({ value, mainTenantShare = 1 }: Asset): number => value * mainTenantShare;

/** Section 2, tenant diversification. A tenant's share is the value of the space that it rents. */
export function tenancyOf(
  facts: Facts,
  portfolio: Portfolio,
  date: IsoDate,
  parameters: Parameters,
): Tenancy {
  const whole = portfolio.metrics.assessedValue;
  const named = portfolio.owned.filter(({ mainTenant }) => mainTenant);
  const tenantOf = ({ mainTenant = '' }: Asset) => facts.credit.obligor({ name: mainTenant });
  const tenants = [...groupBy(named, tenantOf)]
    .map(([{ name }, assets]) => {
      const amount = sumOf(assets, letValue);
      return rate(facts, { name }, date, { role: 'tenant', amount, share: amount / whole });
    })
    .sort(({ exposure: a }, { exposure: b }) => b.share - a.share || compareText(a.key, b.key));

  const families = [...groupBy(named, (asset) => tenantOf(asset).familyKey).values()];
  const undisclosed = portfolio.owned.filter((asset) => !asset.mainTenant && asset.mainTenantShare);
  const largest = Math.max(
    0,
    ...families.map((assets) => sumOf(assets, letValue)),
    ...undisclosed.map(letValue),
  );
  // Housing with no main tenant is let to many households.
  const isKnown = ({ mainTenant, mainTenantShare, use, status }: Asset) =>
    mainTenant !== undefined ||
    mainTenantShare !== undefined ||
    use === 'residential' ||
    status === 'development';
  const covered = coveredMean(
    portfolio.owned,
    ({ value }) => value,
    (asset) => isKnown(asset) || undefined,
    parameters,
  );

  return {
    tenants,
    largestShare: covered === null ? null : largest / whole,
    weakKeyTenants: tenants.filter(
      ({ notch = 0, exposure }) =>
        notch > LOWEST_INVESTMENT_GRADE && settle(exposure.share) >= parameters.keyTenantShare,
    ),
  };
}
