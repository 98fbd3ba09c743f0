import { systemClock, todayOn } from '@notchwatch/runtime';
import { expect, onTestFinished, test } from 'vitest';
import { ALDER, NEWS } from '../edgar/mock/market.ts';
import { startMockEdgar } from '../edgar/mock/server.ts';
import { answer, eventually, openConsoleWith, press, textOf, useBrowser } from './browser.ts';

useBrowser();

test('a fund is followed and unfollowed, and the alert on its N-CR links to the filing', async () => {
  const today = todayOn(systemClock);
  const edgar = await startMockEdgar(() => today);
  onTestFinished(() => edgar.stop());
  const { accession } = edgar.publish(NEWS['n-cr'](today));
  const { page, api } = await openConsoleWith({ NOTCHWATCH_EDGAR_URL: edgar.url });
  const main = page.getByRole('main');

  await page.goto('/follows');
  await press(main, 'Follow…');
  const entries = { 'CIKs or series ids': ALDER.seriesId, 'Months of history': '2' };
  await answer(page, { ...entries, Contact: 'Example Capital ops@example.com' }, 'Follow');
  await textOf(main).toMatch(/Alder Street Prime Fund.*Current/);
  await press(main, 'Unfollow…');
  await answer(page, {}, 'Unfollow');
  await textOf(main).toContain('Nothing is followed');

  const alerts = async () => (await api('GET', '/alerts?kind=significant-change')).items;
  await eventually(alerts).toHaveLength(1);
  await page.goto(`/alerts?alert=${(await alerts())[0].id}`);
  expect(await page.getByRole('link', { name: 'Open the filing' }).getAttribute('href')).toContain(accession);
});
