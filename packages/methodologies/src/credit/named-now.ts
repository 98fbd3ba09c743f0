import {
  amountAtRisk,
  issuerOf,
  mentionsOf,
  traitsOf,
  type HoldingsReport,
  type IsoDate,
  type Mention,
  type RecordedEvent,
} from '@notchwatch/events';
import { groupBy } from '../core/arithmetic.ts';
import { restated } from '../core/facts.ts';
import { mentionsInReport } from '../core/per-report.ts';
import type { CreditBook } from './credit-book.ts';
import type { Obligor } from './obligor-register.ts';

/** A mention, with the date of the report or terms that make it. */
export interface Named {
  readonly mention: Mention;
  readonly printedOn: IsoDate;
  /** For a parent or a sovereign: the mention that it stands behind. */
  readonly behind?: Mention;
}

/** The parties that a subject's facts name now. */
export interface NamedNow {
  /** Enough to ask every question about ratings: a portfolio's rows that are alike come once, and with no amounts. */
  readonly distinct: readonly Named[];
  /** Every mention in full, or those of one obligor. */
  all(obligor?: Obligor): readonly Named[];
}

/** Where events restate only some fields, those that still stand. */
function namedBy(events: readonly RecordedEvent[], latest: RecordedEvent): Named[] {
  const { mentions, partial } = traitsOf(latest.type);
  if (!mentions) return [];
  if (!partial) return mentionsOf(latest).map((mention) => ({ mention, printedOn: latest.effectiveDate }));
  return mentions({ ...latest.data, ...restated<object>(events) }).map((mention) => {
    const namer = events.findLast((event) => mentionsOf(event).some(({ name }) => name === mention.name));
    return { mention, printedOn: (namer ?? latest).effectiveDate };
  });
}

function namedInTerms(named: readonly Named[], credit: CreditBook): NamedNow {
  let byObligor: Map<Obligor, Named[]> | undefined;
  const of = (obligor: Obligor) =>
    (byObligor ??= groupBy(named, ({ mention }) => credit.obligor(mention))).get(obligor) ?? [];
  return { distinct: named, all: (obligor) => (obligor ? of(obligor) : named) };
}

function namedInPortfolio(report: HoldingsReport, printedOn: IsoDate, credit: CreditBook): NamedNow {
  const { rows, distinct, issuers } = credit.roster(report, printedOn);
  const dated = (mention: Mention) => ({ mention, printedOn });
  const placesIn = (list: readonly (Mention | undefined)[]) =>
    groupBy(list.keys(), (at) => list[at] && credit.obligor(list[at]));
  let inRows: ReturnType<typeof placesIn> | undefined;
  let inHoldings: ReturnType<typeof placesIn> | undefined;
  let assets: number | undefined;

  function mentionsOfObligor(obligor: Obligor): (Mention | undefined)[] {
    inRows ??= placesIn(rows);
    inHoldings ??= issuers === rows ? inRows : placesIn(issuers);
    const [named, issued] = [inRows.get(obligor) ?? [], inHoldings.get(obligor) ?? []];
    if (named.length > issued.length) return named.map((at) => mentionsInReport(report)[at]);
    // For one that is only an issuer, its own holdings say all.
    assets ??= report.holdings.reduce((sum, holding) => sum + amountAtRisk(holding), 0) || 1;
    return issued.map((at) => report.holdings[at] && issuerOf(report.holdings[at], assets));
  }

  return {
    distinct: distinct.map(dated),
    all: (obligor) =>
      (obligor
        ? mentionsOfObligor(obligor).filter((one) => one !== undefined)
        : mentionsInReport(report)
      ).map(dated),
  };
}

/** Those that the latest event of each type names. */
export function namedNow(own: readonly RecordedEvent[], credit: CreditBook): NamedNow {
  const parts = [...groupBy(own, ({ type }) => type).values()].map((events) => {
    const latest = events.at(-1) as RecordedEvent;
    return latest.type === 'holdings.reported'
      ? namedInPortfolio(latest.data, latest.effectiveDate, credit)
      : namedInTerms(namedBy(events, latest), credit);
  });
  const joined = (lists: (readonly Named[])[]) => ([] as Named[]).concat(...lists);
  return {
    distinct: joined(parts.map(({ distinct }) => distinct)),
    all: (obligor) => joined(parts.map((part) => part.all(obligor))),
  };
}
