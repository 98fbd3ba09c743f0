import { addDays, addMonths } from '@notchwatch/events';
import { todayOn } from '@notchwatch/runtime';
import type { Page } from 'playwright-core';
import { expect, it } from 'vitest';
import { souringDeal } from '../support/tranched-deal.ts';
import { answer, fill, follow, openConsole, panel, press, rows, textOf, useBrowser } from './browser.ts';

useBrowser();

const today = todayOn(() => new Date());
const monthEnd = addDays(`${today.slice(0, 8)}01`, -1);
const menu = (page: Page) => page.getByRole('navigation', { name: 'Pages' });

it("takes a deal's annual review to one approval for all its tranches, its pack, and the head's page", async () => {
  const { page: approver, api, send, signedIn } = await openConsole();
  await send(...souringDeal('D1', monthEnd));
  await api('PATCH', '/settings', { requireApproval: true });
  const analyst = await signedIn('Analyst One', 'analyst', '/reviews');
  await rows(analyst).filter({ hasText: 'Annual' }).click();

  const [pack] = await Promise.all([analyst.context().waitForEvent('page'), follow(analyst, 'Review pack')]);
  const [firstPage, decision] = [pack.locator('.first-page'), pack.locator('.decision')];
  await textOf(firstPage).toMatch(
    /B AAA \S+ Downgrade to .*C AAA \S+ Downgrade to .*Reasons .*Approver and date/,
  );
  await textOf(pack.getByRole('figure', { name: 'Cumulative defaults Trigger breached' })).toMatch(
    /Actual 3\.3% Base case .* Trigger: Cumulative default rate 3\.0%/,
  );

  await analyst.locator('.review', { hasText: 'Annual review' }).getByRole('button').click();
  const dialog = analyst.getByRole('dialog');
  const [, advised] =
    /C AAA \S+ Downgrade to (\S+)/.exec((await firstPage.innerText()).replace(/\s+/g, ' ')) ?? [];
  expect(await dialog.getByLabel('Decision on tranche C').inputValue()).toBe(`${advised}, downgrade`);
  expect(await dialog.getByLabel('Decision on tranche A').inputValue()).toBe('Monitor, negative');
  await fill(dialog, {
    'Decision on tranche A': 'AAA, affirm',
    'Decision on tranche B': 'BBB, downgrade',
    'Decision on tranche C': 'B, downgrade',
  });
  await textOf(dialog.getByRole('list', { name: 'Will resolve' })).toMatch(/Tranche B.*Tranche C/);
  await answer(analyst, { Reason: 'Defaults have breached the trigger.' }, 'Propose for approval');
  const action =
    'Tranche A: Affirmed AAA. Tranche B: Downgraded from AAA to BBB. Tranche C: Downgraded from AAA to B.';
  await textOf(analyst.getByRole('main')).toContain(`Proposed: ${action}`);
  await pack.reload();
  await textOf(decision).toContain(`waiting for approval Proposed action ${action}`);

  await follow(menu(approver), /^Approvals/);
  const departure = new RegExp(
    `Tranche C: Indicated \\S+ Recommended: Downgrade to ${advised}\\. This departs .* accepts a gap: B is .*Will resolve`,
  );
  await textOf(rows(approver)).toMatch(departure);
  await press(approver, 'Approve…');
  await textOf(approver.getByRole('dialog')).toMatch(departure);
  await answer(approver, {}, 'Approve');
  await textOf(approver.getByRole('main')).toContain('Nothing is waiting for approval');
  await textOf(analyst.locator('.review')).toMatch(new RegExp(`^Annual review due ${addMonths(today, 12)}`));

  await pack.reload();
  await textOf(decision).toBe(
    `Decision Action ${action} Reason Defaults have breached the trigger. Proposed by Analyst One Approved by admin In effect from ${today}`,
  );
  await textOf(firstPage).toMatch(/Rated before .*B AAA \S+ Downgrade to/);
  // Letter is the shorter paper and A4 the narrower. Within the margins they leave 247 mm by 180 mm.
  const pixels = (millimetres: number) => Math.floor((millimetres * 96) / 25.4);
  await pack.emulateMedia({ media: 'print' });
  await pack.setViewportSize({ width: pixels(180), height: pixels(247) });
  expect((await firstPage.boundingBox())?.height).toBeLessThan(pixels(247));
  expect(await pack.evaluate(() => document.documentElement.scrollWidth)).toBe(pixels(180));

  await follow(menu(approver), 'Oversight');
  const drift = rows(panel(approver, 'Alerts that led to an action')).filter({ hasText: 'Scorecard drift' });
  await textOf(drift).toBe('Scorecard drift 2 2 2 0 0 0 0 0 100%');
  await fill(approver, { From: monthEnd });
  await press(approver, 'Show');
  const matrix = panel(approver, 'Rating transitions: jcr-sf');
  await textOf(matrix).toContain('AAA BBB B Default Withdrawn AAA 3 33.3% (1) 33.3% (1) 33.3% (1) – –');
  await matrix.getByRole('link').last().click();
  await textOf(rows(approver)).toBe('Pier Auto Trust D1 Tranche C AAA B B jcr-sf');
});
