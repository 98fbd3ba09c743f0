import type { Naming } from '@notchwatch/events';
import type { DecisionReceipt, ObligorDecisionJson } from '@notchwatch/workflow';
import type { Command } from 'commander';
import { showAnswer, showList, subcommand } from '../listing.ts';
import type { StateFlags } from '../options.ts';
import { counted } from '../print/output.ts';
import { tableOr } from '../print/table.ts';

interface Flags extends StateFlags {
  readonly reason: string;
}

const VERBS = { merge: 'merged into', split: 'split from', 'not-same': 'is not', undo: 'undone' };
const namingText = ({ name, lei, obligorId, cik }: Naming): string =>
  (lei ?? obligorId ?? cik) ? `${name} (${lei ?? obligorId ?? cik})` : name;

export const decisionsTable = tableOr<ObligorDecisionJson>('No decisions.', [
  { heading: 'Id', cell: ({ id }) => id },
  { heading: 'Date', cell: ({ date }) => date },
  {
    heading: 'Decision',
    cell: ({ obligor, decision, others }) =>
      `${namingText(obligor)} ${VERBS[decision]} ${others.map(namingText).join('; ')}`,
  },
  { heading: 'Reason', cell: ({ reason }) => reason },
]);

const send = (flags: Flags, path: string, body: object) =>
  showAnswer<DecisionReceipt>(
    flags,
    ['POST', `/obligor-decisions/${path}`, { ...body, reason: flags.reason }],
    ({ decisionId, subjects }) =>
      `Recorded as ${decisionId}, and rescored ${counted(subjects.length, 'subject')}.`,
  );

export function addDecisionCommands(obligors: Command): void {
  const reason = ['--reason <text>', 'why, for the audit trail'] as const;
  for (const [name, names, description] of [
    ['merge', '<obligor> <into>', 'Make two obligors one; each is a name or a key'],
    ['split', '<obligor> <part>', 'Take a name or an identifier out of an obligor'],
    ['not-same', '<obligor> <other>', 'Keep two obligors from ever being proposed or joined'],
  ] as const) {
    subcommand<Flags, [string, string]>(
      obligors,
      `${name} ${names}`,
      description,
      ([obligor, other], flags) => send(flags, name, { obligor, other }),
    ).requiredOption(...reason);
  }
  subcommand<Flags>(
    obligors,
    'decisions',
    'List the mergers, splits and "not the same" that stand',
    (_, flags) => showList(flags, '/obligor-decisions', {}, decisionsTable),
  );
  subcommand<Flags>(obligors, 'undo <id>', 'Undo one of those decisions', ([id], flags) =>
    send(flags, `${encodeURIComponent(id)}/undo`, {}),
  ).requiredOption(...reason);
}
