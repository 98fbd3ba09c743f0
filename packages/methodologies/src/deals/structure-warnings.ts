import { modelOf } from '@notchwatch/events';
import { formatCell, listOf, percent } from '../core/format.ts';
import { hasFloatingRates } from './coupons.ts';
import { lastReported, type Deal } from './deal.ts';
import { facilityMonths, facilityReliance, liquidityDrawn } from './liquidity-facility.ts';
import type { DealParameters } from './parameters.ts';
import { revolvingMonths, type PoolDeal } from './scenarios.ts';
import { originalBalance } from './stack.ts';

function warnOfFacility(deal: Deal, parameters: DealParameters): void {
  const { liquidityFacility: facility } = deal.terms;
  const drawn = liquidityDrawn(deal);
  // Its rating trigger is a covenant, whether or not the outcome leans on the facility.
  if (facility?.ratingTrigger) facilityReliance(deal, parameters);
  if (drawn > 0) {
    const limit = facility ? ` of its limit of ${formatCell(facility.limit, 'amount')}` : '';
    const message = `The liquidity facility is drawn by ${formatCell(drawn, 'amount')}${limit}. That is owed ahead of the notes' principal.`;
    deal.warn({ code: 'liquidity-drawn', message, concern: 'performance', extent: drawn });
  }
  if (facility && facilityMonths(deal) === 0) {
    const message = `The liquidity facility ends on ${facility.expires}, before the next payment, and earns no credit. If it was renewed, restate the terms.`;
    deal.warn({ code: 'liquidity-expired', message, concern: 'significant-change' });
  }
}

const stated = (terms: Record<string, unknown>): string[] =>
  Object.keys(terms).filter((name) => Boolean(terms[name]));

function unusedTerms(deal: Deal): string[] {
  const { terms } = deal;
  const { triggers = [], tranches = [] } = terms;
  const anyProduct = stated({
    referenceRate: terms.referenceRate !== undefined && !hasFloatingRates(deal),
    testEveryMonths: terms.testEveryMonths && triggers.length === 0,
  });
  if (modelOf(terms.product) === 'pool') return anyProduct;
  return [
    ...anyProduct,
    ...stated({
      revolving: terms.revolving,
      cleanUpCall: terms.cleanUpCall,
      "liquidityFacility (but for a servicer's handover; its provider is watched)": terms.liquidityFacility,
      'pool.floatingShare': terms.pool?.floatingShare,
      "tranches[].margin (it sets today's coupon, and is not stressed)": tranches.some(
        ({ margin }) => margin !== undefined,
      ),
      'triggers[].switchesTo': triggers.some(({ switchesTo }) => switchesTo),
      'triggers[].divertsInterest': triggers.some(({ divertsInterest }) => divertsInterest),
      'triggers[].endsRevolving': triggers.some(({ endsRevolving }) => endsRevolving),
    }),
  ];
}

export function warnOfUnusedStructure(
  deal: Deal,
  code: string,
  unused: readonly string[],
  why: string,
): void {
  if (unused.length > 0)
    deal.warn({ code, message: `These terms do not move the outcome, ${why}: ${listOf(unused, 20)}.` });
}

/** For any product. */
export function warnOfStructure(deal: Deal, parameters: DealParameters): void {
  warnOfFacility(deal, parameters);
  warnOfUnusedStructure(
    deal,
    'unused-structure',
    unusedTerms(deal),
    'since no cash flow is projected with them',
  );
}

/** For a deal that rests on a pool. */
export function warnOfPoolStructure(poolDeal: Pick<PoolDeal, 'deal' | 'pool' | 'triggers'>): void {
  const { deal, pool, triggers } = poolDeal;
  const { revolving, cleanUpCall } = deal.terms;
  const factor = pool.performing / originalBalance(deal);
  if (cleanUpCall && factor <= cleanUpCall.poolFactor) {
    const message = `The pool is down to ${percent(factor)} of its original balance, so the clean-up call may be exercised. The outcome does not count on it.`;
    deal.warn({ code: 'callable', message });
  }
  if (
    hasFloatingRates(deal) &&
    deal.periods.length > 0 &&
    lastReported(deal, 'referenceRate') === undefined
  ) {
    const message = `No report gives the reference rate, so that of the terms of ${deal.termsDate} is used.`;
    deal.warn({ code: 'reference-rate-unreported', message });
  }

  // Purchases in the period in which it ended may have come before the end.
  const [before, latest] = [deal.periods.at(-2), deal.periods.at(-1)];
  if (!revolving || !before || !latest?.purchases || revolvingMonths(poolDeal) > 0) return;
  const ends = triggers.flatMap(({ trigger, firstBreach }) => (trigger.endsRevolving && firstBreach) || []);
  const [ended = revolving.until] = [...ends, revolving.until].sort();
  if (ended > before.date) return;
  const message = `The report of ${latest.date} has purchases of ${formatCell(latest.purchases, 'amount')}, though the revolving period ended on ${ended}. The projection takes it that there will be no more.`;
  deal.warn({ code: 'purchases-after-revolving', message, concern: 'performance' });
}
