import { randomUUID } from 'node:crypto';
import {
  byEffect,
  field,
  nameKey,
  naming,
  obligorKeys,
  readName,
  type Naming,
  type ObligorDecision,
} from '@notchwatch/events';
import { decisionsNotUndone, type ObligorOnRecord } from '@notchwatch/methodologies';
import { CodedError, found, todayOn } from '@notchwatch/runtime';
import * as store from '@notchwatch/store';
import { z } from 'zod';
import type { Context } from '../context.ts';
import type { paging } from '../fields.ts';
import type { IngestingContext, Sender } from '../loads/ingestion.ts';
import { receiptSchema } from '../loads/receipt.ts';
import { findObligors, isObligorKey, type ObligorDecisionJson } from './obligors.ts';

const wanted = z.union([field.text(600), naming]).describe('a name, a key, or a name with identifiers');
type Wanted = z.infer<typeof wanted>;

export const obligorPair = z.strictObject({ obligor: wanted, other: wanted, reason: field.note });
type Pair = z.infer<typeof obligorPair>;

export const decisionReceipt = receiptSchema.extend({ decisionId: z.string() });
export type DecisionReceipt = z.infer<typeof decisionReceipt>;

interface Side {
  readonly naming: Naming;
  readonly obligor: ObligorOnRecord;
}

/** A slip of the hand must not become a ruling, so the obligor must be on record, and be the only one that is meant. */
async function sideOf(sql: store.Sql, given: Wanted): Promise<Side> {
  const asked = typeof given === 'string' && !isObligorKey(given) ? { name: given } : given;
  const label = typeof given === 'string' ? given : given.name;
  const all = await findObligors(sql, asked);
  const obligor = found(all[0], `obligor ${label}`);
  if (all.length > 1) {
    const choices = all.map(({ name, key }) => `${name} (${key})`).join(', ');
    throw new CodedError('value-refused', `${label} could be any of ${choices}. Give the key of one.`);
  }
  if (typeof asked !== 'string') return { naming: asked, obligor };
  const keyed = obligor.namings.filter((one) => obligorKeys(one).includes(asked));
  const choices = keyed.length > 0 ? keyed : obligor.namings;
  return { naming: choices.find(({ lei }) => lei) ?? choices[0] ?? { name: obligor.name }, obligor };
}

const featuresOf = (one: Naming): string[] => [readName(one.name).spelling, ...obligorKeys(one).slice(1)];
const isWithin = (part: Naming, whole: Naming): boolean =>
  featuresOf(part).every((feature) => featuresOf(whole).includes(feature));

async function record(
  { ingestion, clock }: IngestingContext,
  sender: Sender,
  data: ObligorDecision,
): Promise<DecisionReceipt> {
  const event = { id: randomUUID(), type: 'obligors.decided', effectiveDate: todayOn(clock), data };
  return { ...(await ingestion.events([event], sender.name, { wait: true, sender })), decisionId: event.id };
}

const sidesOf = async ({ database }: Context, { obligor, other }: Pair): Promise<[Side, Side]> => [
  await sideOf(database, obligor),
  await sideOf(database, other),
];

function requireDifference(a: Naming, b: Naming): void {
  if (isWithin(a, b) && isWithin(b, a))
    throw new CodedError(
      'value-refused',
      `Nothing tells "${a.name}" from "${b.name}". Give each one's identifier, or its key.`,
    );
}

/** Makes two obligors one, under the name of the second, and returns once whoever that affects is rescored. */
export async function mergeObligors(context: IngestingContext, sender: Sender, pair: Pair) {
  const [one, into] = await sidesOf(context, pair);
  requireDifference(one.naming, into.naming);
  const data = { obligor: one.naming, others: [into.naming], reason: pair.reason };
  return record(context, sender, { decision: 'merge', ...data });
}

/** Takes one naming, `other`, out of an obligor, and keeps it apart from all the rest. */
export async function splitObligor(context: IngestingContext, sender: Sender, pair: Pair) {
  const [{ obligor }, { naming: part }] = await sidesOf(context, pair);
  if (!obligor.is(part))
    throw new CodedError(
      'wrong-state',
      `${part.name} is not part of ${obligor.name}, so it cannot be split off.`,
    );
  // Other spellings of the name go with it, unless spelling is all that differs.
  const otherNames = obligor.namings.filter(({ name }) => nameKey(name) !== nameKey(part.name));
  const others = otherNames.length > 0 ? otherNames : obligor.namings.filter((one) => !isWithin(part, one));
  if (others.length === 0)
    throw new CodedError('wrong-state', `${obligor.name} has no other name or identifier to be split from.`);
  return record(context, sender, { decision: 'split', obligor: part, others, reason: pair.reason });
}

/** Records that two obligors are not the same, so that they are never proposed or joined again. */
export async function distinguishObligors(context: IngestingContext, sender: Sender, pair: Pair) {
  const [{ naming: one }, { naming: other }] = await sidesOf(context, pair);
  requireDifference(one, other);
  return record(context, sender, {
    decision: 'not-same',
    obligor: one,
    others: [other],
    reason: pair.reason,
  });
}

async function decisionsInForce(sql: store.Sql) {
  return decisionsNotUndone((await store.loadObligorDecisions(sql)).sort(byEffect));
}

export async function undoObligorDecision(
  context: IngestingContext,
  sender: Sender,
  id: string,
  reason: string,
) {
  const decision = (await decisionsInForce(context.database)).find((event) => event.id === id);
  const { data } = found(decision, `decision ${id} in force`);
  return record(context, sender, { ...data, decision: 'undo', undoes: id, reason });
}

/** Those that stand, latest first. */
export async function listObligorDecisions(
  { database }: Context,
  { limit, offset }: z.infer<z.ZodObject<typeof paging>>,
): Promise<{ items: ObligorDecisionJson[]; total: number }> {
  const all = (await decisionsInForce(database)).reverse();
  const items = all.slice(offset, offset + limit);
  return {
    items: items.map(({ id, effectiveDate: date, data }) => ({ id, date, ...data })),
    total: all.length,
  };
}
