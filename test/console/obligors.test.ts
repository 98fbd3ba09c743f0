import { expect, it } from 'vitest';
import { registered, report, rerated } from '../support/events.ts';
import { answer, follow, openConsole, panel, press, rows, textOf, useBrowser } from './browser.ts';

useBrowser();

it('accepts a proposed match, undoes it, and marks the two as not the same', async () => {
  const { page, send, api } = await openConsole();
  const date = new Date(Date.now() - 2 * 86_400_000).toISOString().slice(0, 10);
  await send(
    { ...registered('F1', 'AA(fp)'), effectiveDate: date },
    report('F1', date, [['Nordic Timber Bank', 'AA', 700]]),
    rerated(date, 'NTB', 'BBB'),
  );
  const main = page.getByRole('main');
  const decisions = rows(panel(page, 'Decisions on who it is'));
  const outcome = () => expect.poll(() => api('GET', '/subjects/F1'), { timeout: 15_000 });

  const [alert] = (await api('GET', '/alerts')).items;
  await page.goto(`/alerts?alert=${alert.id}`);
  await press(page, 'Accept the match');
  await answer(page, { Reason: 'Its initials' }, 'Merge and rescore');
  await outcome().toMatchObject({ outcome: 'BBB(fp)' });

  await page.goto('/obligors');
  await follow(main, /NTB|Nordic/);
  await textOf(decisions).toContain('Nordic Timber Bank merged into NTB');
  await press(decisions, 'Undo');
  await answer(page, { Reason: 'A mistake' }, 'Undo and rescore');
  await outcome().toMatchObject({ outcome: 'AA(fp)' });

  await page.goto('/obligors');
  await follow(main, 'Nordic Timber Bank');
  await press(main, 'Not the same');
  await answer(page, { As: 'NTB', Reason: 'A paper mill' }, 'Record and rescore');
  await textOf(decisions).toContain('Nordic Timber Bank is not NTB');
});
