import { cusipOf, isCusip, isPlaceholder } from '@notchwatch/events';

/** A placeholder must never join two holdings, so it is no identifier. */
export const realId = (code: string | undefined): string | undefined =>
  code === undefined || isPlaceholder(code) ? undefined : code;

/** Mends what a spreadsheet does to a CUSIP, from the ISIN or by putting back zeros that the check digit confirms. */
export function mendedCusip(written: string | undefined, isin: string | undefined): string | undefined {
  if (written === undefined || isCusip(written)) return written;
  const code = realId(written);
  if (code && !/^[\d.,]+(E[-+]?\d+)?$/i.test(code)) return code;
  const padded = code?.padStart(9, '0');
  return (isin && cusipOf(isin)) ?? (padded && isCusip(padded) ? padded : code);
}
