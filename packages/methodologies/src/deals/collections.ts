import { monthlyRate } from './amortisation.ts';

/** One scenario for the pool. Amounts are in any one unit, and rates are annual. */
export interface PoolScenario {
  readonly performing: number;
  readonly defaulted: number;
  readonly schedule: readonly number[];
  /** The share of the performing pool that defaults in all, and the part of that in each month. */
  readonly defaultRate: number;
  readonly timing: readonly number[];
  readonly yield: number;
  readonly prepaymentRate: number;
  readonly recoveryRate: number;
  readonly recoveryLagMonths: number;
  /** This share of each month's payments comes late. */
  readonly delinquencyRate: number;
  readonly delinquencyMonths: number;
}

/** By month. `opening` is the performing balance at its start. */
export type Collections = Readonly<
  Record<'opening' | 'interest' | 'principal' | 'defaults' | 'recoveries', Float64Array>
>;

/**
 * What the pool pays. The part that is to default pays interest until it does, and no principal, so the
 * scenario's defaults all happen however quickly the rest repays.
 */
export function collectionsOf(scenario: PoolScenario): Collections {
  const { schedule, timing, recoveryRate, recoveryLagMonths, delinquencyRate } = scenario;
  const late = delinquencyRate > 0 ? scenario.delinquencyMonths : 0;
  const term = Math.max(schedule.length, timing.length);
  const series = () => new Float64Array(term + Math.max(recoveryLagMonths, late) + 1);
  const flows = {
    opening: series(),
    interest: series(),
    principal: series(),
    defaults: series(),
    recoveries: series(),
  };
  const prepaid = monthlyRate(scenario.prepaymentRate);
  const doomed = scenario.performing * scenario.defaultRate;
  let [good, bad, unscheduled] = [scenario.performing - doomed, doomed, 1];

  flows.recoveries[recoveryLagMonths] = scenario.defaulted * recoveryRate;
  for (let month = 0; month < term; month++) {
    flows.opening[month] = good + bad;
    const defaults = doomed * (timing[month] ?? 0);
    bad = Math.max(bad - defaults, 0);
    const interest = ((good + bad) * scenario.yield) / 12;
    const due = schedule[month] ?? 0;
    const scheduled = month >= schedule.length - 1 || due >= unscheduled ? good : (good * due) / unscheduled;
    const principal = scheduled + (good - scheduled) * prepaid;
    good -= principal;
    unscheduled -= due;

    flows.defaults[month] = defaults;
    flows.recoveries[month + recoveryLagMonths]! += defaults * recoveryRate;
    flows.interest[month]! += interest * (1 - delinquencyRate);
    flows.interest[month + late]! += interest * delinquencyRate;
    flows.principal[month]! += principal * (1 - delinquencyRate);
    flows.principal[month + late]! += principal * delinquencyRate;
  }
  return flows;
}
