import { UsageError } from '@notchwatch/runtime/errors';
import type { DependenceJson, WeakestJson } from '@notchwatch/workflow';
import type { Command } from 'commander';
import { z } from 'zod';
import { connect } from '../connection/connect.ts';
import { parsedBy, withStateOptions, type StateFlags } from '../options.ts';
import { dependenceText, weakestText } from '../print/analysis.ts';
import { show } from '../print/output.ts';

const between = (least: number, most: number) => {
  const message = `must be a whole number from ${least} to ${most}`;
  return parsedBy(z.coerce.number(message).int(message).min(least, message).max(most, message));
};

interface Flags extends StateFlags {
  readonly notches?: number;
  readonly target?: string;
  readonly months?: number;
}

export function weakestCommand(program: Command): void {
  withStateOptions(
    program
      .command('weakest')
      .description('Show what would break a subject, or which obligors the book depends on'),
  )
    .argument('[subject]')
    .option(
      '--notches <n>',
      'for the book: the downgrade that each obligor is given in turn (default: 3)',
      between(1, 20),
    )
    .option(
      '--target <rating>',
      'for a fund: the outcome that sales should restore (default: the one it drifted from)',
    )
    .option('--months <n>', 'for a fund: how many month-ends to project (default: 3)', between(0, 24))
    .action((subject: string | undefined, { notches, target, months, ...flags }: Flags) => {
      if (subject !== undefined && notches)
        throw new UsageError('--notches is for the whole book. For one subject every downgrade is searched.');
      if (subject === undefined && (target ?? months) !== undefined)
        throw new UsageError('--target and --months need a subject.');
      return connect(flags, async (connection) => {
        if (subject === undefined)
          return show(await connection.get<DependenceJson>('/weakest', { notches }), flags, dependenceText);
        const path = `/subjects/${encodeURIComponent(subject)}/weakest`;
        show(await connection.get<WeakestJson>(path, { target, months }), flags, weakestText);
      });
    });
}
