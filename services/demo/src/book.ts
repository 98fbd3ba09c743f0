import type { IsoDate } from '@notchwatch/events';
import { demoBondFunds } from './bond-funds.ts';
import { demoDeals } from './deals.ts';
import { demoMoneyFunds } from './money-funds.ts';
import { demoObligors } from './obligors.ts';
import { demoReit } from './reit.ts';

/** The events of the demo book, dated relative to today. */
export const demoBook = (today: IsoDate): unknown[] =>
  [demoObligors, demoMoneyFunds, demoBondFunds, demoDeals, demoReit].flatMap((part) => part(today));
