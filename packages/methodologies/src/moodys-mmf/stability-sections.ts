import { compareText } from '@notchwatch/events';
import { moodysSymbol } from '@notchwatch/ratings';
import { sumOf } from '../core/arithmetic.ts';
import { columns, type Section } from '../core/assessment.ts';
import { listOf, percent } from '../core/format.ts';
import { shareOf } from '../funds/claims.ts';
import type { Fund } from '../funds/fund.ts';
import { heaviest, HOLDING_COLUMNS, holdingCells, MOST_ROWS } from '../funds/tables.ts';
import type { Measures } from './measures.ts';

export function maturitySection({ positions, value }: Measures): Section {
  return {
    id: 'wam',
    title: 'Holdings that add most to WAM',
    reference: 'Asset profile',
    columns: [
      ...HOLDING_COLUMNS,
      ...columns(['resetDays', 'To reset or maturity', 'days'], ['contribution', 'Adds', 'days']),
    ],
    rows: heaviest(
      positions,
      (position) => position.value * position.resetDays,
      (position, weight) => ({
        ...holdingCells(position),
        resetDays: position.resetDays,
        contribution: weight / value,
      }),
    ),
  };
}

export function obligorSection({ families }: Measures): Section {
  return {
    id: 'top-obligors',
    title: 'Largest obligors, by corporate family',
    reference: 'Asset profile',
    note: 'Government, agency and supranational paper at Aa2 or better is left out, as is repo on it of up to seven days.',
    columns: columns(
      ['family', 'Family'],
      ['members', 'Obligors'],
      ['amount', 'Amount', 'amount'],
      ['share', 'Of AUM', 'share'],
    ),
    rows: families.slice(0, MOST_ROWS).map(({ name, members, amount, share }) => ({
      family: name,
      members: listOf([...members].sort(), 3),
      amount,
      share,
    })),
  };
}

export function liquiditySections({ report }: Fund, { overnight, investors = [], aum }: Measures): Section[] {
  const amounts = columns(['amount', 'Amount', 'amount'], ['share', 'Of AUM', 'share']);
  const atMost = (threshold: number) =>
    sumOf(investors, ({ amount }) => amount) + (3 - investors.length) * threshold;
  return [
    {
      id: 'overnight-liquidity',
      title: 'Overnight liquidity',
      reference: 'Fund liquidity',
      columns: [...columns(['kind', 'Kind']), ...amounts],
      rows: [...overnight.byKind]
        .sort(([a, first], [b, second]) => second - first || compareText(a, b))
        .map(([kind, amount]) => ({ kind, amount, share: shareOf(amount, aum) })),
    },
    {
      id: 'liquid-holdings',
      title: 'Largest holdings in overnight liquidity',
      columns: [...HOLDING_COLUMNS, ...columns(['lifeDays', 'Life', 'days'], ['share', 'Of AUM', 'share'])],
      rows: heaviest(
        overnight.positions,
        ({ value }) => value,
        (position) => ({
          ...holdingCells(position),
          lifeDays: position.lifeDays,
          share: position.value / aum,
        }),
      ),
    },
    {
      id: 'investors',
      note:
        investors.length < 3 && report.investorThreshold
          ? `Only these reach the reporting threshold. With the others just under it, overnight liquidity would cover ${percent(overnight.amount / atMost(report.investorThreshold))} of the largest three.`
          : undefined,
      title: 'Largest investors',
      reference: 'Fund liquidity',
      columns: [...columns(['investor', 'Investor']), ...amounts],
      rows: investors.map(({ name, amount, affiliated }) => ({
        investor: affiliated ? `${name} (affiliated with the manager)` : name,
        amount,
        share: shareOf(amount, aum),
      })),
    },
  ];
}

export function stressSections({ profile }: Fund, { stress, weekly, positions, value }: Measures): Section[] {
  const held = `The fund holds ${weekly.estimated ? 'an estimated ' : ''}${percent(weekly.held)} in weekly liquidity`;
  const requirement =
    weekly.required === 0
      ? 'No weekly liquidity is required of the fund, so nothing is sold at par.'
      : `${held}, against a required ${percent(weekly.required)}.`;
  return [
    {
      id: 'adjusted-nav',
      title: 'Adjusted NAV',
      reference: 'Appendix B',
      note: profile.markToMarketReason
        ? `${requirement} Marked to market: ${profile.markToMarketReason}`
        : requirement,
      columns: columns(['step', 'Step'], ['value', 'Value', 'number']),
      rows: [
        { step: 'Starting NAV', value: stress.startingNav, unit: 'nav' },
        { step: 'Redeemed at par from weekly liquidity', value: stress.atPar, unit: 'share' },
        { step: 'Loss on the rest from the curve shift', value: stress.curveLoss, unit: 'nav' },
        { step: 'Loss on the rest from the spread shift', value: stress.spreadLoss, unit: 'nav' },
        {
          step: 'Stressed NAV of the rest',
          value: stress.startingNav - stress.curveLoss - stress.spreadLoss,
          unit: 'nav',
        },
        { step: 'Share of the rest redeemed', value: stress.sold, unit: 'share' },
        { step: 'Adjusted NAV', value: stress.adjustedNav, unit: 'nav' },
      ],
    },
    {
      id: 'stress-losses',
      title: 'Holdings that lose most under the stress',
      reference: 'Appendix B',
      columns: [
        ...HOLDING_COLUMNS,
        ...columns(
          ['rating', 'Reference point'],
          ['lifeDays', 'Life', 'days'],
          ['loss', 'Loss', 'amount'],
          ['share', 'Of the portfolio', 'share'],
        ),
      ],
      rows: heaviest(positions, stress.lossOn, (position, loss) => ({
        ...holdingCells(position),
        rating: moodysSymbol(position.grading.notch),
        lifeDays: position.lifeDays,
        loss,
        share: loss / value,
      })),
    },
  ];
}
