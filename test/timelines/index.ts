import { afterAll, beforeAll, describe } from 'vitest';
import type { Book } from '../support/pipeline.ts';
import { calendarTimelines } from './calendar.ts';
import { dealTimelines } from './deals.ts';
import { driftTimelines } from './drift.ts';
import { gateTimelines } from './gates.ts';
import { monitorTimelines } from './monitor.ts';
import { recordTimelines } from './record.ts';

/** The acceptance timelines, which every profile must pass unchanged. They share a book, and no subject or obligor. */
export function timelines(open: (today: string) => Promise<Book>) {
  let book: Book;
  beforeAll(async () => void (book = await open('2026-12-10')));
  afterAll(() => book.stop());

  describe('drift', () => driftTimelines(() => book));
  describe('Monitor', () => monitorTimelines(() => book));
  describe('gates', () => gateTimelines(() => book));
  describe('deals and REITs', () => dealTimelines(() => book));
  describe('the record', () => recordTimelines(() => book));
  // Last, because it turns the calendar.
  describe('the calendar', () => calendarTimelines(() => book));
}
