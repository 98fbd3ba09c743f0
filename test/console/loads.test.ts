import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from '../support/cli.ts';
import { registered, rerated } from '../support/events.ts';
import { answer, drop, follow, openConsole, panel, press, textOf, useBrowser } from './browser.ts';

useBrowser();

const [right, wrong] = ['2.csv', '3.csv'].map((file) =>
  readFileSync(join(ROOT, 'test/cases/undo/right-wrong-right', file), 'utf8'),
);

test('a wrong file is previewed, stored, downloaded, undone and put back', async () => {
  const { page, send, api } = await openConsole();
  const main = page.getByRole('main');
  await send(registered('S', 'AA(fp)'), rerated('2099-01-01', 'Birch Rail', 'D'));
  await page.goto('/upload');
  await drop(page, { 'right.csv': right });
  await press(page, 'Store 1 file');
  await textOf(main).toContain('Stored 1 new event');

  await drop(page, { '<b>wrong.csv': wrong });
  await textOf(panel(page, 'What would change')).toMatch(
    /4 rows, total 4,000,000 Replaces the one in right\.csv.*AA\(fp\) → .*Would open/,
  );
  await press(page, 'Store 1 file');
  await follow(main, /See or undo load/);
  await textOf(panel(page, 'Alerts that it moved')).toContain('Opened');
  const [download] = await Promise.all([page.waitForEvent('download'), follow(main, '<b>wrong.csv')]);
  expect(readFileSync(await download.path(), 'utf8')).toBe(wrong);

  await press(page, 'Undo');
  await answer(page, { Reason: 'The wrong file.' }, 'Undo the load');
  await textOf(main).toMatch(/Undone at .*The wrong file\..*Retracted 1 event and rescored 1 subject/);

  await follow(main, 'S');
  await textOf(panel(page, 'Rating summary')).toContain('Indicated AA(fp)');
  expect((await api('GET', '/alerts?kind=scorecard-drift&status=all')).items).toMatchObject([
    { status: 'resolved', resolution: 'raised-in-error' },
  ]);
  await page.goBack();

  await follow(main, 'All loads');
  await press(panel(page, 'Dated ahead'), 'Retract');
  await answer(page, { Reason: 'A mistyped year.' }, 'Retract the event');
  await textOf(main).not.toContain('Dated ahead');
  await page.goto('/subjects/S/explanation');
  await textOf(panel(page, 'The files that its facts came in')).toContain('right.csv');

  await page.goto('/upload');
  await drop(page, { 'wrong.csv': wrong });
  await textOf(main).toMatch(/has since been retracted.*ticking “Put back in force” puts it back/);
  await page.getByLabel(/Put back in force/).click();
  await textOf(panel(page, 'What would change')).toContain('1 to be put back');
  await press(page, 'Store 1 file');
  await textOf(main).toContain('1 put back in force');
});
