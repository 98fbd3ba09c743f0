import { addDays } from '@notchwatch/events';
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

/** Midnight in the server's time zone. */
export const startOf = (date: string): Date => new Date(`${date}T00:00:00`);

/** The instants between which a span of whole days lies. */
export const instantsOf = ({ from, to }: { readonly from?: string; readonly to?: string }) => ({
  since: from ? startOf(from) : undefined,
  before: to && to < '9999' ? startOf(addDays(to, 1)) : undefined,
});
