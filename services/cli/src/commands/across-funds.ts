import { formatCell, percent, type Unit } from '@notchwatch/methodologies';
import { UsageError } from '@notchwatch/runtime/errors';
import type {
  FundPeersJson,
  FundPeersRowJson,
  GroupDetailJson,
  GroupExposureJson,
} from '@notchwatch/workflow';
import type { Command } from 'commander';
import { listCommand, showList, showOne, type ListFlags } from '../listing.ts';
import { choice, type Texts } from '../options.ts';
import { paragraphs, titled } from '../print/analysis.ts';
import { counted } from '../print/output.ts';
import { table, tableOr, type Column } from '../print/table.ts';

type Size = Pick<GroupExposureJson, 'currency' | 'amount' | 'share' | 'repoAmount'>;

const figure = <Row>(heading: string, unit: Unit, value: (row: Row) => number | null): Column<Row> => ({
  heading,
  cell: (row) => formatCell(value(row), unit),
  right: true,
});

const SIZE: Column<Size>[] = [
  { heading: 'Currency', cell: ({ currency }) => currency },
  figure('Amount', 'amount', ({ amount }) => amount),
  figure('Of assets', 'share', ({ share }) => share),
  figure('Repo', 'amount', ({ repoAmount }) => repoAmount || null),
];

const exposureTable = tableOr<GroupExposureJson>('No fund has reported any such holdings.', [
  { heading: 'Name', cell: ({ name }) => name },
  ...SIZE.slice(0, 3),
  figure('A month before', 'share', ({ previousShare }) => previousShare),
  ...SIZE.slice(3),
  figure('Funds', 'number', ({ funds }) => funds),
  {
    heading: 'Most in one fund',
    cell: ({ largestShare, largestIn }) => `${percent(largestShare)} of ${largestIn}`,
  },
]);

const groupText = ({ name, date, history, members, holders }: GroupDetailJson): string =>
  paragraphs(
    `${name}, on the reports up to ${date}`,
    titled(
      'Over time',
      table(history, [
        { heading: 'Date', cell: (row) => row.date },
        ...SIZE,
        figure('Funds', 'number', ({ funds }) => funds),
      ]),
    ),
    members.length > 0 &&
      titled('Obligors', table(members, [{ heading: 'Name', cell: (row) => row.name }, ...SIZE])),
    holders.length > 0 &&
      titled(
        'Funds',
        table(holders, [
          { heading: 'Fund', cell: ({ subjectId }) => subjectId },
          { heading: 'As of', cell: ({ asOf }) => asOf },
          ...SIZE,
          { heading: 'Name', cell: (row) => row.name },
        ]),
      ),
  );

const withMedian = (
  heading: string,
  metric: 'wamDays' | 'overnightLiquidityShare' | 'weeklyLiquidityShare' | 'stabilityScore',
  format: (value: number) => string,
): Column<FundPeersRowJson> => ({
  heading,
  cell(row) {
    const [value, median] = [row[metric], row[`${metric}Median`]];
    return value === null ? null : `${format(value)} (${median === null ? '–' : format(median)})`;
  },
  right: true,
});

const fundsTable = tableOr<FundPeersRowJson>('No money fund has an outcome.', [
  { heading: 'Fund', cell: ({ subjectId }) => subjectId },
  { heading: 'Type', cell: ({ type, currency }) => [type, currency].filter(Boolean).join(' ') },
  figure('Peers', 'number', ({ peers }) => peers),
  { heading: 'Indicated', cell: ({ outcome }) => outcome },
  withMedian('WAM (median)', 'wamDays', (days) => days.toFixed(0)),
  withMedian('Overnight', 'overnightLiquidityShare', (share) => percent(share, 0)),
  withMedian('Weekly', 'weeklyLiquidityShare', (share) => percent(share, 0)),
  withMedian('Stability', 'stabilityScore', (score) => score.toFixed(2)),
  { heading: 'Name', cell: ({ name }) => name },
]);

function peersText({ subjectId, asOf, type, peers, measures }: FundPeersJson): string {
  const inUnit = (heading: string, key: 'value' | 'lowerQuartile' | 'median' | 'upperQuartile') => ({
    heading,
    cell: (measure: (typeof measures)[number]) => formatCell(measure[key], measure.unit),
    right: true,
  });
  return paragraphs(
    `${subjectId} as of ${asOf}, against ${counted(peers, `other ${type} fund`)}`,
    table(measures, [
      { heading: 'Measure', cell: ({ label }) => label },
      inUnit('Fund', 'value'),
      inUnit('Lower quartile', 'lowerQuartile'),
      inUnit('Median', 'median'),
      inUnit('Upper quartile', 'upperQuartile'),
      figure('Weaker than', 'share', ({ weakerThan }) => weakerThan),
    ]),
  );
}

function refuseCsv({ csv }: ListFlags): void {
  if (csv) throw new UsageError('--csv is for the whole list. For one entry, use --json.');
}

export function acrossFundsCommands(program: Command): void {
  listCommand(
    program,
    'exposure',
    "List the funds' exposure to each corporate family or country, or show one over time",
  )
    .argument('[name]', 'the family or country to show')
    .addOption(choice('--by <grouping>', 'what to add up by; family if not given', ['family', 'country']))
    .option('--as-of <date>', "on each fund's latest report up to this date")
    .option('--months <count>', 'how many month-ends to show of one family or country; 12 if not given')
    .action((name: string | undefined, flags: ListFlags & Texts<'by' | 'asOf' | 'months'>) => {
      const { by = 'family', asOf: date, months } = flags;
      if (name === undefined) return showList(flags, '/exposure', { by, date }, exposureTable);
      refuseCsv(flags);
      return showOne(flags, `/exposure/${by}/${encodeURIComponent(name)}`, { date, months }, groupText);
    });

  listCommand(
    program,
    'funds',
    "Compare each money fund's WAM, liquidity and stability score with its peers'",
  )
    .argument('[id]', 'the fund to show')
    .addOption(choice('--type <type>', 'only funds of this type', ['government', 'prime', 'municipal']))
    .action((id: string | undefined, flags: ListFlags & Texts<'type'>) => {
      if (id === undefined) return showList(flags, '/funds', { type: flags.type }, fundsTable);
      refuseCsv(flags);
      return showOne(flags, `/funds/${encodeURIComponent(id)}`, {}, peersText);
    });
}
