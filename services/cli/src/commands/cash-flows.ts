import { writeFile } from 'node:fs/promises';
import { extname } from 'node:path';
import {
  CASH_FLOW_SCENARIOS,
  formatCell,
  percent,
  type CashFlowMonth,
  type CashFlowProjection,
} from '@notchwatch/methodologies';
import { UsageError } from '@notchwatch/runtime/errors';
import type { CashFlowsJson } from '@notchwatch/workflow';
import { Option, type Command } from 'commander';
import { connect } from '../connection/connect.ts';
import { withQuery } from '../connection/connection.ts';
import { listCommand, printCsv, showOne, type ListFlags } from '../listing.ts';
import { choice, type Texts } from '../options.ts';
import { paragraphs, titled } from '../print/analysis.ts';
import { show, tell } from '../print/output.ts';
import { table, tableOr, type Column } from '../print/table.ts';

const nameOf = ({ scenario, rating }: CashFlowProjection): string =>
  rating ? `${scenario} (${rating} stresses)` : scenario;

const summary = tableOr<CashFlowProjection>('No tranche has such a projection.', [
  { heading: 'Tranche', cell: ({ trancheId }) => trancheId },
  { heading: 'Scenario', cell: nameOf },
  { heading: 'Defaults', cell: ({ defaultRate }) => percent(defaultRate, 2), right: true },
  { heading: 'Timing', cell: ({ defaultTiming }) => defaultTiming },
  { heading: 'Prepayments', cell: ({ prepaymentRate }) => percent(prepaymentRate), right: true },
  { heading: 'Rate move', cell: ({ rateShift }) => percent(rateShift, 2), right: true },
  { heading: 'Life, years', cell: ({ averageLifeYears }) => averageLifeYears?.toFixed(2), right: true },
  { heading: 'Repaid on', cell: ({ repaidOn }) => repaidOn },
  { heading: 'Unpaid', cell: ({ unpaid }) => formatCell(unpaid, 'amount'), right: true },
  { heading: 'In full and on time', cell: ({ paidInFull }) => (paidInFull ? 'yes' : 'no') },
]);

const amount = (heading: string, key: keyof CashFlowMonth): Column<CashFlowMonth> => ({
  heading,
  cell: (month) => formatCell(month[key], 'amount'),
  right: true,
});

const monthsText = (projection: CashFlowProjection): string =>
  titled(
    `Tranche ${projection.trancheId}, ${nameOf(projection)}`,
    table(projection.months, [
      { heading: 'Date', cell: ({ date }) => date },
      amount('Interest', 'interest'),
      amount('Principal', 'principal'),
      amount('Balance', 'closing'),
      amount('Arrears', 'interestArrears'),
      amount('Pool', 'poolBalance'),
      amount('Defaults', 'defaults'),
      { heading: 'Triggers breached', cell: ({ breached }) => breached },
    ]),
  );

const readable = ({ subjectId, asOf, notes, projections }: CashFlowsJson, monthly: boolean): string =>
  paragraphs(
    `${subjectId}: projected cash flows, as of ${asOf}`,
    summary(projections),
    ...(monthly ? projections.map(monthsText) : []),
    ...notes,
    !monthly && 'Add --tranche or --scenario to see each month, or --csv or --out for all the figures.',
  );

type Flags = ListFlags & Texts<'tranche' | 'scenario' | 'out'>;

async function cashFlows(subjectId: string, flags: Flags): Promise<void> {
  const { tranche: trancheId, scenario, out } = flags;
  const [path, query] = [`/subjects/${encodeURIComponent(subjectId)}/cash-flows`, { trancheId, scenario }];
  if (flags.csv) return connect(flags, (connection) => printCsv(connection, `${path}/export`, query));
  if (out === undefined)
    return showOne<CashFlowsJson>(flags, path, query, (flows) =>
      readable(flows, Boolean(trancheId ?? scenario)),
    );

  const format = extname(out).slice(1).toLowerCase();
  if (format !== 'csv' && format !== 'xlsx') throw new UsageError('--out must name a .csv or .xlsx file.');
  const file = withQuery(`${path}/export`, { ...query, format });
  await writeFile(out, await connect(flags, (connection) => connection.bytes(file)));
  if (flags.json) show({ subjectId, file: out }, flags, () => '');
  else tell(`Wrote ${out}.`);
}

export function cashFlowsCommand(program: Command): void {
  listCommand(
    program,
    'cash-flows',
    "Project each tranche's cash flows, in the base case and at its break-even",
  )
    .argument('<deal>', "the deal's id")
    .option('--tranche <id>', 'only this tranche')
    .addOption(
      choice('--scenario <name>', 'only this scenario; called exercises the clean-up call', [
        ...CASH_FLOW_SCENARIOS,
      ]),
    )
    .addOption(new Option('--out <file>', 'write a .csv or .xlsx file').conflicts('csv'))
    .action(cashFlows);
}
