import { parseRating } from '@notchwatch/ratings';
import { z } from 'zod';
import { sumOf } from '../core/arithmetic.ts';
import type { Warning } from '../core/assessment.ts';
import { formatCell, listOf, percent } from '../core/format.ts';
import { assumed, type ParameterValues } from '../core/parameters.ts';
import { hasDefaulted, namesBySize, type Claim } from './claims.ts';
import type { Fund } from './fund.ts';
import { governmentWarnings } from './unnamed-governments.ts';

export const fraction = z.number().min(0).max(1);

export const REPORT_CHECK_PARAMETERS = {
  netAssetsTolerance: assumed(
    fraction,
    0.1,
    'Holdings that differ from net assets by more than this share of them put the report in doubt.',
  ),
  sizeJumpFactor: assumed(
    z.number().gt(1),
    10,
    'A fund that grows or shrinks this many times between two reports puts one of them in doubt.',
  ),
  unratedAlertShare: assumed(
    fraction,
    0.25,
    'An unrated share from this size up is poor data, even where it does not change the outcome.',
  ),
  defaultMonitorShare: assumed(
    fraction,
    0.005,
    'Defaulted holdings from this share up call for placing the rating on Monitor.',
  ),
};
type Parameters = ParameterValues<typeof REPORT_CHECK_PARAMETERS>;

export const poorData = (code: string, message: string): Warning => ({
  code,
  message,
  concern: 'data-quality',
});

export const totalValue = ({ report }: Fund): number =>
  sumOf(report.holdings, ({ marketValue }) => marketValue);

/** Assumed: a list whose total is under this share of what it should be may be only a part of the whole. */
export const PARTIAL_BELOW = 0.75;

/** Doubts about the report as a whole. */
export function reportWarnings(fund: Fund, parameters: Parameters): Warning[] {
  const { netAssets, doubts = [] } = fund.report;
  const warnings = doubts.map(({ code, message }) => poorData(code, message));
  const total = totalValue(fund);
  const amount = (value: number) => formatCell(value, 'amount');
  if (netAssets !== undefined && Math.abs(total - netAssets) > parameters.netAssetsTolerance * netAssets) {
    const message = `The holdings total ${amount(total)}, but the report gives net assets of ${amount(netAssets)}.`;
    const suspect = total < PARTIAL_BELOW * netAssets || undefined;
    warnings.push({ ...poorData('net-assets-gap', message), suspect });
  }
  const before = fund.previous && !fund.previous.report.model ? totalValue(fund.previous) : 0;
  if (before > 0 && total > 0 && Math.max(total / before, before / total) >= parameters.sizeJumpFactor) {
    const message = `The holdings total ${amount(total)}, against ${amount(before)} in the report before. One of the two may be in other units, or incomplete.`;
    warnings.push({ ...poorData('size-jump', message), suspect: true });
  }
  return [...warnings, ...governmentWarnings(fund)];
}

/** Defaults, and ratings that could not be placed on the scale. */
export function claimWarnings(claims: readonly Claim[], whole: number, parameters: Parameters): Warning[] {
  const warnings: Warning[] = [];
  // What is owed is the measure of a default, however far it has been written down.
  const defaulted = claims
    .filter(({ grading }) => hasDefaulted(grading))
    .map((claim) => ({ ...claim, amount: claim.amount || (claim.holding.parValue ?? 0) }));
  if (defaulted.length > 0) {
    const share = sumOf(defaulted, ({ amount }) => amount) / whole;
    warnings.push({
      code: 'defaulted-holdings',
      message: `In default: ${namesBySize(defaulted, whole)}.`,
      concern: 'significant-change',
      extent: share,
      monitor: share >= parameters.defaultMonitorShare ? 'negative' : undefined,
    });
  }
  const offScale = claims.filter(({ grading }) => grading.unrated && grading.backing.offScale.length > 0);
  if (offScale.length > 0) {
    const symbols = [...new Set(offScale.flatMap(({ grading }) => grading.backing.offScale))].sort();
    const share = percent(sumOf(offScale, ({ amount }) => amount) / whole);
    warnings.push({
      code: 'off-scale-ratings',
      message: `${share} of the portfolio is rated on a national or unknown scale (${listOf(symbols)}), and counts as unrated.`,
      // A symbol on no known scale may be a low rating that was mistyped.
      concern: symbols.some((symbol) => parseRating(symbol).status === 'unknown-scale')
        ? 'data-quality'
        : undefined,
      gap: true,
    });
  }
  return warnings;
}
