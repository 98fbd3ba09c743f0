import { receiptSchema, type Receipt } from '@notchwatch/workflow';
import type { FastifyReply } from 'fastify';
import type { Api } from './context.ts';

export const RECEIPTS = { 200: receiptSchema, 422: receiptSchema };

export const sendReceipt = (reply: FastifyReply, receipt: Receipt) =>
  reply.code(receipt.accepted ? 200 : 422).send(receipt);

/** A file is read by its content, whatever type it is sent as. */
export function takeBodiesAsBytes(api: Api): void {
  api.removeAllContentTypeParsers();
  api.addContentTypeParser('*', { parseAs: 'buffer' }, (_, body, done) => done(null, body));
}
