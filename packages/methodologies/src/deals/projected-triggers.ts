import { TOLERANCE } from './grades.ts';
import type { ProjectedPool } from './projected-pool.ts';
import { stricterRule, type PrincipalRule, type ProjectedTrigger, type Structure } from './structure.ts';
import { coverage } from './trigger-readings.ts';
import type { TriggerState } from './trigger-state.ts';

/** The deal on a payment date, before anything is paid. */
interface Position {
  readonly month: number;
  readonly pool: ProjectedPool;
  readonly classes: readonly { readonly owed: number; readonly coupon: number }[];
  readonly reserve: number;
  readonly saved: number;
}

/** The triggers within one run of the waterfall, and what they make of it. */
export class ProjectedTriggers {
  readonly states: TriggerState[];
  rule: PrincipalRule;
  revolves = true;
  /** Classes below this one get no interest. */
  lastPaidRank = Infinity;
  private readonly structure: Structure;
  private defaults = 0;
  private lifetimeDefaults: number | undefined;

  constructor(structure: Structure) {
    this.structure = structure;
    this.rule = structure.principal;
    this.states = structure.triggers.map(({ state }) => state.copy());
  }

  test(position: Position): void {
    if (this.states.length === 0) return;
    this.defaults += position.pool.flows.defaults[position.month]!;
    this.rule = this.structure.principal;
    this.lastPaidRank = Infinity;
    for (let index = 0; index < this.states.length; index++) {
      const [terms, state] = [this.structure.triggers[index]!, this.states[index]!];
      const limit = terms.limitIn(position.month);
      // A trigger that cannot be projected stays as the reports left it.
      const reading = Number.isNaN(limit) ? NaN : this.readingOf(terms, position);
      if (!Number.isNaN(reading)) state.test(reading, limit);
      const { switchesTo, divertsInterest, endsRevolving } = state.trigger;
      if (endsRevolving && state.everBreached) this.revolves = false;
      if (!state.breached) continue;
      this.rule = stricterRule(this.rule, switchesTo);
      if (divertsInterest && owedThrough(position, terms.rank) > TOLERANCE) {
        this.rule = 'fast-pay';
        this.lastPaidRank = Math.min(this.lastPaidRank, terms.rank);
      }
    }
  }

  /** Delinquency climbs with the defaults, so that a trigger earns no credit for a stress that has yet to show. */
  private delinquency({ scenario }: ProjectedPool): number {
    const { now, stressed } = scenario.delinquency;
    this.lifetimeDefaults ??= scenario.defaults.reduce((sum, amount) => sum + amount, 0);
    return now + (stressed - now) * Math.min(this.defaults / this.lifetimeDefaults || 0, 1);
  }

  private readingOf({ state: { trigger }, rank, reported }: ProjectedTrigger, position: Position): number {
    const { month, pool, classes } = position;
    const { flows } = pool;
    const { feeRate, priced, defaultsSoFar, originalBalance } = this.structure;
    const opening = flows.opening[month]!;
    const defaults = flows.defaults[month]!;
    const income = flows.interest[month]! - (opening * feeRate) / 12;
    if (opening <= TOLERANCE) return NaN;
    switch (trigger.metric) {
      case 'cumulative-default-rate':
        return (defaultsSoFar + this.defaults) / originalBalance;
      case 'default-rate':
        return (12 * defaults) / opening;
      case 'delinquency-rate':
        // The later buckets keep the proportion to all delinquency that the latest report shows.
        return (trigger.daysPastDue ?? 30) === 30
          ? this.delinquency(pool)
          : (reported * this.delinquency(pool)) / pool.scenario.delinquency.now;
      case 'excess-spread-rate': {
        const losses = defaults - flows.recoveries[month]!;
        return priced ? (12 * (income - interestThrough(position, classes.length) - losses)) / opening : NaN;
      }
      case 'overcollateralisation':
      case 'principal-coverage':
        return coverage(opening - defaults + position.saved, owedThrough(position, rank));
      case 'interest-coverage':
        return priced ? coverage(income, interestThrough(position, rank)) : NaN;
      case 'cash-reserve':
        return position.reserve;
      default:
        return NaN;
    }
  }
}

function owedThrough({ classes }: Position, rank: number): number {
  let owed = 0;
  for (let senior = 0; senior <= rank && senior < classes.length; senior++) owed += classes[senior]!.owed;
  return owed;
}

function interestThrough({ classes }: Position, rank: number): number {
  let interest = 0;
  for (let senior = 0; senior <= rank && senior < classes.length; senior++)
    interest += classes[senior]!.owed * classes[senior]!.coupon;
  return interest;
}
