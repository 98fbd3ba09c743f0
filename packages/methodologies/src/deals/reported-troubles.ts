import { formatCell } from '../core/format.ts';
import type { Deal, Period } from './deal.ts';
import { REPORT_TOLERANCE } from './position.ts';

/** Raises the missed payments that a report itself shows. None of it needs the deal to be scored. */
export function warnOfReported(deal: Deal, { date, tranches = [] }: Period): void {
  for (const { trancheId, writeDown, interestShortfall } of tranches) {
    const terms = deal.terms.tranches?.find((tranche) => tranche.trancheId === trancheId);
    // A retained piece is there to take losses.
    if (terms?.rated === false || terms?.originator) continue;
    if (writeDown) {
      const message = `The report of ${date} shows ${formatCell(writeDown, 'amount')} of principal written down on tranche ${trancheId}.`;
      deal.warn({ code: `write-down:${trancheId}`, message, concern: 'covenant-breach' });
    }
    if (!interestShortfall) continue;
    const message = `Tranche ${trancheId} is owed ${formatCell(interestShortfall, 'amount')} of unpaid interest, until a report gives 0.`;
    if (terms?.deferrable || terms?.pays === 'principal-only')
      deal.warn({
        code: `interest-deferred:${trancheId}`,
        message: `${message} Its terms allow deferral.`,
        concern: 'performance',
      });
    else deal.warn({ code: `interest-shortfall:${trancheId}`, message, concern: 'covenant-breach' });
  }
}

export function warnOfFaults(deal: Deal): void {
  const { date, faults = [], unknownStatusBalance: unknown = 0, poolBalance = 0 } = deal.periods.at(-1) ?? {};
  if (unknown > 0)
    deal.warn({
      code: 'delinquency-status-missing',
      message: `The report of ${date} has ${formatCell(unknown, 'amount')} of loans with no delinquency status. Up to that amount, the arrears before it stand.`,
      concern: unknown > REPORT_TOLERANCE * poolBalance ? 'data-quality' : undefined,
    });
  for (const { code, message } of faults) {
    const advice =
      'It can lower an outcome but not raise one, until it is corrected or an analyst accepts it.';
    deal.warn({ code, message: `The report of ${date} ${message} ${advice}`, concern: 'data-quality' });
  }
}
