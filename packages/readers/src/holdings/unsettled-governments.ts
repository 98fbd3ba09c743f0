import {
  countryCodeOf,
  governmentShown,
  issuerName,
  unnamedGovernment,
  type Holding,
} from '@notchwatch/events';
import type { HoldingRow } from './columns.ts';

interface Fund {
  readonly currency?: string;
  readonly country?: string;
}

/** The countries of the government paper that says whose it is. */
function governmentsHeld(holdings: readonly Holding[]): Set<string> {
  return new Set(
    holdings.flatMap((holding) => {
      const { issuer = '', instrumentType } = holding;
      const isSure =
        instrumentType === 'government' && (governmentShown(issuer, holding)?.by ?? 'holding') === 'holding';
      return (isSure && countryCodeOf(issuerName(issuer, holding))) || [];
    }),
  );
}

/**
 * A currency that every row has may be only the one that the report is in. A "Treasury Bill" that has nothing else to
 * show whose it is becomes an unnamed government's, unless the rest of the report points to one country.
 */
export function settleGovernments(rows: readonly HoldingRow[], holdings: Holding[], fund: Fund): void {
  const isOneCurrency = rows.every(({ currency = fund.currency }) => currency === fund.currency);
  let held: Set<string> | undefined;
  for (const [at, holding] of holdings.entries()) {
    const { issuer, currency = fund.currency } = holding;
    if (issuer === undefined || (governmentShown(issuer, holding)?.by ?? 'holding') === 'holding') continue;
    const row = rows[at];
    if (row?.issue_currency ?? row?.rate_to_fund_currency ?? (row?.currency && !isOneCurrency)) continue;

    const likely = governmentShown(issuer, { ...holding, currency })?.country;
    const byName = countryCodeOf(issuer);
    if (!likely && !byName) continue;
    held ??= governmentsHeld(holdings);
    const isAlone = [...held].every((country) => country === likely);
    const isHome = fund.country === likely || held.has(likely ?? '');
    const isSettled =
      likely === 'US'
        ? currency !== undefined || fund.country === undefined || isHome
        : likely !== undefined && isAlone && (isHome || !byName);
    if (isSettled && currency && likely !== byName) holding.currency = currency;
    if (isSettled) continue;
    holding.description ??= issuer;
    holding.issuer = unnamedGovernment(currency);
  }
}
