import type { Running } from '@notchwatch/runtime';

/** Other systems write to these. Rating changes and gates have a group of their own, so they never wait behind reports. */
export const INBOUND = {
  urgent: ['rating-changes', 'fund-events'],
  bulk: ['holdings', 'deal-reports'],
} as const;

/** Each is `PREFIX.NAME` on the broker. */
export const KAFKA_TOPICS = [
  ...INBOUND.urgent,
  ...INBOUND.bulk,
  'stale-subjects',
  'assessments',
  'alerts',
  'rating-actions',
  'dead-letters',
] as const;
export type KafkaTopic = (typeof KAFKA_TOPICS)[number];

/** The topics that each consumer group reads. */
export const GROUPS = {
  'ingestion-urgent': INBOUND.urgent,
  'ingestion-bulk': INBOUND.bulk,
  rescoring: ['stale-subjects'],
  alerts: ['assessments'],
} as const satisfies Record<string, readonly KafkaTopic[]>;
export type Group = keyof typeof GROUPS;

export interface KafkaRecord {
  readonly key?: string;
  readonly value: Buffer;
  readonly headers?: Readonly<Record<string, string>>;
}

export interface Received extends KafkaRecord {
  readonly topic: KafkaTopic;
  /** TOPIC:PARTITION:OFFSET */
  readonly origin: string;
  readonly headers: Readonly<Record<string, string>>;
}

export type RecordHandler = (records: Received[]) => Promise<void>;

/** The broker refused our credentials, or we refused its certificate, so trying again is no use. */
export class KafkaLoginRefused extends Error {}

/** A record is over the broker's limit, and could not be split. */
export class RecordTooLarge extends Error {}

/** All that notchwatch asks of Kafka. Topics are created when first needed. */
export interface Kafka extends Running {
  /** Returns once every in-sync replica has them, in order for each key. One that is too large goes in parts. */
  send(topic: KafkaTopic, records: readonly KafkaRecord[]): Promise<void>;
  /**
   * Works a share of the group's partitions until stopped, through any outage. Offsets are committed only after
   * `handle` succeeds; until then it is given the same records again. One call has one partition's records, and
   * `partitionsAtOnce` calls, by default one, may be under way.
   */
  consume(group: Group, handle: RecordHandler, partitionsAtOnce?: number): Running;
  /** Reads what a topic holds now. The function that it returns deletes just those records. */
  browse(topic: KafkaTopic, handle: RecordHandler): Promise<() => Promise<void>>;
  /** The records that a topic holds, or with a group, those that it has yet to commit. */
  count(topic: KafkaTopic, group?: Group): Promise<number>;
  /** Throws unless a broker answers and the topics exist. */
  check(): Promise<void>;
  /** Allows what is under way a few seconds more and then fails it, so that a dead broker cannot hold up a shutdown. */
  windDown(): void;
}

export interface KafkaNames {
  readonly prefix: string;
  /** Ends the name of each group, so that two books never share out one stream between them. */
  readonly book?: string;
}
