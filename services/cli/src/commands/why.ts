import { field } from '@notchwatch/events';
import type { Command } from 'commander';
import { z } from 'zod';
import { showOne, stateCommand } from '../listing.ts';
import { parsedBy, type StateFlags, type Texts } from '../options.ts';
import { whyText } from '../print/analysis.ts';

const asPoint = parsedBy(
  z.union(
    [z.string().regex(/^\d{1,18}$/), field.isoDate],
    "must be a date, written YYYY-MM-DD, or an assessment's id",
  ),
);

type Flags = StateFlags & Texts<'from' | 'to' | 'metric'>;

export function whyCommand(program: Command): void {
  stateCommand(program, 'why', 'Split the change between two assessments into its causes')
    .argument('<subject>')
    .option('--from <date or id>', 'the earlier assessment (default: the last with another outcome)', asPoint)
    .option('--to <date or id>', 'the later assessment (default: the latest)', asPoint)
    .option('--metric <name>', 'the figure to rank the obligors on')
    .action((subject: string, { from, to, metric, ...flags }: Flags) =>
      showOne(flags, `/subjects/${encodeURIComponent(subject)}/why`, { from, to, metric }, whyText),
    );
}
