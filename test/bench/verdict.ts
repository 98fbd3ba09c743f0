export type Target = { readonly value: number; readonly unit: string } & (
  { readonly most: number } | { readonly least: number }
);

/** A figure that is not a number meets no target. */
const isMet = (target: Target): boolean =>
  Number.isFinite(target.value) &&
  ('most' in target ? target.value <= target.most : target.value >= target.least);

function verdictOn(target: Target): string {
  const { value, unit } = target;
  const bound = 'most' in target ? `at most ${target.most}` : `at least ${target.least}`;
  return `${value.toFixed(unit === '×' || unit === ' KiB' ? 2 : 0)}${unit}, target ${bound}${unit}: ${isMet(target) ? 'met' : 'MISSED'}`;
}

/** Prints the figures of a run, and keeps count of its targets. */
export function openReport(print: (line: string) => void) {
  let benchmark = '';
  let met = 0;
  const faults: string[] = [];
  return {
    begin: (name: string): void => void (benchmark = name),
    /** One line: a figure, and whether it is within its target. */
    report: (measure: string, figures: string, target?: Target): void => {
      print(`  ${measure}: ${[figures, target && verdictOn(target)].filter(Boolean).join('; ')}`);
      if (target && isMet(target)) met++;
      else if (target) faults.push(`${benchmark}: ${measure}: ${verdictOn(target)}`);
    },
    /** A target that could not be measured has not been met. */
    skip: (measure: string, reason: string): void => {
      print(`  ${measure}: skipped, since ${reason}`);
      faults.push(`${benchmark}: ${measure}: NOT MEASURED, since ${reason}`);
    },
    /** Sums up, and gives the exit status. */
    finish: (check: boolean): number => {
      print(`\nTargets met: ${met} of ${met + faults.length}.`);
      for (const fault of faults) print(`  ${fault}`);
      return check && faults.length > 0 ? 1 : 0;
    },
  };
}
