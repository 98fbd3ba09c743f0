import { addDays } from '@notchwatch/events';
import { systemClock, todayOn } from '@notchwatch/runtime';
import { expect, test } from 'vitest';
import { registered, report } from '../support/events.ts';
import { answer, fill, openConsole, press, textOf, useBrowser } from './browser.ts';

useBrowser();

test('an admin tries a policy and adopts it, and the alert says which version raised it', async () => {
  const date = addDays(todayOn(systemClock), -5);
  const { page, send, api } = await openConsole();
  // AA scores 0.328, which leaves 43% of the way to 0.575.
  await send(
    { ...registered('F1', 'AA(fp)'), effectiveDate: date },
    report('F1', date, [['Alder', 'AA', 1]]),
  );
  const main = page.getByRole('main');

  await page.goto('/policy');
  await fill(main, { annualReviewMonths: '6' });
  await press(main, 'Add one for a subject');
  await fill(main, { "Subject's id": 'F1', Threshold: 'thinMargin', Value: '0.5' });
  await press(main, 'Try it against the book');
  await textOf(main).toMatch(/F1: thinMargin set to 0.5.*1 alert would open.*1 review would move/);
  await press(main, 'Adopt this policy');
  await answer(page, { Reason: 'Closer watch' }, 'Adopt');
  await textOf(main).toMatch(/1 Live.*Closer watch/);

  await expect.poll(async () => (await api('GET', '/alerts')).total, { timeout: 30_000 }).toBe(1);
  await page.goto('/alerts?alert=1');
  await textOf(main).toContain('Policy version 1');
});
