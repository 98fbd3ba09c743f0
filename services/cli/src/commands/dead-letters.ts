import type { DeadLetter } from '@notchwatch/messaging';
import { UsageError } from '@notchwatch/runtime/errors';
import type { Command } from 'commander';
import { loadHost } from '../connection/connect.ts';
import { patiently } from '../connection/patiently.ts';
import { counted, show } from '../print/output.ts';
import { tableOr } from '../print/table.ts';

interface Flags {
  readonly all?: boolean;
  readonly json?: boolean;
}

const lettersTable = tableOr<DeadLetter>('No dead letters.', [
  { heading: 'Id', cell: ({ id }) => id },
  { heading: 'Refused', cell: ({ refusedAt }) => refusedAt },
  { heading: 'Key', cell: ({ key }) => key?.slice(0, 40) },
  { heading: 'Reason', cell: ({ reason }) => reason },
]);

const FATES = [
  {
    fate: 'replay',
    done: 'Replayed',
    about: 'Send them back to their topics; any that are still bad return',
  },
  { fate: 'discard', done: 'Discarded', about: 'Delete them for good' },
] as const;

export function deadLettersCommand(program: Command): void {
  const parent = program
    .command('dead-letters')
    .description('List the Kafka messages that could not be stored')
    .option('--json', 'print JSON')
    .action(async (flags: Flags) =>
      show(await patiently({}, (await loadHost()).deadLetters), flags, lettersTable),
    );
  for (const { fate, done, about } of FATES) {
    parent
      .command(fate)
      .description(about)
      .argument('[ids...]', 'as listed')
      .option('--all', 'every one')
      .action(async (ids: string[], _: unknown, command: Command) => {
        const flags = command.optsWithGlobals<Flags>();
        if (ids.length > 0 === Boolean(flags.all)) throw new UsageError('Give either some ids or --all.');
        const { settleDeadLetters } = await loadHost();
        const cleared = await patiently({}, (config) =>
          settleDeadLetters(config, fate, flags.all ? undefined : ids),
        );
        show(cleared, flags, () => `${done} ${counted(cleared.length, 'dead letter')}.`);
      });
  }
}
