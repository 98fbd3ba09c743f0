import { describe, expect, it } from 'vitest';
import { baselSmeCorrelation } from './correlation.ts';
import { jointDefaultProbability, normalCdf, normalQuantile, quickCdf, quickIntensity } from './normal.ts';

describe('the normal distribution', () => {
  it.each([
    [0, 0.5],
    [1, 0.8413447460685429],
    [-2, 0.02275013194817921],
    [-3, 0.001349898031630095],
    [-5, 2.866515718791939e-7],
    [-8, 6.220960574271784e-16],
  ])('has Φ(%f) = %f', (x, expected) => {
    expect(normalCdf(x) / expected).toBeCloseTo(1, 11);
  });

  it('has a quantile and tables that agree with it', () => {
    for (let x = -6; x <= 4; x += 0.0137) {
      expect(normalQuantile(normalCdf(x))).toBeCloseTo(x, 7);
      expect(Math.abs(quickCdf(x) / normalCdf(x) - 1)).toBeLessThan(1e-4);
      expect(Math.abs(-Math.expm1(-quickIntensity(x)) / normalCdf(x) - 1)).toBeLessThan(1e-4);
    }
  });

  it("gives a joint default that matches independence and Sheppard's formula", () => {
    expect(jointDefaultProbability(0.1, 0.02, 0)).toBeCloseTo(0.002, 12);
    expect(jointDefaultProbability(0.5, 0.5, 0.5)).toBeCloseTo(1 / 3, 9);
    expect(jointDefaultProbability(1, 0.02, 0.5)).toBe(0.02);
  });
});

// Basel II's illustrative risk weights for a turnover of €5 million, an LGD of 45% and a maturity of 2.5 years.
it.each([
  [0.0003, 11.3],
  [0.0025, 39.01],
  [0.01, 72.4],
  [0.05, 112.27],
  [0.2, 188.42],
])("gives Basel II's SME risk weight at a PD of %f", (pd, riskWeight) => {
  const correlation = baselSmeCorrelation(pd);
  const stressed = normalCdf(
    (normalQuantile(pd) + Math.sqrt(correlation) * normalQuantile(0.999)) / Math.sqrt(1 - correlation),
  );
  const maturity = 1 / (1 - 1.5 * (0.11852 - 0.05478 * Math.log(pd)) ** 2);
  expect(Math.abs(1250 * 0.45 * (stressed - pd) * maturity - riskWeight)).toBeLessThan(0.011);
});
