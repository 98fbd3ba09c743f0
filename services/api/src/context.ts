import type { ReadOptions } from '@notchwatch/readers';
import type { Runtime } from '@notchwatch/runtime';
import type { IngestionMode, Receipt } from '@notchwatch/store';
import type {
  FastifyBaseLogger,
  FastifyInstance,
  RawReplyDefaultExpression,
  RawRequestDefaultExpression,
  RawServerDefault,
} from 'fastify';
import type { ZodTypeProvider } from 'fastify-type-provider-zod';

export interface UploadedFile {
  readonly name: string;
  read(): Promise<Uint8Array>;
}

/** Whatever comes through the API has a sender, who is checked for any rating decisions in it. */
type SentBy = IngestionMode & Required<Pick<IngestionMode, 'sender'>>;

export interface ApiContext extends Pick<Runtime, 'database' | 'clock' | 'log'> {
  /** The ingestion service. Services do not import each other, so whoever starts the API passes it in. */
  readonly ingestion: {
    files(
      files: readonly UploadedFile[],
      options: Omit<ReadOptions, 'today'>,
      mode: SentBy,
    ): Promise<Receipt>;
    events(inputs: readonly unknown[], source: string, mode: SentBy): Promise<Receipt>;
  };
  /** For a command that has the data folder in hand, and calls the API with no socket: a token that is never stored. */
  readonly operator?: { readonly token: string; readonly name: string };
}

export type Api = FastifyInstance<
  RawServerDefault,
  RawRequestDefaultExpression,
  RawReplyDefaultExpression,
  FastifyBaseLogger,
  ZodTypeProvider
>;

export type Routes = (api: Api, context: ApiContext) => void | Promise<void>;
