import { FINANCIAL_FACTORS, OPERATING_FACTORS, STABILITY_GRADES } from '@notchwatch/events/reit-factors';
import type { SubjectDetail } from '../api/queries.ts';
import { sectionOf } from '../charts/section-charts.tsx';
import { choices, type Option } from '../ui/form.tsx';
import { label as wordsFor } from '../ui/words.ts';
import type { InputField } from './values.ts';

export interface InputForm {
  readonly title: string;
  readonly event: string;
  readonly note?: string;
  readonly fields?: readonly InputField[];
  /** Each a choice and the reason for it. */
  readonly judgements?: readonly (readonly [choice: InputField, reason: InputField])[];
  /** The event gives one reason for all that it changes. */
  readonly reasoned?: true;
  /** The event names its author. */
  readonly signed?: true;
}

type Details = Partial<InputField>;

export const field = (
  kind: InputField['kind'],
  path: string,
  label: string,
  details?: Details,
): InputField => ({
  kind,
  path: path.split('.'),
  label,
  ...details,
});

function judgement(choice: InputField): readonly [InputField, InputField] {
  const { path, label, restates, emptied } = choice;
  return [
    choice,
    { kind: 'text', path: [...path.slice(0, -1), 'reason'], label: `${label}: reason`, restates, emptied },
  ];
}

const PART: Details = { emptied: {} };
const SHARE: Details = { range: [0, 100] };
export const yesOrNo = (yes: string, no: string): Option[] => [
  ['true', yes],
  ['false', no],
];

const FUND: InputForm[] = [
  {
    title: 'The fund',
    event: 'fund.described',
    fields: [
      field('text', 'sponsor.name', 'Sponsor', { alone: true }),
      field('text', 'country', 'Country', { hint: 'Two letters, such as US.' }),
      field('text', 'regime', 'Regime', {
        options: [
          ['us', 'US Rule 2a-7'],
          ['eu-cnav', 'EU CNAV'],
          ['eu-lvnav', 'EU LVNAV'],
          ['eu-vnav', 'EU VNAV'],
          ['none', 'None'],
        ],
      }),
      field('percent', 'requiredWeeklyLiquidity', 'Weekly liquidity in its documents', SHARE),
      field('number', 'settlementDays', 'Settlement days', { range: [0, 10], hint: 'The n of T+n.' }),
      field('text', 'markToMarketReason', 'Reason to stress from the market NAV'),
    ],
  },
  {
    title: 'Investment policy',
    event: 'fund.described',
    note: 'A breach raises an alert.',
    fields: [
      field('text', 'policy.purchaseFloor', 'Lowest rating that it may buy', PART),
      field('text', 'policy.removalTrigger', 'Must sell below', PART),
      field('number', 'policy.maxWamDays', 'Longest WAM, in days', PART),
      field('number', 'policy.maxWalDays', 'Longest WAL, in days', PART),
      field('percent', 'policy.maxObligorShare', 'Most in one obligor', { ...PART, ...SHARE }),
      field('percent', 'policy.maxUnratedShare', 'Most unrated', { ...PART, ...SHARE }),
    ],
  },
];

const MONEY_FUND: InputForm[] = [
  {
    title: 'Other considerations',
    event: 'fund.described',
    judgements: ['manager', 'operatingEnvironment', 'operatingHistory', 'reporting'].map((name) =>
      judgement(
        field('text', `considerations.${name}.grade`, wordsFor(name), {
          ...PART,
          options: choices(['sound', 'weak']),
        }),
      ),
    ),
  },
  {
    title: 'Sub-factor scores',
    event: 'fund.described',
    note: 'A score given here replaces the measured one. 1 is the best.',
    judgements: Object.entries({
      wam: 'Weighted average maturity',
      top3Obligors: 'Top 3 obligors / AUM',
      liquidityToInvestors: 'Overnight liquidity / largest 3 investors',
      liquidityToAum: 'Overnight liquidity / AUM',
      adjustedNav: 'Adjusted NAV',
    }).map(([name, label]) =>
      judgement(
        field('number', `scoreAdjustments.${name}.score`, label, { ...PART, options: ['1', '2', '3', '4'] }),
      ),
    ),
  },
];

const ELIGIBILITY: InputForm = {
  title: 'Eligibility',
  event: 'fund.described',
  judgements: Object.entries({
    monetaryClaims: 'The assets are claims to principal and interest',
    capableManager: 'The manager is capable and its policy clear',
    stableUnderPolicy: 'The rating should stay stable under the policy',
    termMismatchCovered: "Any mismatch with the investors' term is provided for",
  }).map(([name, label]) =>
    judgement(
      field('flag', `eligibility.${name}.met`, label, { ...PART, options: yesOrNo('Met', 'Not met') }),
    ),
  ),
};

function reitForms({ assessment }: SubjectDetail): InputForm[] {
  const lines = (assessment && sectionOf(assessment, 'scorecard')?.rows) ?? [];
  const grade = (factor: string) => {
    const line = lines.find(({ id }) => id === factor);
    const hint = line?.proposed ? `Measured as ${line.proposed}` : undefined;
    return judgement(
      field('text', `grades.${factor}.grade`, String(line?.factor ?? wordsFor(factor)), {
        restates: 2,
        emptied: null,
        options: choices(STABILITY_GRADES),
        hint,
      }),
    );
  };
  const graded = {
    event: 'reit.graded',
    signed: true,
    note: 'A grade given here replaces the measured one.',
  } as const;
  return [
    { ...graded, title: 'Operating stability', judgements: OPERATING_FACTORS.map(grade) },
    { ...graded, title: 'Financial stability', judgements: FINANCIAL_FACTORS.map(grade) },
    {
      title: 'Discipline and adjustment',
      event: 'reit.graded',
      signed: true,
      judgements: [
        judgement(
          field('flag', 'financialDiscipline.strong', 'Financial discipline', {
            options: yesOrNo('Strong', 'Not strong'),
          }),
        ),
        judgement(
          field('number', 'adjustment.notches', 'Notches for what no factor captures', {
            emptied: null,
            range: [-6, 3],
            hint: 'Positive is up',
          }),
        ),
      ],
    },
    {
      title: 'Outlook',
      event: 'reit.outlook-revised',
      signed: true,
      reasoned: true,
      note: 'It drives the LTV projection.',
      fields: [
        field('percent', 'rentChange', 'Change in rents, at once', { range: [-100, 100] }),
        field('percent', 'rentGrowth', 'Growth in rents, a year', { range: [-50, 50] }),
        field('percent', 'valueChange', 'Further change in values', { range: [-99, 100] }),
        field('percent', 'interestRateChange', 'Added to interest rates', { range: [-5, 20] }),
      ],
    },
    {
      title: 'Limits and covenants',
      event: 'reit.described',
      fields: [
        field('percent', 'ltvCeiling', "The REIT's own LTV ceiling", { ...SHARE, emptied: null }),
        field('percent', 'portfolioPml', 'Portfolio PML', { ...SHARE, emptied: null }),
        field('percent', 'covenants.maxSubstantiveLtv', 'Covenant: highest substantive LTV', {
          ...PART,
          ...SHARE,
        }),
        field('percent', 'covenants.maxBookLtv', 'Covenant: highest book LTV', { ...PART, ...SHARE }),
        field('number', 'covenants.minInterestCover', 'Covenant: lowest interest cover', PART),
        field('percent', 'covenants.maxSecuredShare', 'Covenant: most secured debt', { ...PART, ...SHARE }),
      ],
    },
  ];
}

function dealForms({ assessment }: SubjectDetail, scale: readonly string[]): InputForm[] {
  const adjusted = { event: 'deal.adjusted', signed: true, reasoned: true } as const;
  const results = (assessment?.tranches ?? []).map(({ trancheId }): InputField => ({
    kind: 'text',
    path: ['quantitativeResults', trancheId],
    label: `Tranche ${trancheId}`,
    options: scale,
    ...PART,
  }));
  return [
    {
      ...adjusted,
      title: 'Base case',
      fields: [
        field('number', 'pdAdjustment', 'Multiplier on the source of the PDs', {
          hint: 'Part of the base case. 1 changes nothing.',
        }),
        field('number', 'defaultMultiplier', 'Multiplier on defaults still to come', {
          hint: 'A view on the economy. 1 changes nothing.',
        }),
        field('flag', 'rebase', 'Re-base on reported performance', { options: yesOrNo('Yes', 'No') }),
        field('percent', 'valueHaircut', 'Haircut on real estate values', { range: [0, 99] }),
      ],
    },
    {
      ...adjusted,
      title: 'Stress multiples',
      fields: [
        ...['region', 'industry', 'mainBank', 'refinance', 'other'].map((name) =>
          field('number', `stressAddOns.${name}`, `Add-on: ${wordsFor(name).toLowerCase()}`, {
            ...PART,
            range: [0, 10],
          }),
        ),
        field('number', 'diversificationCredit', 'Credit for diversification', { range: [0, 2] }),
      ],
    },
    {
      ...adjusted,
      title: 'Notching and caps',
      fields: [
        field('number', 'qualitativeNotches', 'Qualitative notches down', {
          range: [0, 20],
        }),
        field('text', 'marketRiskCap', 'Best rating that market risk allows', {
          emptied: null,
          options: [...scale, 'unratable'],
        }),
        field('text', 'countryCeiling', 'Country ceiling', { emptied: null, options: scale }),
        field('number', 'notchesAboveSovereign', 'Notches allowed above the sovereign', { range: [0, 20] }),
      ],
    },
    ...(results.length > 0
      ? [
          {
            ...adjusted,
            title: 'Results from another model',
            note: 'For a product whose model is in another publication.',
            fields: results,
          },
        ]
      : []),
  ];
}

/** The inputs of its kind of subject that a methodology never reads. */
const UNREAD: Readonly<Record<string, readonly string[]>> = {
  'jcr-fund': ['sponsor', 'regime', 'requiredWeeklyLiquidity', 'settlementDays', 'markToMarketReason'],
  'ri-sme-cdo': [
    'valueHaircut',
    'quantitativeResults',
    'marketRiskCap',
    'countryCeiling',
    'notchesAboveSovereign',
  ],
};

export function formsFor(subject: SubjectDetail, scale: readonly string[]): InputForm[] {
  if (subject.kind === 'reit') return reitForms(subject);
  const methodology = subject.methodology ?? '';
  const own = { 'moodys-mmf': MONEY_FUND, 'jcr-fund': [ELIGIBILITY] }[methodology] ?? [];
  return (subject.kind === 'deal' ? dealForms(subject, scale) : [...own, ...FUND])
    .map((form) => ({
      ...form,
      fields: form.fields?.filter(({ path: [name = ''] }) => !UNREAD[methodology]?.includes(name)),
    }))
    .filter(({ fields }) => fields?.length !== 0);
}
