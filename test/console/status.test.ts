import { dateIn, minuteIn } from '@notchwatch/events';
import { openDatabase } from '@notchwatch/store';
import { expect, onTestFinished, test } from 'vitest';
import { registered } from '../support/events.ts';
import { newDatabase } from '../support/pipeline.ts';
import { answer, eventually, follow, openConsoleWith, panel, press, textOf, useBrowser } from './browser.ts';

useBrowser();

test('every page warns while surveillance has stopped, and tells the time by the book', async () => {
  const DATABASE_URL = await newDatabase();
  const { page, send, api } = await openConsoleWith({
    DATABASE_URL,
    NOTCHWATCH_CANARY_SECONDS: '1',
    TZ: 'UTC',
  });
  const database = openDatabase(DATABASE_URL);
  onTestFinished(() => database.close());
  const [main, banner] = [page.getByRole('main'), panel(page, 'Surveillance warning')];
  const state = async () => (await api('GET', '/status')).state;
  await send(registered('F1', 'AA(fp)'));

  await follow(page, 'Status');
  await textOf(main).toMatch(/Surveillance is working.*API \(token:NOTCHWATCH_TOKEN\) \d+ s ago/);
  await press(main, 'Change the time zone');
  await answer(page, { 'Time zone': 'Pacific/Kiritimati' }, 'Change');
  await eventually(async () =>
    (await main.innerText()).includes(`today is ${dateIn('Pacific/Kiritimati', new Date())}`),
  ).toBe(true);
  await follow(page, 'Loads');
  const [{ recordedAt }] = (await api('GET', '/loads')).items;
  await textOf(main).toContain(minuteIn('Pacific/Kiritimati', new Date(recordedAt)));

  // The process lives and answers, but nothing can be put on its bus.
  await database.transaction(async (sql) => {
    await sql.query('LOCK TABLE outbox IN EXCLUSIVE MODE');
    await eventually(state).toBe('stopped');
    await page.goto('/alerts');
    await textOf(banner).toMatch(/Surveillance has stopped\. .* has not been seen to work for/);
    await follow(banner, 'See the status');
    await textOf(panel(page, 'From ingestion to alerts')).toContain('Stopped');
  });
  await eventually(state).toBe('working');
  await page.reload();
  await textOf(main).toContain('Surveillance is working');
  expect(await banner.count()).toBe(0);

  // As from a frozen server: the feed stays open and no answer comes. The page's patience is cut short.
  await page.route('**/api/v1/status', () => {});
  await page.evaluate(`const { timeout } = AbortSignal; AbortSignal.timeout = () => timeout.call(AbortSignal, 100);
    dispatchEvent(new Event('visibilitychange'))`);
  await textOf(banner).toContain('The server or its database does not answer.');
  await textOf(main).toContain('The status is not known.');
  expect(await page.locator('body').innerText()).not.toMatch(/Surveillance is working|signal|\bLive\b/);
});
