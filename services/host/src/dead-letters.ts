import {
  clearDeadLetters,
  listDeadLetters,
  openKafka,
  type DeadLetter,
  type Kafka,
} from '@notchwatch/messaging';
import {
  awaited,
  BUSY_FACTOR,
  DEFAULT_PREFIX,
  keepWatch,
  openLog,
  together,
  UsageError,
  type Config,
} from '@notchwatch/runtime';

async function withKafka(
  config: Config,
  use: (kafka: Kafka) => Promise<DeadLetter[]>,
): Promise<DeadLetter[]> {
  const { kafka: settings, prefix = DEFAULT_PREFIX, logLevel, waiter } = config;
  if (!settings) throw new UsageError('Dead letters are kept in Kafka. Set KAFKA_BROKERS.');
  const kafka = await openKafka(settings, { prefix }, openLog(logLevel));
  const watch = waiter && keepWatch(waiter, 'Kafka', () => kafka.check());
  const parts = together(watch ? [kafka, watch] : [kafka]);
  return awaited(waiter, 'the dead letters', use(kafka), BUSY_FACTOR).finally(() => parts.stop());
}

export const deadLetters = (config: Config) => withKafka(config, listDeadLetters);

/** With no ids, all of them. */
export const settleDeadLetters = (config: Config, fate: 'replay' | 'discard', ids?: readonly string[]) =>
  withKafka(config, (kafka) => clearDeadLetters(kafka, fate, ids));
