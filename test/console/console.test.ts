import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { addDays, addMonths } from '@notchwatch/events';
import { todayOn } from '@notchwatch/runtime';
import type { Page } from 'playwright-core';
import { describe, expect, it, onTestFinished } from 'vitest';
import { nMfp, nMfpSecurity, tags } from '../../packages/readers/src/testing.ts';
import { event, registered, report, rerated } from '../support/events.ts';
import {
  answer,
  causes,
  drop,
  eventually,
  fill,
  follow,
  openConsole,
  panel,
  press,
  rows,
  textOf,
  useBrowser,
} from './browser.ts';

useBrowser();

// The built command runs on the real calendar.
const today = todayOn(() => new Date());
const monthEnd = addDays(`${today.slice(0, 8)}01`, -1);
const menu = (page: Page) => page.getByRole('navigation', { name: 'Pages' });
const main = (page: Page) => page.getByRole('main');

/** Half in overnight bills, and the rest at a month: 400 of bills and 100 of a bank's deposits. */
function filing() {
  const security = (
    nameOfIssuer: string,
    investmentCategory: string,
    value: number,
    days: number,
    more = {},
  ) => {
    const date = addDays(monthEnd, days);
    const dates = {
      investmentMaturityDateWAM: date,
      investmentMaturityDateWAL: date,
      finalLegalInvestmentMaturityDate: date,
    };
    return nMfpSecurity({
      nameOfIssuer,
      investmentCategory,
      includingValueOfAnySponsorSupport: value,
      ...dates,
      ...more,
    });
  };
  const life = 0.5 * 1 + 0.5 * 30;
  return nMfp({
    general: { reportDate: monthEnd },
    series: { cash: 0, averagePortfolioMaturity: Math.round(life), averageLifeMaturity: Math.round(life) },
    signed: today,
    body: [
      security('United States Treasury', 'U.S. Treasury Debt', 500, 1),
      security('United States Treasury', 'U.S. Treasury Debt', 400, 30),
      security('Harbor Bank', 'Certificate of Deposit', 100, 30, {
        assigningNRSRORating: tags({ nameOfNRSRO: "Moody's", rating: 'Aa1' }),
      }),
    ].join('\n'),
  });
}

/** A bond fund rated AA(fp) whose one issuer has been cut to BBB. */
const driftedFund = (subjectId: string, issuer = 'Quay Bank', more = {}) => [
  { ...registered(subjectId, 'AA(fp)', { lastReviewDate: monthEnd, ...more }), effectiveDate: monthEnd },
  report(subjectId, monthEnd, [[issuer, 'AA', 100]]),
  rerated(today, issuer, 'BBB'),
];

describe('the console, in Chromium', () => {
  it('takes an analyst from a filing and a downgrade to the next annual review', async () => {
    const { page, link, newWindow, signedIn } = await openConsole();
    await textOf(main(page)).toContain('The book is empty');
    await textOf(main(await newWindow(link))).toContain('This link has been used');

    await follow(menu(page), 'Upload');
    await drop(page, {
      'filing.xml': filing(),
      'book.csv': `subject_id,name,methodology,assigned_rating,last_review_date\nS000000001,Harbor Prime,moodys-mmf,Aaa-mf,${addDays(today, -360)}\n`,
      'faulty.csv': 'fund_id,as_of,issuer,instrument_type,market_value\nF9,2026-11-30,Pier Bank,bond,12x\n',
    });
    await textOf(panel(page, 'filing.xml')).toMatch(/Read as n-mfp3 .*Subjects S000000001/);
    await textOf(panel(page, 'faulty.csv')).toMatch(/Refused.*Error 2 market_value "12x"/);
    await press(page, 'Store 2 files, and leave out 1');
    await follow(main(page), 'S000000001');
    await textOf(panel(page, 'Rating summary')).toContain('Assigned Aaa-mf Indicated Aaa-mf');

    const [analyst, viewer] = [
      await signedIn('Analyst One', 'analyst', '/alerts'),
      await signedIn('Viewer One', 'viewer', '/alerts'),
    ];
    const drift = (window: Page) => causes(window).filter({ hasText: 'Scorecard drift' });
    let reloads = 0;
    for (const window of [analyst, viewer]) {
      await textOf(main(window)).toMatch(/No unresolved alerts|1–\d+ of/);
      expect(await drift(window).count()).toBe(0);
      window.on('load', () => reloads++);
    }
    await follow(menu(page), 'Upload');
    await drop(page, {
      'downgrade.csv': `date,agency,issuer,rating,watch\n${today},Moody's,Harbor Bank,B3,\n`,
    });
    await press(page, 'Store 1 file');
    for (const window of [analyst, viewer])
      await textOf(drift(window)).toMatch(/Harbor Prime New .*below the assigned Aaa-mf/);
    expect(reloads).toBe(0);

    await drift(analyst).click();
    await follow(analyst, 'Open the explanation');
    await textOf(rows(panel(analyst, 'Holdings that add most to expected loss')).first()).toMatch(
      /Harbor Bank.* B3 /,
    );

    await press(analyst, 'Rating action');
    await answer(
      analyst,
      { Action: 'Place on Monitor', Direction: 'Negative', Reason: 'Harbor Bank was cut to B3.' },
      'Record the action',
    );
    await textOf(panel(analyst, 'Rating summary')).toContain('#Aaa-mf/Negative');

    await follow(menu(analyst), /^Reviews/);
    await rows(analyst).filter({ hasText: 'Annual' }).click();
    await analyst.locator('.review', { hasText: 'Annual review' }).getByRole('button').click();
    await answer(analyst, { Action: 'Downgrade', Reason: 'The manager will not sell.' }, 'Record the action');
    const nextYear = addMonths(today, 12);
    await textOf(main(analyst)).toContain(`The next annual review is due on ${nextYear}.`);
    await follow(analyst, 'Timeline');
    await textOf(rows(analyst).filter({ hasText: 'Monitor placed' })).toContain(
      'Harbor Bank was cut to B3. Analyst One',
    );

    await eventually(() => drift(viewer).count()).toBe(0);
    await follow(menu(viewer), /^Reviews/);
    await textOf(rows(viewer)).toMatch(new RegExp(`^${nextYear} In 36[56] days Harbor Prime Annual review`));
    expect(await rows(viewer).count()).toBe(1);
  });

  it('keeps names as text and filters in the address, works by keyboard, and outlasts a restart', async () => {
    const { page, send, url, stop, startAgain } = await openConsole();
    const [script, formula, awkwardId] = [
      '<script>alert(1)</script><img src=x onerror=alert(2)>',
      '=1+1',
      'a/b?c#d 100% é',
    ];
    await send(
      ...driftedFund(awkwardId, formula, { name: script }),
      ...Array.from({ length: 51 }, (_, at) => registered(`F${at + 10}`)),
    );

    await page.keyboard.press('/');
    await page.keyboard.type('<script');
    await page.keyboard.press('Enter');
    await textOf(page.getByRole('heading', { level: 1 })).toBe(script);
    await page.reload();
    await textOf(main(page)).toContain(`${awkwardId} · `);
    await follow(page, 'Holdings');
    await textOf(rows(page)).toContain(`${formula} BBB ${today} JCR BBB, announced`);
    await textOf(rows(page)).toContain('bond AA');
    const [download] = await Promise.all([page.waitForEvent('download'), follow(page, 'Export CSV')]);
    expect(await readFile(await download.path(), 'utf8')).toContain(`"'${formula}"`);
    await follow(page, formula);
    await textOf(panel(page, 'Who is exposed')).toContain(`${script} AA(fp) BBB(fp)`);

    await press(page, 'Record a rating change');
    await answer(page, { Rating: 'BBBB' }, 'Record and rescore');
    await textOf(page.getByRole('alert')).toContain('Nothing was saved');
    const fault = await page
      .getByRole('dialog')
      .getByLabel('Rating', { exact: true })
      .getAttribute('aria-describedby');
    await textOf(page.locator(`[id="${fault?.split(' ')[0]}"]`)).toContain('"BBBB" is not on a rating scale');
    await answer(page, {}, 'Cancel');

    for (const key of ['g', 'a']) await page.keyboard.press(key);
    await fill(page, { Kind: 'Scorecard drift' });
    await fill(page, { Status: 'Unresolved (1)' });
    await textOf(causes(page)).toMatch(/Scorecard drift Indicated/);
    await causes(page).click();
    await page.keyboard.press('a');
    await textOf(causes(page)).toContain('Acknowledged');
    await causes(page).click();
    await fill(page, { Note: script });
    await press(page, 'Add the note');
    await textOf(page.getByRole('list', { name: 'History' })).toMatch(
      /Acknowledged .*<script>alert\(1\)<\/script><img/,
    );
    expect(await main(page).locator('script, img').count()).toBe(0);

    await stop();
    await page.getByText('Connecting…').waitFor();
    await startAgain();
    await page.getByText('Live', { exact: true }).waitFor();
    await send(rerated(today, formula, 'BB'));
    await textOf(causes(page)).toMatch(/ New .*Indicated N\(fp\)/);

    await follow(menu(page), 'Book');
    await fill(page, { 'Name or ID': 'Fund F' });
    await textOf(main(page)).toContain('1–50 of 51');
    await press(page, 'Next');
    await eventually(async () => page.url()).toBe(`${url}/subjects?search=Fund+F&page=2`);
    await page.reload();
    await textOf(rows(page)).toMatch(/^Fund F60 /);
    await page.goto('/subjects/nobody');
    await textOf(page.getByRole('alert')).toContain('There is no subject nobody.');
    expect((await fetch(`${url}/api/v1/nothing`, { headers: { accept: 'text/html' } })).status).toBe(404);
    expect((await fetch(`${url}/assets/gone.js`)).status).toBe(404);
  });

  it('explains a conflict, and offers a viewer no controls', async () => {
    const { page, api, send, signedIn } = await openConsole();
    await send(...driftedFund('F1'), ...driftedFund('F2'));
    const [alert] = (await api('GET', '/alerts?subjectId=F1&kind=scorecard-drift')).items;

    await page.goto(`/alerts?alert=${alert.id}`);
    await press(page, 'Snooze…');
    await api('POST', `/alerts/${alert.id}/assign`, { version: alert.version, owner: 'Second Desk' });
    await textOf(page.getByRole('dialog')).toContain("Second Desk's");
    await answer(page, { Reason: 'Waiting for the manager.' }, 'Snooze');
    await textOf(page.getByRole('alert')).toMatch(/has changed since you read it.*Nothing was saved/);
    await answer(page, {}, 'Snooze');
    await textOf(page.getByRole('complementary', { name: 'The chosen alert' })).toMatch(
      /Snoozed to .*Second Desk.*Waiting for the manager/,
    );

    await page.goto('/alerts?status=unresolved');
    await page.getByLabel(/^Select Quay Bank/).check();
    // Each fund has the bank's fall, its own drift, and a recommendation of Monitor.
    await textOf(page.getByRole('toolbar')).toContain(`${2 * 3} alerts selected`);
    await press(page.getByRole('toolbar'), 'Resolve…');
    await answer(page, {}, 'Resolve');
    await textOf(main(page)).toContain('Nothing matches these filters');

    await follow(menu(page), 'Users');
    await press(page, 'Require it');
    const analyst = await signedIn('Analyst One', 'analyst', '/subjects/F1');
    await press(analyst, 'Rating action');
    await send({ ...rerated(today, 'Quay Bank', 'A'), revision: 1 });
    await textOf(analyst.getByRole('dialog')).toContain('Indicated A(fp)');
    await answer(analyst, { Action: 'Downgrade' }, 'Propose for approval');
    await textOf(analyst.getByRole('dialog').getByRole('alert')).toContain('indicating A(fp)');
    await answer(analyst, {}, 'Propose for approval');
    await textOf(main(analyst)).toContain('Proposed: Downgraded from AA(fp) to A(fp).');

    const viewer = await signedIn('Viewer One', 'viewer', '/subjects/F2/inputs');
    await textOf(main(viewer)).toMatch(/Annual review due.*Longest WAM/);
    expect(await main(viewer).getByRole('button').count()).toBe(0);
    expect(await menu(viewer).innerText()).not.toMatch(/Upload|Users|Feeds/);
    await press(viewer, 'Sign out');
    await textOf(viewer.getByRole('heading')).toBe('Sign in');
  });

  it("registers a subject, takes the analyst's inputs, and sends a failed delivery again", async () => {
    const { page, api, send } = await openConsole();
    let status = 410;
    const receiver = createServer((_, response) => response.writeHead(status).end()).listen(0, '127.0.0.1');
    onTestFinished(() => receiver.close().closeAllConnections());

    await follow(menu(page), 'Book');
    await textOf(page.getByRole('heading', { level: 1 })).toBe('Book');
    await press(page, 'Register a subject');
    await answer(page, { ID: 'F1', Name: 'Pier Income', Methodology: 'jcr-fund' }, 'Register');
    await textOf(main(page)).toContain('No holdings have been reported.');
    await send(
      report('F1', monthEnd, [
        ['Quay Bank', 'AA', 60],
        ['Pier Bank', 'AA', 40],
      ]),
      event('fund.described', monthEnd, { subjectId: 'F1', policy: { purchaseFloor: 'A' } }),
    );
    await textOf(panel(page, 'Rating summary')).toContain('Indicated AA(fp)');
    await press(page, 'Rating action');
    await answer(page, {}, 'Record the action');
    await textOf(panel(page, 'Rating summary')).toContain('Assigned AA(fp)');

    await follow(page, "Analyst's inputs");
    await press(panel(page, 'Investment policy'), 'Edit');
    await answer(page, { 'Most in one obligor, %': '50' }, 'Save and rescore');
    await textOf(panel(page, 'Investment policy')).toMatch(/may buy A .*Most in one obligor 50%/);
    expect((await api('GET', '/alerts?kind=policy-breach')).items).toMatchObject([
      { summary: expect.stringContaining('Quay Bank') },
    ]);

    await follow(menu(page), /^Feeds/);
    await press(page, 'Add a feed');
    await answer(
      page,
      { Name: 'Desk', URL: `http://127.0.0.1:${(receiver.address() as AddressInfo).port}/` },
      'Add',
    );
    await eventually(() => page.getByLabel('Copy it now').inputValue()).toMatch(/^whsec_/);
    await answer(page, {}, 'Close');
    await press(page, 'Send a test');
    const delivery = rows(page).filter({ hasText: 'A test of the feed Desk' });
    await textOf(delivery).toMatch(/Failed.*410/);
    status = 200;
    await press(delivery, 'Send again');
    await textOf(delivery).toContain('Delivered');
  });
});
