import { endOfMonth } from '@notchwatch/events';
import { systemClock, todayOn } from '@notchwatch/runtime';
import { test } from 'vitest';
import { marketOn } from '../bench/market.ts';
import { follow, openConsole, panel, press, rows, textOf, useBrowser } from './browser.ts';

useBrowser();

test('an admin takes up the offer to learn ratings, and looks across the funds', async () => {
  const { page, send } = await openConsole();
  await send(...marketOn(endOfMonth(todayOn(systemClock), -1), 3));
  const main = page.getByRole('main');

  // Of these three, the last prints no ratings and the first prints Moody's.
  await page.goto('/subjects/M002');
  await textOf(panel(page, 'Against its peers')).toMatch(/2 other prime funds.*WAM/);
  await press(main, 'Learn ratings');
  await textOf(panel(page, 'Coverage')).toContain('Learned from the book');
  await follow(main, 'Explanation');
  await textOf(panel(page, 'Ratings learned from the book')).toContain('M000');

  await follow(page, 'Exposure');
  await follow(main, 'Barbarton Group');
  await textOf(main).toContain('Held by 3 funds');
  await follow(page, 'Money funds');
  await textOf(rows(main).first()).toMatch(/Prime Fund Prime USD 2/);
});
