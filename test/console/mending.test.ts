import { expect, it } from 'vitest';
import { answer, follow, openConsole, press, textOf, useBrowser } from './browser.ts';
import { registered, report } from '../support/events.ts';

useBrowser();

it('merges a typo, adds two reports, renames, archives, and takes each back', async () => {
  const { page, send, api } = await openConsole();
  const date = new Date(Date.now() - 2 * 86_400_000).toISOString().slice(0, 10);
  await send(
    { ...registered('F1', 'AA(fp)'), effectiveDate: date },
    report('F1', date, [['Quay Bank', 'A', 700]]),
    report('F l', date, [['Pier Bank', 'A', 300]]),
  );
  const main = page.getByRole('main');
  async function mend(button: string, values: Record<string, string>, says: string, submit = button) {
    await press(main, button);
    await answer(page, values, submit);
    await textOf(main).toContain(says);
  }

  await page.goto('/subjects/F%20l');
  await mend('Merge', { Into: 'F1' }, 'Merged F l into F1.');
  await mend('Add them together', {}, '1,000 in 2 rows', 'Add and rescore');
  await mend('Rename', { Name: 'Quay Income', ID: 'Q1' }, 'F1 is now Q1.');
  await mend('Rename back', {}, 'Q1 is now F1.');
  await mend('Unmerge', {}, 'Took F l out of F1 again.');

  await page.goto('/subjects/F1');
  await press(main, 'Archive');
  await textOf(page.getByRole('dialog')).toContain('Indicated A(fp) is below the assigned AA(fp)');
  await answer(page, { Reason: 'Mandate ended' }, 'Archive');
  await textOf(main).toContain('Archived F1.');
  await page.goto('/subjects?listed=archived');
  await follow(main, 'Fund F1');
  await mend('Unarchive', {}, 'Put F1 back in the book.');
  expect(await api('GET', '/subjects')).toMatchObject({ total: 2 });
});
