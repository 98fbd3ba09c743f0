import { addDays, instantIn } from '@notchwatch/events';
import { zoneOf, type Clock } from '@notchwatch/runtime/clock';
import type { Page } from '@notchwatch/store';
import { z } from 'zod';

export const PAGE_LIMIT = 1000;

export const paging = {
  limit: z.coerce.number().int().min(1).max(PAGE_LIMIT).default(100),
  offset: z.coerce.number().int().min(0).max(1_000_000_000).default(0),
};

/** A stored row's number. It travels as text, since it may outgrow what JSON numbers hold exactly. */
export const rowId = z.string().regex(/^\d{1,18}$/, 'must be a number');

export const flag = z.stringbool().optional();

export const mapPage = <Row, Item>({ items, total }: Page<Row>, itemOf: (row: Row) => Item): Page<Item> => ({
  items: items.map(itemOf),
  total,
});

/** One page of a list that is held whole. */
export const pageFrom = <Item>(
  items: readonly Item[],
  { limit, offset }: { limit: number; offset: number },
): Page<Item> => ({
  items: items.slice(offset, offset + limit),
  total: items.length,
});

/** Midnight in the book's time zone. */
export const startOf = (clock: Clock, date: string): Date => instantIn(zoneOf(clock), date);

/** The instants between which a span of whole days lies. */
export const instantsOf = (clock: Clock, { from, to }: { readonly from?: string; readonly to?: string }) => ({
  since: from ? startOf(clock, from) : undefined,
  before: to && to < '9999' ? startOf(clock, addDays(to, 1)) : undefined,
});
