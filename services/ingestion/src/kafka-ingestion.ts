import { describeProblem, problemsOf, type Problem } from '@notchwatch/events';
import { isPart, partSchema, sendDeadLetter, type Kafka, type Received } from '@notchwatch/messaging';
import { readOptionsSchema } from '@notchwatch/readers';
import { chore, together, type ChannelRole, type Running, type Runtime } from '@notchwatch/runtime';
import type { Ingestion } from '@notchwatch/workflow';
import type { z } from 'zod';
import { openParts, type Refuse } from './kafka-parts.ts';

type Options = z.infer<typeof readOptionsSchema>;

const EXPIRY_MS = 600_000;
const PROBLEMS_QUOTED = 10;
/** PostgreSQL's classes for a value that it will not take, or that is over one of its limits. */
const DATA_FAULT = /^(22|54)[0-9A-Z]{3}$/;

/** Whether the message is to blame, so that it would fail again however long we waited. */
const isPoison = (error: unknown): error is Error =>
  error instanceof TypeError ||
  error instanceof RangeError ||
  (error instanceof Error && 'code' in error && DATA_FAULT.test(String(error.code)));

function reasonOf(problems: readonly Problem[]): string {
  const rest = problems.length - PROBLEMS_QUOTED;
  const quoted = problems.slice(0, PROBLEMS_QUOTED).map(describeProblem);
  return [...quoted, ...(rest > 0 ? [`and ${rest} more`] : [])].join('; ');
}

const headerFault = (error: z.ZodError): string =>
  problemsOf(error)
    .map(({ column, message }) => `header ${column}: ${message}`)
    .join('; ');

/** Stores what other systems send over Kafka. A message is a file in any format that an upload may have. */
export function startKafkaIngestion(
  runtime: Runtime,
  kafka: Kafka,
  ingestion: Ingestion,
  role: ChannelRole = 'ingest',
): Running {
  // Whoever can write to a topic has this role. A rating is a person's decision, and comes through the API.
  const sender = { name: 'Kafka', role, channel: true } as const;
  const log = runtime.log.child({ service: 'ingestion' });
  const refuse: Refuse = async (record, reason) => {
    await sendDeadLetter(kafka, record, reason, runtime.clock());
    log.warn({ origin: record.origin }, `A message went to the dead letters: ${reason}`);
  };
  const parts = openParts(runtime.database, refuse);

  /** All in one transaction, from which each bad message is left out. */
  async function store(records: readonly Received[], options: Options): Promise<void> {
    const [first] = records;
    if (!first) return;
    const sources = records.map(({ origin, value }) => ({ name: origin, read: async () => value }));
    let receipt;
    try {
      receipt = await ingestion.files(sources, options, { skipRefused: true, sender });
    } catch (error) {
      if (!isPoison(error)) throw error;
      if (records.length === 1) return refuse(first, `it cannot be stored: ${error.message}`);
      const half = Math.ceil(records.length / 2);
      await store(records.slice(0, half), options);
      return store(records.slice(half), options);
    }
    log.info({ traceId: receipt.traceId, from: first.origin, messages: records.length }, 'Consumed');

    const errors = new Map<string, Problem[]>();
    for (const { file, problems } of receipt.files) {
      // Nobody reads this receipt, and no alert will tell of these facts.
      for (const { message } of problems.filter(({ code }) => code === 'archived-subject'))
        log.warn({ traceId: receipt.traceId, origin: file }, message);
      // A file in an archive, or a sheet, is named after its message and then itself.
      const [, origin = '', inner] = /^([^:]+:\d+:\d+)\/?(.*)$/s.exec(file) ?? [];
      const found = problems
        .filter(({ severity }) => severity === 'error')
        .map((problem) => ({ ...problem, file: inner }));
      if (found.length > 0) errors.set(origin, [...(errors.get(origin) ?? []), ...found]);
    }
    for (const record of records) {
      const problems = errors.get(record.origin);
      if (problems) await refuse(record, reasonOf(problems));
    }
  }

  async function handle(records: readonly Received[]): Promise<void> {
    // Neighbours with the same read options are stored together, in their order.
    let run: { records: Received[]; options: Options } = { records: [], options: {} };
    async function begin(options: Options): Promise<void> {
      await store(run.records, run.options);
      run = { records: [], options };
    }
    for (const record of records) {
      const options = readOptionsSchema.safeParse(record.headers);
      const part = isPart(record) ? partSchema.safeParse(record.headers) : undefined;
      if (options.error) await refuse(record, headerFault(options.error));
      else if (part?.error) await refuse(record, headerFault(part.error));
      else if (part) {
        await begin({});
        await parts.add(record, part.data, (whole) => store([whole], options.data));
      } else {
        if (JSON.stringify(options.data) !== JSON.stringify(run.options)) await begin(options.data);
        run.records.push(record);
      }
    }
    await begin({});
  }

  const expiring = chore('Expiring the parts of messages', EXPIRY_MS, log, () => parts.expire(), {
    housekeeping: true,
  });
  const members = [kafka.consume('ingestion-urgent', handle), kafka.consume('ingestion-bulk', handle)];
  return together([
    expiring,
    { stop: () => Promise.all(members.map((member) => member.stop())).then(() => {}) },
  ]);
}
