import { readFileSync } from 'node:fs';
import { read, utils } from '@e965/xlsx';
import { addDays } from '@notchwatch/events';
import { systemClock, todayOn } from '@notchwatch/runtime';
import { expect, test } from 'vitest';
import { event, registered, report, rerated } from '../support/events.ts';
import { fill, follow, openConsole, panel, rows, textOf, useBrowser } from './browser.ts';

useBrowser();

test("an analyst sees what each holding adds, compares two months, exports them and reads a deal's charts", async () => {
  const { page, send } = await openConsole();
  const [closing, first, second, fell] = [-70, -40, -10, -2].map((days) =>
    addDays(todayOn(systemClock), days),
  );
  const small = Array.from({ length: 60 }, (_, at) => [`Small ${at}`, 'AAA', 1] as const);
  await send(
    registered('F1'),
    report('F1', first, [['Quay Bank', 'AA', 20], ['Gone Mills', 'A', 20], ...small]),
    report('F1', second, [['Quay Bank', 'AA', 30], ['=New\u202e', 'A', 10], ...small]),
    rerated(fell, 'Quay Bank', 'BBB'),
    event('deal.described', closing, {
      subjectId: 'D1',
      methodology: 'jcr-sf',
      product: 'auto-loans',
      pool: {
        originalBalance: 1000,
        obligorCount: 9000,
        largestObligorShare: 0.0002,
        termMonths: 12,
        annualDefaultRate: 0.01,
      },
      tranches: [{ trancheId: 'A', balance: 600 }],
      triggers: [{ metric: 'cumulative-default-rate', limit: 0.02 }],
    }),
    event('performance.reported', first, { subjectId: 'D1', poolBalance: 970, cumulativeDefaults: 30 }),
    event('debt.reported', second, {
      subjectId: 'R1',
      borrowings: [],
      commitmentLines: [{ lender: 'Quay Bank', undrawn: 5000, expiryDate: '2031-03-31' }],
    }),
    event('subject.registered', closing, { subjectId: 'R1', name: 'Pier REIT', methodology: 'ri-jreit' }),
  );
  const main = page.getByRole('main');
  async function exported(link: string) {
    const [download] = await Promise.all([page.waitForEvent('download'), follow(page, link)]);
    return readFileSync(await download.path());
  }

  // JCR's Table 1 scores AAA at 0.043, AA at 0.328, A at 1 and BBB at 2.153.
  await page.goto('/subjects/F1/holdings');
  await textOf(rows(page).first()).toContain(`Quay Bank BBB ${fell} JCR BBB, announced 30 30.0% 0.6459`);
  await textOf(main).toContain('add up to Score 0.7717');
  const [sheet] = Object.values(read(await exported('Export xlsx')).Sheets);
  const listed = utils.sheet_to_json<Record<string, number | string>>(sheet);
  expect(listed).toHaveLength(62);
  expect(listed[1]).toMatchObject({ Issuer: '=New\ufffd', 'Rating used': 'A', 'Market value': 10 });
  expect(listed.reduce((sum, row) => sum + Number(row['Contribution: Score']), 0)).toBeCloseTo(
    0.3 * 2.153 + 0.1 + 0.6 * 0.043,
    10,
  );

  await fill(page, { 'As of': `As of ${first}` });
  await textOf(main).toContain('add up to Score 0.2914');
  await textOf(rows(page).first()).toContain(`Quay Bank AA ${first} JCR AA, printed in a report`);

  await follow(page, 'Compare months');
  await textOf(main).toContain('There is no earlier report');
  await fill(page, { To: 'To today' });
  await textOf(rows(page)).toMatch(
    /^Quay Bank .* Downgraded Increased AA → BBB 20 30 \+10 \+0\.5803 =New.* Bought .* Gone Mills .* Sold /,
  );
  await fill(page, { Change: 'Sold (1)' });
  await textOf(rows(page)).not.toContain('Quay Bank');
  expect(String(await exported('Export CSV'))).toMatch(
    /^\ufeffName,Security,Matures,Change,.*\r\nGone Mills,bond,2031-12-31,Sold,A,20,-20,-0.2\r\n$/,
  );

  await page.goto('/subjects/D1/performance');
  await textOf(panel(page, 'Cumulative defaults')).toMatch(
    /Trigger breached 3\.00% .*Actual Base case Trigger: Cumulative default rate/,
  );
  await textOf(panel(page, 'Tranche A: Credit enhancement')).toContain('38.14%');

  await page.goto('/subjects/R1/debt');
  await textOf(rows(panel(page, 'Committed lines'))).toBe('Quay Bank 2031-03-31 5,000 100.0%');
});
