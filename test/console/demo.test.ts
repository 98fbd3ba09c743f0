import type { Locator } from 'playwright-core';
import { expect, it } from 'vitest';
import { auditorOf, PHONE } from './audit.ts';
import {
  answer,
  causes,
  eventually,
  follow,
  openConsole,
  panel,
  press,
  rows,
  textOf,
  useBrowser,
} from './browser.ts';

useBrowser();

/** Some fifty pages, on a busy machine, come near the usual limit. */
const LONGEST_MS = 600_000;

it(
  'shows every page of the demo book, and every tab of a fund, a deal and a REIT, accessibly and at phone width',
  async () => {
    const { page, api } = await openConsole('--demo');
    const audit = auditorOf(page);
    const main = page.getByRole('main');
    const menu = page.getByRole('navigation', { name: 'Pages' });

    /** axe is slow, so a tab that several kinds of subject share is given to it once. */
    const audited = new Set<string>();
    async function visitEach(links: Locator, kindOf: (link: Locator) => Promise<string>) {
      await links.first().waitFor();
      for (const link of await links.all()) {
        await link.click();
        await eventually(() => link.getAttribute('aria-current')).toBe('page');
        await eventually(() => page.locator('.loading').count()).toBe(0);
        expect(await main.innerText(), page.url()).not.toMatch(
          /could not be shown|Try again|undefined|NaN|\[object/,
        );
        const kind = await kindOf(link);
        if (!audited.has(kind)) await audit.accessibility();
        audited.add(kind);
        await audit.widths();
      }
    }
    await visitEach(menu.getByRole('link'), async () => page.url());

    await page.setViewportSize(PHONE);
    await press(page, 'All pages');
    await follow(menu, /^Alerts/);
    await causes(page).first().click();
    const chosen = page.getByRole('complementary', { name: 'The chosen alert' });
    await textOf(chosen).toMatch(/What to do next.*Evidence/);
    await audit.widths();
    await audit.accessibility();

    const subjects: { subjectId: string; methodology: string }[] = (await api('GET', '/subjects')).items;
    const charts = {
      'moodys-mmf': 'Indicated outcome over time',
      'ri-sme-cdo': 'over the tranche stack',
      'ri-jreit': 'Projected LTV by year',
    };
    for (const [methodology, chart] of Object.entries(charts)) {
      await page.goto(
        `/subjects/${subjects.find((subject) => subject.methodology === methodology)?.subjectId}`,
      );
      await eventually(() =>
        page.getByRole('img', { name: chart }).locator('.main .series').getAttribute('d'),
      ).toMatch(/^M[\d. ]+[LH][\d. LHV]+$/);
      await visitEach(
        page.getByRole('navigation', { name: 'About this subject' }).getByRole('link'),
        async (tab) => (await tab.innerText()).replace('Overview', methodology),
      );
    }

    await page.goto('/subjects');
    await textOf(rows(page).first()).toMatch(/Redemptions restricted.*Recommended B-mf/);
    const breached = rows(page).filter({ hasText: 'Minamo SME CLO 7' });
    await textOf(breached).toContain('Breached');
    await breached.click();
    await textOf(rows(panel(page, 'Headroom')).first()).toMatch(/default rate trigger .* Breached/);

    await page.goto('/subjects/MMF-QUILLON/inputs');
    await press(page, 'Record a gate or fee');
    await answer(page, { Kind: 'Gate', 'Expected recovery, %': '97' }, 'Record and rescore');
    await textOf(main).toMatch(/calls for B-mf.*97\.0%/);

    await page.goto('/subjects/REIT-HOSHIKAGE/inputs');
    await press(panel(page, 'Operating stability'), 'Edit');
    await answer(page, { Occupancy: 'Very low' }, 'Save and rescore');
    await textOf(page.getByRole('dialog').getByRole('alert')).toContain('Correct 1 marked field.');
    await textOf(page.locator('.judgement', { hasText: 'Occupancy' })).toContain('Give the reason.');
    await audit.accessibility('dialog[open]');
    await answer(page, { 'Occupancy: reason': 'A tenant has given notice.' }, 'Save and rescore');
    await follow(page, 'Overview');
    await textOf(rows(panel(page, 'Scorecard')).filter({ hasText: 'Occupancy' })).toMatch(
      /very low .* analyst A tenant/,
    );

    // The guarantor's downgrade reaches only the junior tranche, which the senior one must not hide.
    await page.goto('/subjects?search=Kitahama');
    await eventually(() => rows(page).getByRole('img').getAttribute('aria-label')).toMatch(/steps below/);
    await page.goto('/reviews?search=Kitahama+Guaranteed');
    await textOf(rows(page).first()).toMatch(/A\+ BBB-▼5 Tranche B/);
    await page.goto('/obligors?search=trust+kitah');
    await follow(page, 'Kitahama Trust Bank');
    await textOf(rows(page).filter({ hasText: 'Kitahama Guaranteed' })).toMatch(/A\+ BBB-▼5 Tranche B/);
  },
  LONGEST_MS,
);
