import { letterSymbol, type Notch } from '@notchwatch/ratings';
import { sumOf } from '../core/arithmetic.ts';
import { percent } from '../core/format.ts';
import type { PoolDeal } from '../deals/cash-flow.ts';
import { notchOf, triggerProtects } from '../deals/parties.ts';
import { servicerOf, servicingOf } from '../deals/servicing.ts';
import { dilutionRisk, interestRateRisk, mostHeld, type StructuralRisk } from '../deals/structural-risks.ts';
import type { Parameters } from './parameters.ts';

/** Which premise of 4.3's exemption for an insured bank is not met, if any. */
function exemptionFault({ deal, stack, pool }: PoolDeal, parameters: Parameters): string | undefined {
  const { servicing, country = 'JP', waterfall } = deal.terms;
  if (country !== 'JP') return "the exemption rests on Japan's deposit insurance";
  const days = servicing?.holdingDays ?? parameters.holdingDays;
  if (days > parameters.insuredHoldingDays)
    return `it holds collections for ${days} days, over the limit of ${parameters.insuredHoldingDays}`;
  const costs =
    sumOf(stack.classes, ({ timelyInterest }) => timelyInterest) +
    pool.performing * (waterfall?.feeRate ?? 0);
  if (stack.cashReserve === 0 || stack.cashReserve < (costs * parameters.liquidityMonths) / 12)
    return `the reserve does not cover ${parameters.liquidityMonths} months of fees and interest`;
  return undefined;
}

function comminglingRisk(poolDeal: PoolDeal, parameters: Parameters): StructuralRisk {
  const { deal } = poolDeal;
  const none = (finding: string) => ({ name: 'Commingling', reference: '4.3', finding, at: () => 0 });
  const servicing = servicingOf(deal, parameters);
  if (!servicing) return none('Not tested: the terms name no servicer.');
  const { servicer: party, ratingTrigger: trigger, collectionsPrepaid: remedied, insuredBank } = servicing;

  if (party && triggerProtects(deal, { role: 'servicer', party, trigger, remedied }, parameters))
    return none(
      remedied ? 'The servicer prepays collections.' : `The servicer meets its trigger of ${trigger}.`,
    );
  const fault = insuredBank ? exemptionFault(poolDeal, parameters) : undefined;
  if (insuredBank && !fault)
    return none(
      'The servicer is an insured bank that holds collections briefly, and the reserve covers a delay in its insurance.',
    );
  if (fault)
    deal.warn({
      code: 'insured-bank-not-exempt',
      message: `servicing.insuredBank earns no exemption from commingling: ${fault}.`,
    });

  const [{ notch }, held] = [servicerOf(deal, parameters), mostHeld(poolDeal, parameters)];
  return {
    ...none(`Above the servicer's ${letterSymbol(notch)}, the most that it can be holding is set aside.`),
    at: (target) => (target < notch ? held : 0),
  };
}

/** Refused claims count as lost, less the provision, unless originators of that rating buy them back. */
function refusalRisk(
  { deal, pool }: PoolDeal,
  claimedAt: (target: Notch) => number,
  parameters: Parameters,
): StructuralRisk[] {
  const { guarantee, originators = [] } = deal.terms;
  if (!guarantee) return [];
  const rate = guarantee.refusalRate ?? parameters.refusalRate;
  const provision = (guarantee.refusalProvision ?? 0) / pool.balance;
  const buyers =
    guarantee.originatorBuysBack && rate > 0
      ? originators.map((party) => notchOf(deal, party, parameters))
      : [];
  const boughtBackFrom = buyers.length > 0 ? Math.max(...buyers) : Infinity;
  if (guarantee.refusalRate === undefined) {
    const message = `The terms give no guarantee.refusalRate, so ${percent(rate)} of claims are taken to be refused.`;
    deal.warn({ code: 'no-refusal-rate', message });
  }
  return [
    {
      name: 'Refused guarantee payments',
      reference: '4.4',
      finding: `${percent(rate)} of claims are refused, against a provision of ${percent(provision, 2)} of the pool.`,
      at: (target) => (target >= boughtBackFrom ? 0 : Math.max(rate * claimedAt(target) - provision, 0)),
    },
  ];
}

/** Section 4. */
export const structuralIssues = (
  poolDeal: PoolDeal,
  claimedAt: (target: Notch) => number,
  parameters: Parameters,
): StructuralRisk[] => [
  dilutionRisk(poolDeal, '4.1'),
  interestRateRisk(poolDeal, '4.2', parameters),
  comminglingRisk(poolDeal, parameters),
  ...refusalRisk(poolDeal, claimedAt, parameters),
];
