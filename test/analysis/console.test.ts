import { addDays } from '@notchwatch/events';
import { systemClock, todayOn } from '@notchwatch/runtime';
import { expect, test } from 'vitest';
import { answer, fill, follow, openConsole, press, textOf, useBrowser } from '../console/browser.ts';
import { servicerReport, terms } from '../support/peer-deals.ts';
import { registered, report, rerated } from '../support/events.ts';

useBrowser();

test('the console answers each question about a drifted fund', async () => {
  // The built command runs on the real calendar.
  const today = todayOn(systemClock);
  const lastMonth = addDays(today, -20);
  const { page, send } = await openConsole();
  await send(
    { ...registered('F1', 'AA(fp)'), effectiveDate: lastMonth },
    report('F1', lastMonth, [
      ['Alder Bank', 'AA', 90],
      ['Elm Finance', 'AA', 10],
    ]),
    rerated(today, 'Elm Finance', 'BBB-'),
  );
  const main = page.getByRole('main');

  await page.goto('/subjects/F1/why');
  // 0.9 × 0.328 + 0.1 × 5.328
  await textOf(main).toContain('rose from 0.328 to 0.828 through rating changes (Elm Finance AA to BBB-)');
  await follow(main, 'Weak points');
  await textOf(main).toMatch(/Sales that would restore AA\(fp\).*Elm Finance/);
  await follow(main, 'What if');
  await fill(main, { 'Sell an issuer or a security': 'Elm Finance' });
  await press(main, 'Run');
  await textOf(main).toContain('A(fp) → AA(fp)');

  await page.goto('/weakest');
  await textOf(main).toMatch(/Elm Finance 1 1 Fund F1/);
  await page.goto(`/as-of?asOf=${lastMonth}`);
  await textOf(main).toContain(`${lastMonth} AA(fp) AA(fp)`);

  await page.goto('/parameters?methodology=jcr-fund');
  await fill(main, { thresholds: '[0.078, 0.9, 1.47, 6.367]' });
  await press(main, 'Compare with the live set');
  await textOf(main).toContain('A(fp) → AA(fp)');
  await press(main, 'Adopt this set');
  await answer(page, { Version: 'looser', Reason: 'A trial' }, 'Adopt and rescore');
  await textOf(main).toContain('looser Live');

  await page.goto('/verify');
  await press(main, 'Verify the record');
  await textOf(main).toContain('Verification passed.');
  await textOf(main).toMatch(/Alerts\s*\d+\s*Reviews\s*\d+/);
});

test("a deal's page compares it with its peers", async () => {
  const { page, send } = await openConsole();
  await send(
    terms('NEW', '2024-12-31', 'Alder Credit'),
    servicerReport('NEW', '2025-03-31', { cumulativeDefaults: 30 }),
    terms('OLD', '2023-12-31', 'Alder Credit'),
    servicerReport('OLD', '2024-06-30', { cumulativeDefaults: 20 }),
    terms('OTHER', '2023-12-31', 'Birch Finance'),
    servicerReport('OTHER', '2024-03-31', { cumulativeDefaults: 50 }),
  );
  const main = page.getByRole('main');
  await page.goto('/subjects/NEW');
  await follow(main, 'Peers');
  await textOf(main).toContain('Cumulative defaults 3 3.00% 1.00% 1.00% 1.00% 1 Worst');
  await main
    .getByRole('img', { name: /^Cumulative defaults by months/ })
    .locator('.range')
    .waitFor({ state: 'attached' });
  await fill(main, { 'Compare with': 'Same product, any originator' });
  await textOf(main).toContain('Cumulative defaults 3 3.00% 3.00% 1.00% 5.00% 2 Within range');
});

test('a long question shows how far the server has come', async () => {
  const { page } = await openConsole();
  let [key, answerNow] = ['', () => {}];
  const held = new Promise<void>((resolve) => (answerNow = resolve));
  await page.route('**/api/v1/weakest?*', async (route) => {
    key = new URL(route.request().url()).searchParams.get('progress');
    await held;
    await route.continue();
  });
  await page.route('**/api/v1/progress/*', (route) =>
    route.request().url().endsWith(`/${key}`)
      ? route.fulfill({ json: { unit: 'subjects', done: 300, total: 1200 } })
      : route.continue(),
  );
  await page.goto('/weakest');
  const main = page.getByRole('main');
  await textOf(main).toMatch(/300 of 1,200 subjects, \d+ s/);
  expect(await main.getByRole('progressbar').getAttribute('value')).toBe('300');
  answerNow();
  await main.getByRole('progressbar').waitFor({ state: 'detached' });
});
