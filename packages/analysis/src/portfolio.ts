import { addDays, isEvent, nameKey, type Holding, type RecordedEvent } from '@notchwatch/events';
import { labelOf, sumOf, type Inputs } from '@notchwatch/methodologies';

export type Report = RecordedEvent<'holdings.reported'>;

export const latestReport = ({ own }: Pick<Inputs, 'own'>): Report | undefined =>
  own.findLast(isEvent('holdings.reported'));

export const valueOf = (holdings: readonly Holding[]): number =>
  sumOf(holdings, ({ marketValue }) => marketValue);

/** The same in two reports for a security that both hold. */
export const securityOf = (holding: Holding): string =>
  holding.securityId ??
  holding.isin ??
  `${nameKey(labelOf(holding))}|${holding.instrumentType}|${holding.maturityDate ?? ''}`;

const times = (amount: number | undefined, factor: number) =>
  amount === undefined ? undefined : amount * factor;

export function scaled(holding: Holding, factor: number): Holding {
  if (factor === 1) return holding;
  const { marketValue, parValue, derivative, collateral } = holding;
  return {
    ...holding,
    marketValue: marketValue * factor,
    parValue: times(parValue, factor),
    collateral: collateral?.map((item) => ({ ...item, value: times(item.value, factor) })),
    derivative: derivative && {
      ...derivative,
      notional: times(derivative.notional, factor),
      postedCollateral: times(derivative.postedCollateral, factor),
    },
  };
}

/** The holding with the dates of `source`, that many days later. */
export function dated(holding: Holding, source: Holding, days: number): Holding {
  const later = (date: string | undefined) => date && addDays(date, days);
  return {
    ...holding,
    maturityDate: later(source.maturityDate),
    resetDate: later(source.resetDate),
    demandDate: later(source.demandDate),
    derivative: holding.derivative && {
      ...holding.derivative,
      nextSettlementDate: later(source.derivative?.nextSettlementDate),
    },
  };
}
