/** Basel II's asset correlation for an annual PD, with the full size adjustment for the smallest firms. */
export function baselSmeCorrelation(annualPd: number): number {
  const weight = Math.expm1(-50 * annualPd) / Math.expm1(-50);
  return 0.12 * weight + 0.24 * (1 - weight) - 0.04;
}
