import type { DeadLetter, Kafka } from '@notchwatch/messaging';
import type { Command } from 'commander';
import { DEFAULT_PREFIX, loadConfig } from '../config.ts';
import { UsageError } from '../failure.ts';
import { counted, show } from '../print/output.ts';
import { table } from '../print/table.ts';

type Messaging = typeof import('@notchwatch/messaging');

interface Flags {
  readonly all?: boolean;
  readonly json?: boolean;
}

async function withKafka(
  use: (messaging: Messaging, kafka: Kafka) => Promise<DeadLetter[]>,
): Promise<DeadLetter[]> {
  const { kafka: settings, prefix = DEFAULT_PREFIX, logLevel } = loadConfig({});
  if (!settings) throw new UsageError('Dead letters are kept in Kafka. Set KAFKA_BROKERS.');
  const [messaging, { openLog }] = await Promise.all([import('@notchwatch/messaging'), import('../log.ts')]);
  const kafka = await messaging.openKafka(settings, { prefix }, openLog(logLevel));
  return use(messaging, kafka).finally(() => kafka.stop());
}

function lettersTable(letters: readonly DeadLetter[]): string {
  if (letters.length === 0) return 'No dead letters.';
  return table(letters, [
    { heading: 'Id', cell: ({ id }) => id },
    { heading: 'Refused', cell: ({ refusedAt }) => refusedAt },
    { heading: 'Key', cell: ({ key }) => key?.slice(0, 40) },
    { heading: 'Reason', cell: ({ reason }) => reason },
  ]);
}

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
      show(await withKafka(({ listDeadLetters }, kafka) => listDeadLetters(kafka)), flags, lettersTable),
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
        const cleared = await withKafka(({ clearDeadLetters }, kafka) =>
          clearDeadLetters(kafka, fate, flags.all ? undefined : ids),
        );
        show(cleared, flags, () => `${done} ${counted(cleared.length, 'dead letter')}.`);
      });
  }
}
