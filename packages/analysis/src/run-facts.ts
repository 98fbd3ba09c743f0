import { isEvent, type HoldingsReport, type IsoDate, type Mention } from '@notchwatch/events';
import {
  CreditBook,
  drawUpRoster,
  factsWith,
  mentionsIn,
  methodologyOf,
  trackParameters,
  type Inputs,
  type MethodologyResult,
  type PrintHistory,
  type RatingQuery,
  type RatingsInForce,
  type Roster,
} from '@notchwatch/methodologies';

/** When the ratings in a report were really printed, for a report that has been given another's date or ratings. */
export interface PrintDates {
  printedOn(mention: Mention, stated: IsoDate): IsoDate;
  readonly sovereignsOn?: IsoDate;
  /** The deadline up to which learned ratings have aged, if not that of the inputs. */
  readonly agedOn?: IsoDate;
  readonly prints: PrintHistory;
}

class RedatedCredit extends CreditBook {
  readonly #dates: PrintDates;

  constructor({ own, shared, reached }: Inputs, dates: PrintDates) {
    super(mentionsIn(own), shared, undefined, dates.prints, dates.agedOn ?? reached);
    this.#dates = dates;
  }

  override ratings(mention: Mention, query: RatingQuery): RatingsInForce {
    return super.ratings(mention, { ...query, printedOn: this.#dates.printedOn(mention, query.printedOn) });
  }

  protected override standIns(report: HoldingsReport, date: IsoDate): Roster {
    return drawUpRoster(report, (party) => this.#dates.printedOn(party, date), this.#dates.prints);
  }

  override sovereign(country: string, date: IsoDate): RatingsInForce {
    return super.sovereign(country, this.#dates.sovereignsOn ?? date);
  }
}

/** Runs the methodology so that an old printed rating does not supersede the changes announced since. */
export function runRedated(inputs: Inputs, dates: PrintDates): MethodologyResult {
  const methodology = methodologyOf(inputs.methodology);
  const { overrides } = inputs.shared.findLast(isEvent('parameters.adopted'))?.data ?? {};
  return methodology.assess(
    factsWith(inputs, new RedatedCredit(inputs, dates)),
    trackParameters(methodology.parameters, overrides).values,
  );
}

/** A run's cost grows with the parties named, so a search is allowed fewer runs of a large or simulated subject. */
export function runsAllowed({ methodology, own }: Inputs): number {
  if (methodologyOf(methodology).simulates) return 80;
  return Math.max(Math.floor(3_000_000 / Math.max(mentionsIn(own).length, 500)), 40);
}
