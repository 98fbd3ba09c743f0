import type { MethodologyResult } from './assessment.ts';
import type { Facts } from './facts.ts';
import type { Overrides, ParameterSet, ParameterValues } from './parameters.ts';

export interface Methodology<Set extends ParameterSet = ParameterSet> {
  readonly id: string;
  /** Raise it whenever the same facts could give another result: every subject is then rescored. */
  readonly version: string;
  /** The publication, as an analyst would cite it. */
  readonly title: string;
  readonly subjectKind: 'fund' | 'deal' | 'reit';
  /** The rating symbols, best first. */
  readonly scale: readonly string[];
  /** For the subjects whose assessment has a `shortTermOutcome`, which may be rated on this scale instead. */
  readonly shortTermScale?: readonly string[];
  readonly reportEveryMonths: number;
  /** Slow enough to belong in a worker thread. */
  readonly simulates?: true;
  readonly parameters: Set;
  /** Overrides that take what is unrated at its best, for a methodology whose result has no `bestCaseOutcome`. */
  readonly bestCase?: Overrides;
  /** Pure: the same facts and parameters always give the same result. */
  assess(facts: Facts, parameters: ParameterValues<Set>): MethodologyResult;
}
