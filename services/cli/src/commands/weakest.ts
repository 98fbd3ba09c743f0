import { wholeNumber } from '@notchwatch/runtime/config';
import { UsageError } from '@notchwatch/runtime/errors';
import type { Command } from 'commander';
import { showOne, stateCommand } from '../listing.ts';
import { parsedBy, type StateFlags } from '../options.ts';
import { dependenceText, weakestText } from '../print/analysis.ts';

interface Flags extends StateFlags {
  readonly notches?: number;
  readonly target?: string;
  readonly months?: number;
}

export function weakestCommand(program: Command): void {
  stateCommand(program, 'weakest', 'Show what would break a subject, or which obligors the book depends on')
    .argument('[subject]')
    .option(
      '--notches <n>',
      'for the book: the downgrade that each obligor is given in turn (default: 3)',
      parsedBy(wholeNumber(1, 20)),
    )
    .option(
      '--target <rating>',
      'for a fund: the outcome that sales should restore (default: the one it drifted from)',
    )
    .option(
      '--months <n>',
      'for a fund: how many month-ends to project (default: 3)',
      parsedBy(wholeNumber(0, 24)),
    )
    .action((subject: string | undefined, { notches, target, months, ...flags }: Flags) => {
      if (subject !== undefined && notches)
        throw new UsageError('--notches is for the whole book. For one subject every downgrade is searched.');
      if (subject === undefined && (target ?? months) !== undefined)
        throw new UsageError('--target and --months need a subject.');
      if (subject === undefined) return showOne(flags, '/weakest', { notches }, dependenceText);
      return showOne(
        flags,
        `/subjects/${encodeURIComponent(subject)}/weakest`,
        { target, months },
        weakestText,
      );
    });
}
