import { countryName, type DealTerms, type Party } from '@notchwatch/events';
import {
  letterNotch,
  letterSymbol,
  LOWEST_INVESTMENT_GRADE,
  notchDown,
  type Notch,
} from '@notchwatch/ratings';
import { sumOf } from '../core/arithmetic.ts';
import { formatCell, listOf } from '../core/format.ts';
import { Unscorable, type Deal } from '../deals/deal.ts';
import { facilityReliance, facilityUndrawn } from '../deals/liquidity-facility.ts';
import { notchOf, notchOn, opinionOn, sovereignOpinion, triggerProtects } from '../deals/parties.ts';
import type { Pool } from '../deals/pool.ts';
import { servicerOf, servicingOf, type Servicing } from '../deals/servicing.ts';
import type { Stack } from '../deals/stack.ts';
import { capAt, type Cap } from '../deals/tranche-ratings.ts';
import type { Parameters } from './parameters.ts';

type Legal = NonNullable<DealTerms['legal']>;

const LEGAL_TESTS: readonly (readonly [keyof Legal, name: string, reference: string])[] = [
  ['trueSale', 'True sale', '5(2)(i)(a)'],
  ['noAvoidance', 'No avoidance of the transfer', '5(2)(i)(a)'],
  ['perfection', 'Perfection against third parties', '5(2)(i)(b)'],
  ['obligorPerfection', 'Perfection against the obligor', '5(2)(i)(b)'],
  ['restrictedBusiness', "Restriction on the SPV's business", '5(2)(i)(c)'],
  ['independentDirectors', 'Independent directors', '5(2)(i)(c)'],
  ['separateCapital', 'Capital separate from the originator', '5(2)(i)(c)'],
  ['nonPetition', 'No bankruptcy petition by creditors', '5(2)(i)(c)'],
];

interface RatedParty {
  readonly party: Party | undefined;
  readonly notch: Notch;
}

const weakerOf = (a: RatedParty, b: RatedParty): RatedParty => (b.notch > a.notch ? b : a);

/** The weakest originator; where none is named, the sponsor or servicer. */
function originatorOf(deal: Deal, parameters: Parameters): RatedParty {
  const { originators = [], sponsor, servicing } = deal.terms;
  const parties = originators.length > 0 ? originators : [sponsor ?? servicing?.servicer];
  return parties
    .map((party): RatedParty => ({ party, notch: notchOf(deal, party, parameters) }))
    .reduce(weakerOf);
}

const tiedTo = ({ party, notch }: RatedParty, failure: string): Pick<Cap, 'notch' | 'finding'> => ({
  notch,
  finding: `${failure} ${capAt(party, notch)}`,
});

/** The tests that the deal's own facts put in doubt, and why. There, silence is a failure. */
function doubtsOf(
  deal: Deal,
  pool: Pool | undefined,
  parameters: Parameters,
): Partial<Record<keyof Legal, string>> {
  const { originators = [], product, tranches } = deal.terms;
  if (!tranches || product === 'synthetic-cdo') return {};
  const distressed = originators.find(
    (party) => (notchOn(deal, party, deal.closingDate) ?? 1) > letterNotch(parameters.avoidanceBelow),
  );
  return {
    obligorPerfection: pool?.obligorCount === 1 ? 'the receivables are from one debtor' : undefined,
    noAvoidance: distressed && `${distressed.name} was rated below ${parameters.avoidanceBelow} at closing`,
  };
}

/** 5(2)(i). A failed test ties the deal to its originator. */
export function bankruptcyRemoteness(deal: Deal, pool: Pool | undefined, parameters: Parameters): Cap[] {
  const { legal = {}, tranches } = deal.terms;
  const doubts = doubtsOf(deal, pool, parameters);
  const unstated = LEGAL_TESTS.map(([key]) => key).filter(
    (key) => tranches && key !== 'obligorPerfection' && legal[key] === undefined && !doubts[key],
  );
  const isStrict = unstated.length > 0 && parameters.unstatedLegalTest === 'failed';
  if (unstated.length > 0) {
    const fields = listOf(
      LEGAL_TESTS.flatMap(([key, name]) => (unstated.includes(key) ? `"${name}"` : [])),
      LEGAL_TESTS.length,
    );
    deal.warn({
      code: 'legal-unconfirmed',
      message: `Bankruptcy remoteness is ${isStrict ? 'not ' : ''}taken as given where the terms are silent: ${fields}.`,
      gap: isStrict || undefined,
    });
  }
  return LEGAL_TESTS.flatMap(([key, name, reference]): Cap[] => {
    const failed = (why: string) => [{ name, reference, ...tiedTo(originatorOf(deal, parameters), why) }];
    if (legal[key] !== undefined)
      return legal[key] ? [{ name, reference, finding: 'Met.' }] : failed('Not met.');
    if (doubts[key]) return failed(`Not confirmed, and ${doubts[key]}.`);
    return isStrict && unstated.includes(key) ? failed('Not confirmed.') : [];
  });
}

/** A backup must outlive the servicer: it is of another family, and has not failed itself. */
function backupServicing(deal: Deal, servicing: Servicing, parameters: Parameters): Cap {
  const { servicer, backupServicer: backup, backupProcedure } = servicing;
  const test = { name: 'Backup servicing', reference: '5(2)(iii)' };
  const familyOf = (party: Party | undefined) => party && deal.credit.obligor(party).familyKey;
  const hasFailed = (party: Party) => (opinionOn(deal, party)?.notch ?? 1) >= letterNotch('CC');
  if (backup && familyOf(backup) !== familyOf(servicer) && !hasFailed(backup))
    return { ...test, finding: `${backup.name} is appointed.` };
  if (backupProcedure) return { ...test, finding: 'A procedure is laid down.' };
  const weakest = weakerOf(servicerOf(deal, parameters), originatorOf(deal, parameters));
  return {
    ...test,
    ...tiedTo(weakest, 'There is no sound and separate backup servicer, and no procedure to appoint one.'),
  };
}

/** 5(2)(iii), and the cash reserve of 5(2)(ii)(c). */
export function operationalRisk(deal: Deal, stack: Stack, assets: number, parameters: Parameters): Cap[] {
  const { sponsor, waterfall } = deal.terms;
  const sponsorNotch = sponsor && opinionOn(deal, sponsor)?.notch;
  if (sponsorNotch && sponsorNotch > LOWEST_INVESTMENT_GRADE) {
    const message = `The sponsor, ${sponsor.name}, is rated ${letterSymbol(sponsorNotch)}, below investment grade.`;
    deal.warn({ code: 'weak-sponsor', message, concern: 'significant-change' });
  }
  const servicing = servicingOf(deal, parameters);
  if (!servicing) return [];
  const { servicer, ratingTrigger: trigger, collectionsPrepaid: remedied } = servicing;
  // The trigger earns no credit here, but its breach is still a breach.
  if (servicer) triggerProtects(deal, { role: 'servicer', party: servicer, trigger, remedied }, parameters);
  const backup = backupServicing(deal, servicing, parameters);

  const months = servicing.handoverMonths ?? parameters.handoverMonths;
  const neededThrough = (rank: number) =>
    (months / 12) *
    (assets * (waterfall?.feeRate ?? 0) +
      sumOf(stack.classes.slice(0, rank + 1), (notes) => notes.timelyInterest));
  const firstShortOf = (cash: number) =>
    stack.classes.findIndex(
      (notes, rank) => notes.timelyInterest > 0 && neededThrough(rank) > cash * (1 + 1e-12),
    );
  const fromRank = firstShortOf(stack.cashReserve);
  const needed = formatCell(neededThrough(fromRank < 0 ? stack.classes.length : fromRank), 'amount');
  const figures = `${months} months of fees and interest are ${needed}, and the reserve is ${formatCell(stack.cashReserve, 'amount')}.`;
  const reserve = { name: 'Cash reserve', reference: '5(2)(ii)(c)' };
  if (fromRank < 0) return [backup, { ...reserve, finding: figures }];
  const { party, notch } = servicerOf(deal, parameters);
  const shortFrom = (rank: number) =>
    `Short from tranche ${stack.notes.find((note) => note.rank === rank)?.trancheId} down`;
  const byReserve = {
    ...reserve,
    notch,
    fromRank,
    finding: `${shortFrom(fromRank)}: ${figures} ${capAt(party, notch)}`,
  };

  // A liquidity facility stands in for the reserve, as far as it reaches and as high as it can be relied on.
  const [undrawn, reliance = notch] = [facilityUndrawn(deal), facilityReliance(deal, parameters)];
  const stillShort = firstShortOf(stack.cashReserve + undrawn);
  if (stillShort === fromRank || reliance >= notch) return [backup, byReserve];
  const covered = `${figures} The liquidity facility adds ${formatCell(undrawn, 'amount')}.`;
  const byFacility: Cap =
    reliance === 1
      ? { ...reserve, finding: covered }
      : {
          ...reserve,
          notch: reliance,
          fromRank,
          finding: `${covered} ${capAt(deal.terms.liquidityFacility?.provider, reliance)}`,
        };
  if (stillShort < 0) return [backup, byFacility];
  const finding = `${shortFrom(stillShort)}, even with the facility. ${capAt(party, notch)}`;
  return [backup, byFacility, { ...byReserve, fromRank: stillShort, finding }];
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
