import {
  isEvent,
  mentionsOf,
  traitsOf,
  type IsoDate,
  type Mention,
  type RecordedEvent,
} from '@notchwatch/events';
import type { MethodologyResult } from '../core/assessment.ts';
import { factsOf, type Inputs } from '../core/facts.ts';
import { trackParameters } from '../core/parameters.ts';
import { CreditBook, type RatingQuery, type Standing } from '../credit/credit-book.ts';
import { methodologyOf } from '../registry.ts';

/** The parties that a subject's facts name now. An earlier snapshot's are no longer its own. */
export function mentionsIn(own: readonly RecordedEvent[]): Mention[] {
  const latest = new Map(own.map((event) => [event.type, event]));
  return own.flatMap((event) =>
    traitsOf(event.type).snapshot && latest.get(event.type) !== event ? [] : mentionsOf(event),
  );
}

/** When the ratings in a report were really printed, for a report that has been given another's date or ratings. */
export interface PrintDates {
  printedOn(mention: Mention, stated: IsoDate): IsoDate;
  readonly sovereignsOn?: IsoDate;
}

class RedatedCredit extends CreditBook {
  readonly #dates: PrintDates;

  constructor({ own, shared }: Inputs, dates: PrintDates) {
    super(mentionsIn(own), shared);
    this.#dates = dates;
  }

  override standing(mention: Mention, query: RatingQuery): Standing {
    return super.standing(mention, { ...query, printedOn: this.#dates.printedOn(mention, query.printedOn) });
  }

  override sovereign(country: string, date: IsoDate): Standing {
    return super.sovereign(country, this.#dates.sovereignsOn ?? date);
  }
}

/** Runs the methodology so that an old printed rating does not supersede the changes announced since. */
export function runRedated(inputs: Inputs, dates: PrintDates): MethodologyResult {
  const methodology = methodologyOf(inputs.methodology);
  const { overrides } = inputs.shared.findLast(isEvent('parameters.adopted'))?.data ?? {};
  return methodology.assess(
    { ...factsOf(inputs), credit: new RedatedCredit(inputs, dates) },
    trackParameters(methodology.parameters, overrides).values,
  );
}

/** A run's cost grows with the parties named, so a search is allowed fewer runs of a large or simulated subject. */
export function runsAllowed({ methodology, own }: Inputs): number {
  if (methodologyOf(methodology).simulates) return 80;
  return Math.max(Math.floor(3_000_000 / Math.max(mentionsIn(own).length, 500)), 40);
}
