import { normaliseName, type HoldingsReport } from '@notchwatch/events';
import { sumOf } from '@notchwatch/methodologies';
import { sizeOf, type ListReport } from './smaller-reports.ts';

/** What tells each row from the others. Cash has nothing, and every part may hold some. */
function rowKeys({ type, data }: ListReport): string[] {
  if (type === 'loans.reported') return data.loans.map(({ obligor }) => normaliseName(obligor));
  if (type === 'properties.reported') return data.properties.map(({ name }) => normaliseName(name));
  return data.holdings.flatMap(({ securityId, isin, issuer, instrumentType, maturityDate }) =>
    instrumentType === 'cash'
      ? []
      : (securityId ?? isin ?? `${normaliseName(issuer ?? '')} ${instrumentType} ${maturityDate}`),
  );
}

/** How many of the later report's rows name a security, borrower or property of the earlier one. */
export function rowsInCommon(earlier: ListReport, later: ListReport): { common: number; of: number } {
  const [known, keys] = [new Set(rowKeys(earlier)), rowKeys(later)];
  return { common: keys.filter((key) => known.has(key)).length, of: keys.length };
}

/** Assumed: a figure further than this from the holdings' total is not the whole fund's net assets. */
const NET_ASSETS_WITHIN = 0.25;

/** Each part may state the whole fund's net assets, or its own. The figure nearest to the holdings tells which. */
function netAssetsOf(parts: readonly HoldingsReport[], total: number): number | undefined {
  const stated = parts.flatMap(({ netAssets }) => netAssets ?? []);
  const sum = stated.length === parts.length ? [sumOf(stated, (amount) => amount)] : [];
  const gap = (amount: number) => Math.abs(amount - total);
  return [...stated, ...sum]
    .filter((amount) => gap(amount) <= NET_ASSETS_WITHIN * total)
    .sort((a, b) => gap(a) - gap(b))[0];
}

/** The data of one report with the rows of all. Any other field is that of the first part to state it. */
export function addReports(reports: readonly ListReport[]): object {
  const fields: object = Object.assign({}, ...reports.map(({ data }) => data).reverse());
  const loans = reports.flatMap(({ data }) => ('loans' in data ? data.loans : []));
  const writtenOff = reports.flatMap(({ data }) => ('loans' in data ? (data.writtenOff ?? []) : []));
  if (loans.length > 0) return { ...fields, loans, ...(writtenOff.length > 0 && { writtenOff }) };
  const properties = reports.flatMap(({ data }) => ('properties' in data ? data.properties : []));
  if (properties.length > 0) return { ...fields, properties };

  const parts = reports.flatMap(({ data }) => ('holdings' in data ? [data] : []));
  const doubts = new Map(parts.flatMap((part) => part.doubts ?? []).map((doubt) => [doubt.message, doubt]));
  const total = sumOf(reports, (report) => sizeOf(report).total);
  return {
    ...fields,
    holdings: parts.flatMap(({ holdings }) => holdings),
    netAssets: netAssetsOf(parts, total),
    // A part's own WAM and WAL say nothing of the whole.
    stated: undefined,
    doubts: doubts.size > 0 ? [...doubts.values()].slice(0, 100) : undefined,
  };
}
