import { compareText } from '@notchwatch/events';
import { moodysSymbol } from '@notchwatch/ratings';
import type { Section } from '../core/assessment.ts';
import { formatCell, listOf, percent } from '../core/format.ts';
import { shareOf } from '../funds/claims.ts';
import type { Fund } from '../funds/fund.ts';
import {
  columns,
  heaviest,
  HOLDING_COLUMNS,
  holdingCells,
  maturityLadder,
  MOST_ROWS,
  sourceOf,
  unratedSection,
  type Rungs,
} from '../funds/tables.ts';
import { expectedLoss } from './credit-matrix.ts';
import { isUnrated } from './data-warnings.ts';
import type { Measures } from './measures.ts';
import { SUB_FACTORS, type Parameters, type SubFactor } from './parameters.ts';
import { creditColumn, EXHIBIT_5, stabilityRow, subFactorScore, TRAITS } from './scorecard.ts';

const RUNGS: Rungs = [
  [1, 'Up to 1 day'],
  [7, '2 to 7 days'],
  [30, '8 to 30 days'],
  [60, '31 to 60 days'],
  [90, '61 to 90 days'],
  [180, '91 to 180 days'],
  [397, '181 to 397 days'],
  [Infinity, 'Over 397 days'],
];

function bandOf(subFactor: SubFactor, score: number, { edges }: Parameters): string {
  const { unit, higherIsBetter } = TRAITS[subFactor];
  const [from, to] = [score - 2, score - 1]
    .map((at) => edges[subFactor][at])
    .map((edge) => edge && formatCell(edge, unit));
  if (!from) return `${higherIsBetter ? '>' : '<'} ${to}`;
  if (!to) return `${higherIsBetter ? '≤' : '≥'} ${from}`;
  return higherIsBetter ? `${to} to ${from}` : `${from} to ${to}`;
}

function scorecardSection({ profile }: Fund, { scorecard }: Measures, parameters: Parameters): Section {
  const notes: string[] = [];
  const subFactors = SUB_FACTORS.map((key) => {
    const { factor, label, unit } = TRAITS[key];
    const value = scorecard.values[key];
    const measured = subFactorScore(key, value, parameters);
    const adjustment = profile.scoreAdjustments?.[key];
    if (adjustment)
      notes.push(`${label}: the analyst changed ${measured} to ${adjustment.score}. ${adjustment.reason}`);
    const band = value === null ? 'Not reported' : bandOf(key, measured, parameters);
    return {
      factor,
      subFactor: label,
      weight: parameters.weights[key],
      value,
      unit,
      band,
      score: scorecard.scores[key],
    };
  });
  const total = (factor: string, score: string | number, weight: number | null = null) => ({
    factor,
    subFactor: null,
    weight,
    value: null,
    band: null,
    score,
  });
  return {
    id: 'scorecard',
    title: 'Scorecard',
    reference: 'Exhibits 4 and 5',
    note: notes.join(' ') || undefined,
    columns: columns(
      ['factor', 'Factor'],
      ['subFactor', 'Sub-factor'],
      ['weight', 'Weight', 'share'],
      ['value', 'Measure', 'number'],
      ['band', 'Band'],
      ['score', 'Score'],
    ),
    rows: [
      total('Portfolio credit profile', moodysSymbol(scorecard.profile)),
      ...subFactors,
      total('Portfolio stability profile', scorecard.stability, 1),
      total('Scorecard-indicated outcome', scorecard.outcome),
    ],
  };
}

function outcomeSection({ scorecard }: Measures): Section {
  const categories = ['Aaa', 'Aa', 'A', 'Baa', 'Ba and below'];
  const bands = ['1.00 to under 1.75', '1.75 to under 2.51', '2.51 to under 3.51', '3.51 to 4.00'];
  const [row, column] = [stabilityRow(scorecard.stability), creditColumn(scorecard.profile)];
  return {
    id: 'outcome',
    title: 'Combining the two factors',
    reference: 'Exhibit 5',
    note: "The fund's cell is in brackets.",
    columns: columns(
      ['stability', 'Stability score'],
      ...categories.map((label, at) => [`credit${at}`, label] as const),
    ),
    rows: EXHIBIT_5.map((outcomes, down) => ({
      stability: bands[down] ?? null,
      ...Object.fromEntries(
        outcomes.map((outcome, at) => [
          `credit${at}`,
          down === row && at === column ? `[${outcome}]` : outcome,
        ]),
      ),
    })),
  };
}

function creditSection({ positions, curves, credit }: Measures): Section {
  return {
    id: 'credit-matrix',
    title: 'Holdings that add most to expected loss',
    reference: 'Factor 1, Exhibit 6',
    note: `An expected loss of ${formatCell(credit.loss, 'share')} of par maps to ${moodysSymbol(credit.notch)}.`,
    columns: [
      ...HOLDING_COLUMNS,
      ...columns(
        ['rating', 'Reference point'],
        ['source', 'From'],
        ['lifeDays', 'Life', 'days'],
        ['contribution', 'Share of loss', 'share'],
      ),
    ],
    rows: heaviest(
      positions,
      ({ par, grading, lifeDays }) => par * expectedLoss(curves, grading.notch, lifeDays),
      (position, loss) => ({
        ...holdingCells(position),
        amount: position.par,
        rating: moodysSymbol(position.grading.notch),
        source: sourceOf(position),
        lifeDays: position.lifeDays,
        contribution: loss / credit.par / credit.loss,
      }),
    ),
  };
}

function maturitySection({ positions, value }: Measures): Section {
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

function obligorSection({ families }: Measures): Section {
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

function liquiditySections({ overnight, investors = [], aum }: Measures): Section[] {
  const amounts = columns(['amount', 'Amount', 'amount'], ['share', 'Of AUM', 'share']);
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

function stressSections({ profile }: Fund, { stress, weekly, positions, value }: Measures): Section[] {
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

export function sectionsOf(fund: Fund, measures: Measures, parameters: Parameters): Section[] {
  const { positions, value } = measures;
  return [
    scorecardSection(fund, measures, parameters),
    outcomeSection(measures),
    creditSection(measures),
    ...unratedSection(
      positions.filter(isUnrated),
      value,
      `They count as ${parameters.unratedAs}, or as their sovereign if lower.`,
    ),
    maturitySection(measures),
    maturityLadder(
      positions.filter((position) => position.value > 0),
      RUNGS,
      ({ lifeDays, undated }) => (undated ? undefined : lifeDays),
      (position) => position.value,
    ),
    obligorSection(measures),
    ...liquiditySections(measures),
    ...stressSections(fund, measures),
  ].filter(({ rows }) => rows.length > 0);
}
