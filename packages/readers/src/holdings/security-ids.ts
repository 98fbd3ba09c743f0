import { cusipOf, isCusip, isPlaceholder } from '@notchwatch/events';

/** A placeholder must never join two holdings, so it is no identifier. */
export const realId = (code: string | undefined): string | undefined =>
  code === undefined || isPlaceholder(code) ? undefined : code;

/** Mends what a spreadsheet does to a CUSIP, from the ISIN or by putting back zeros that the check digit confirms. */
export function mendedCusip(written: string | undefined, isin: string | undefined): string | undefined {
  if (written === undefined || isCusip(written)) return written;
  // A spreadsheet takes 00774MAY1 for a date, as it takes 34540E71 for a number.
  const code = realId(written);
  const padded = code?.toUpperCase().padStart(9, '0');
  return (isin && cusipOf(isin)) ?? (padded && isCusip(padded) ? padded : code);
}
