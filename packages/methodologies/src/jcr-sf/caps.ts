import { countryName, type DealTerms, type Party } from '@notchwatch/events';
import { letterNotch, letterSymbol, LOWEST_INVESTMENT_GRADE, notchDown } from '@notchwatch/ratings';
import { sumOf } from '../core/arithmetic.ts';
import { formatCell, listOf } from '../core/format.ts';
import { Unscorable, type Deal } from '../deals/deal.ts';
import { notchOf, opinionOn, sovereignOpinion, triggerProtects } from '../deals/parties.ts';
import type { Pool } from '../deals/pool.ts';
import type { Stack } from '../deals/stack.ts';
import { capAt, type Cap } from '../deals/tranche-ratings.ts';
import type { Parameters } from './parameters.ts';

type Legal = NonNullable<DealTerms['legal']>;

const LEGAL_TESTS: readonly (readonly [keyof Legal, name: string, reference: string])[] = [
  ['trueSale', 'True sale', '5(2)(i)(a)'],
  ['perfection', 'Perfection against third parties', '5(2)(i)(b)'],
  ['obligorPerfection', 'Perfection against the obligor', '5(2)(i)(b)'],
  ['restrictedBusiness', "Restriction on the SPV's business", '5(2)(i)(c)'],
  ['independentDirectors', 'Independent directors', '5(2)(i)(c)'],
  ['separateCapital', 'Capital separate from the originator', '5(2)(i)(c)'],
  ['nonPetition', 'No bankruptcy petition by creditors', '5(2)(i)(c)'],
];

/** A failed test ties the deal to its weakest originator; where none is named, to its sponsor or servicer. */
function tiedToOriginator(
  deal: Deal,
  failure: string,
  parameters: Parameters,
): Pick<Cap, 'notch' | 'finding'> {
  const { originators = [], sponsor, servicing } = deal.terms;
  const parties: (Party | undefined)[] =
    originators.length > 0 ? originators : [sponsor ?? servicing?.servicer];
  const { party, notch } = parties
    .map((candidate) => ({ party: candidate, notch: notchOf(deal, candidate, parameters) }))
    .reduce((a, b) => (b.notch > a.notch ? b : a));
  return { notch, finding: `${failure} ${capAt(party, notch)}` };
}

/** 5(2)(i). Receivables from one debtor must be perfected against it, so there silence is a failure. */
export function bankruptcyRemoteness(deal: Deal, pool: Pool | undefined, parameters: Parameters): Cap[] {
  const { legal = {}, product, tranches } = deal.terms;
  const oneDebtor = pool?.obligorCount === 1 && product !== 'synthetic-cdo' && tranches !== undefined;
  const unstated = LEGAL_TESTS.filter(([key]) => key !== 'obligorPerfection' && legal[key] === undefined);
  if (tranches && unstated.length > 0) {
    const fields = listOf(
      unstated.map(([key]) => `legal.${key}`),
      LEGAL_TESTS.length,
    );
    deal.warn({
      code: 'legal-unconfirmed',
      message: `Bankruptcy remoteness is taken as given where the terms are silent: ${fields}.`,
    });
  }
  return LEGAL_TESTS.flatMap(([key, name, reference]): Cap[] => {
    const met = legal[key] ?? (key === 'obligorPerfection' && oneDebtor ? false : undefined);
    if (met === undefined) return [];
    return [
      { name, reference, ...(met ? { finding: 'Met.' } : tiedToOriginator(deal, 'Not met.', parameters)) },
    ];
  });
}

/** 5(2)(iii), and the cash reserve of 5(2)(ii)(c). */
export function operationalRisk(deal: Deal, stack: Stack, assets: number, parameters: Parameters): Cap[] {
  const { servicing, sponsor, waterfall } = deal.terms;
  const sponsorNotch = sponsor && opinionOn(deal, sponsor)?.notch;
  if (sponsorNotch && sponsorNotch > LOWEST_INVESTMENT_GRADE) {
    const message = `The sponsor, ${sponsor.name}, is rated ${letterSymbol(sponsorNotch)}, below investment grade.`;
    deal.warn({ code: 'weak-sponsor', message, concern: 'significant-change' });
  }
  if (!servicing) return [];
  const {
    servicer,
    backupServicer,
    backupProcedure,
    ratingTrigger: trigger,
    collectionsPrepaid: remedied,
  } = servicing;
  // The trigger earns no credit here, but its breach is still a breach.
  triggerProtects(deal, { role: 'servicer', party: servicer, trigger, remedied }, parameters);

  const backupFailed = backupServicer && (opinionOn(deal, backupServicer)?.notch ?? 1) >= letterNotch('CC');
  const backup: Cap = {
    name: 'Backup servicing',
    reference: '5(2)(iii)',
    ...((backupServicer && !backupFailed) || backupProcedure
      ? {
          finding:
            backupServicer && !backupFailed
              ? `${backupServicer.name} is appointed.`
              : 'A procedure is laid down.',
        }
      : tiedToOriginator(
          deal,
          'There is no sound backup servicer, and no procedure to appoint one.',
          parameters,
        )),
  };

  const months = servicing.handoverMonths ?? parameters.handoverMonths;
  const neededThrough = (rank: number) =>
    (months / 12) *
    (assets * (waterfall?.feeRate ?? 0) +
      sumOf(stack.classes.slice(0, rank + 1), (notes) => notes.timelyInterest));
  const fromRank = stack.classes.findIndex(
    (notes, rank) => notes.timelyInterest > 0 && neededThrough(rank) > stack.cashReserve * (1 + 1e-12),
  );
  const needed = formatCell(neededThrough(fromRank < 0 ? stack.classes.length : fromRank), 'amount');
  const figures = `${months} months of fees and interest are ${needed}, and the reserve is ${formatCell(stack.cashReserve, 'amount')}.`;
  const reserve = { name: 'Cash reserve', reference: '5(2)(ii)(c)' };
  if (fromRank < 0) return [backup, { ...reserve, finding: figures }];
  const notch = notchOf(deal, servicer, parameters);
  const first = stack.notes.find(({ rank }) => rank === fromRank)?.trancheId;
  return [
    backup,
    {
      ...reserve,
      notch,
      fromRank,
      finding: `Short from tranche ${first} down: ${figures} ${capAt(servicer, notch)}`,
    },
  ];
}

/** 5(3). */
export function marketRisk({ adjustments: { marketRiskCap } }: Deal): Cap[] {
  if (!marketRiskCap) return [];
  if (marketRiskCap === 'unratable') {
    const message =
      'marketRiskCap: the analyst finds that market risk could cause a substantial loss of principal, so no rating is indicated.';
    throw new Unscorable('insufficient-data', message);
  }
  return [
    {
      name: 'Market risk',
      reference: '5(3)',
      notch: letterNotch(marketRiskCap),
      finding: 'Set by the analyst.',
    },
  ];
}

/** 5(6). With no country ceiling on record, the sovereign's rating stands in for it. */
export function sovereignRisk(deal: Deal): Cap[] {
  const { country, foreignCurrency } = deal.terms;
  if (!country) return [];
  const { notchesAboveSovereign: lift = 0, countryCeiling } = deal.adjustments;
  const [name, notch] = [countryName(country), sovereignOpinion(deal, country)?.notch];
  const caps: Cap[] = [];
  if (notch) {
    const lifted = lift > 0 ? ` The analyst allows ${lift} more notches.` : '';
    caps.push({
      name: 'Sovereign',
      reference: '5(6)',
      notch: notchDown(notch, -lift),
      finding: `${name} is rated ${letterSymbol(notch)}.${lifted}`,
    });
  } else {
    deal.warn({
      code: 'sovereign-unrated',
      message: `${name} has no rating on record, so no sovereign cap applies.`,
      concern: 'data-quality',
    });
  }
  const ceiling = countryCeiling ? letterNotch(countryCeiling) : notch;
  if (foreignCurrency && ceiling) {
    const finding = `The notes are in a foreign currency.${countryCeiling ? '' : " No ceiling is on record, so the sovereign's rating is used."}`;
    caps.push({ name: 'Country ceiling', reference: '5(6)', notch: ceiling, finding });
  }
  return caps;
}
