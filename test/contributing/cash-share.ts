import { sumOf, unscored, type Methodology } from '@notchwatch/methodologies';
import { z } from 'zod';
import { assumed } from '../../packages/methodologies/src/core/parameters.ts';

const PARAMETERS = { floor: assumed(z.number().min(0).max(1), 0.1, 'The least share of cash for a pass.') };

export const cashShare: Methodology<typeof PARAMETERS> = {
  id: 'cash-share',
  version: '1',
  title: 'An example, and no agency’s',
  subjectKind: 'fund',
  scale: ['Pass', 'Fail'],
  reportEveryMonths: 1,
  parameters: PARAMETERS,
  assess(facts, { floor }) {
    const report = facts.latest('holdings.reported');
    const holdings = report?.data.holdings ?? [];
    const whole = sumOf(holdings, ({ marketValue }) => marketValue);
    if (!report || whole <= 0) return unscored('insufficient-data', null, ['No assets are reported.']);

    const share = sumOf(holdings, (held) => (held.instrumentType === 'cash' ? held.marketValue : 0)) / whole;
    return {
      status: 'scored',
      asOf: report.effectiveDate,
      outcome: share >= floor ? 'Pass' : 'Fail',
      metrics: { cashShare: share },
      headroom: [],
      exposures: [],
      explanation: { summary: `Cash is ${share} of the assets, against a floor of ${floor}.`, sections: [] },
      warnings: [],
    };
  },
};
