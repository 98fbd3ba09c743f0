import type { Config, Runtime } from '@notchwatch/runtime';
import type { FollowingContext, IngestingContext } from '@notchwatch/workflow';
import type {
  FastifyBaseLogger,
  FastifyInstance,
  RawReplyDefaultExpression,
  RawRequestDefaultExpression,
  RawServerDefault,
} from 'fastify';
import type { ZodTypeProvider } from 'fastify-type-provider-zod';

export interface ApiContext extends IngestingContext, FollowingContext, Pick<Runtime, 'log'> {
  readonly access?: Pick<Config, 'oidc' | 'trustedProxies' | 'proxies'>;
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
