import type { Collections } from './collections.ts';

/** What the pool pays in one scenario, before any purchases. */
export interface PoolFlows extends Collections {
  /** What each unit of new loans pays, from the month after it is bought. */
  readonly newLoans?: Collections;
  /** The delinquency rate today, and once the scenario's defaults have all come. */
  readonly delinquency: { readonly now: number; readonly stressed: number };
}

const SERIES = ['opening', 'interest', 'principal', 'defaults', 'recoveries'] as const;

const lastOpen = ({ opening }: Collections): number => {
  let month = opening.length - 1;
  while (month >= 0 && opening[month]! <= 0) month--;
  return month;
};

/** The pool within one run of the waterfall, which a revolving deal adds to. */
export class ProjectedPool {
  readonly flows: Collections;
  readonly scenario: PoolFlows;
  /** The last month with any cash, and the last that starts with loans. */
  lastMonth: number;
  lastOpenMonth: number;

  constructor(scenario: PoolFlows, revolvingMonths: number) {
    const { newLoans, opening } = scenario;
    this.scenario = this.flows = scenario;
    this.lastMonth = opening.length - 1;
    this.lastOpenMonth = lastOpen(scenario);
    if (!newLoans || revolvingMonths === 0) return;
    const lengthened = (name: keyof Collections) => {
      const series = new Float64Array(Math.max(opening.length, revolvingMonths + newLoans.opening.length));
      series.set(scenario[name]);
      return series;
    };
    this.flows = {
      opening: lengthened('opening'),
      interest: lengthened('interest'),
      principal: lengthened('principal'),
      defaults: lengthened('defaults'),
      recoveries: lengthened('recoveries'),
    };
  }

  buy(month: number, amount: number): void {
    const { newLoans } = this.scenario;
    if (!newLoans || amount <= 0) return;
    for (const name of SERIES) {
      const [series, ofOne] = [this.flows[name], newLoans[name]];
      for (let age = 0; age < ofOne.length; age++) series[month + 1 + age]! += amount * ofOne[age]!;
    }
    this.lastMonth = Math.max(this.lastMonth, month + newLoans.opening.length);
    this.lastOpenMonth = Math.max(this.lastOpenMonth, month + 1 + lastOpen(newLoans));
  }
}
