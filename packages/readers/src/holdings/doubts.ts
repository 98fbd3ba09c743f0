import type { Holding, HoldingsReport } from '@notchwatch/events';
import { figure, listSome } from '../findings.ts';

export type Doubt = NonNullable<HoldingsReport['doubts']>[number];

/** A doubt, with the positions in the list of holdings that it is about. */
export interface HoldingsDoubt extends Doubt {
  readonly positions: readonly number[];
}

const nameOf = ({ securityId, issuer }: Holding): string => (securityId ?? issuer ?? 'cash').slice(0, 60);

/** Its message names securities and not rows, so that the event is the same however the file is laid out. */
export function doubtAbout(
  holdings: readonly Holding[],
  code: string,
  isDoubtful: (holding: Holding, position: number) => boolean,
  fault: string,
): HoldingsDoubt[] {
  const positions: number[] = [];
  holdings.forEach((holding, position) => isDoubtful(holding, position) && positions.push(position));
  if (positions.length === 0) return [];
  const names = listSome(positions.flatMap((position) => holdings[position] ?? []).map(nameOf), 5);
  const count = positions.length === 1 ? '1 holding has' : `${figure(positions.length)} holdings have`;
  return [{ code, positions, message: `${count} ${fault}: ${names}` }];
}

const UNPRICED = new Set(['cash', 'derivative', 'equity', 'fund-share', 'other']);

const priceOf = ({ marketValue, parValue, instrumentType }: Holding): number =>
  parValue && !UNPRICED.has(instrumentType) ? marketValue / parValue : 1;

/** Faults that are seen in the holdings alone, whatever they were read from. */
export function doubtsAboutPrices(holdings: readonly Holding[]): HoldingsDoubt[] {
  if (holdings.every((holding) => priceOf(holding) > 0.0125 && priceOf(holding) <= 5)) return [];
  const within = (low: number, high: number) => (holding: Holding) =>
    priceOf(holding) > low && priceOf(holding) <= high;
  const tiny = within(0, 0.0125);
  return [
    ...doubtAbout(
      holdings,
      'value-far-from-par',
      within(50, 200),
      'a market value near 100 times par, as if a price in percent had not been divided by 100',
    ),
    ...doubtAbout(
      holdings,
      'value-far-from-par',
      (holding) => priceOf(holding) > 5 && !within(50, 200)(holding),
      'a market value of many times par, as if the two were in different units',
    ),
    // Defaulted debt and interest-only strips really are worth that little.
    ...doubtAbout(
      holdings,
      'value-far-from-par',
      (holding) => tiny(holding) && !holding.defaulted && holding.instrumentType !== 'asset-backed',
      'a market value of about a hundredth of par or less, as if the two were in different units',
    ),
  ];
}

export const totalValue = (holdings: readonly Holding[]): number =>
  holdings.reduce((sum, { marketValue }) => sum + marketValue, 0);

const JUMP = 10;

/** Says so if a fund is many times larger or smaller than in its report before. */
export function sizeJump(before: HoldingsReport, after: HoldingsReport): string | undefined {
  const [was, is] = [totalValue(before.holdings), totalValue(after.holdings)];
  if (was <= 0 || is <= 0 || (is < was * JUMP && was < is * JUMP)) return undefined;
  return `the holdings of ${after.subjectId} add up to ${figure(is)}, against ${figure(was)} in the report before; one of the two may be in other units, or incomplete`;
}
