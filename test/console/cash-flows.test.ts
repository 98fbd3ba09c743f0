import { readFileSync } from 'node:fs';
import { read, utils } from '@e965/xlsx';
import { addDays } from '@notchwatch/events';
import { systemClock, todayOn } from '@notchwatch/runtime';
import { expect, test } from 'vitest';
import { answer, fill, follow, openConsole, panel, press, rows, textOf, useBrowser } from './browser.ts';

useBrowser();

test('an analyst reads and exports the cash flows of ABCP, and rates it on the short-term scale', async () => {
  const { page, send } = await openConsole();
  const bank = { name: 'Quay Bank', ratings: [{ rating: 'A+' }] };
  const data = {
    subjectId: 'D1',
    methodology: 'jcr-sf',
    product: 'abcp-partially-supported',
    pool: {
      originalBalance: 1000,
      obligorCount: 9000,
      largestObligorShare: 0.0002,
      termMonths: 4,
      amortisation: 'level',
      annualDefaultRate: 0.01,
    },
    tranches: [{ trancheId: '=CP', balance: 600 }],
    servicing: { servicer: bank, collectionsPrepaid: true, backupProcedure: true },
    liquidityFacility: { provider: bank, limit: 600 },
  };
  await send({ type: 'deal.described', effectiveDate: addDays(todayOn(systemClock), -5), data });

  await page.goto('/subjects/D1/cash-flows');
  await textOf(page.getByRole('main')).toMatch(/Break-even, under A\+ stresses 40\.00%/);
  await page.getByRole('img', { name: 'Tranche =CP: Balance, by month' }).waitFor();
  // With 40% lost, the rest repays 150 a month.
  await fill(page, { Scenario: 'Break-even' });
  await textOf(rows(panel(page, 'Tranche =CP: Break-even'))).toMatch(
    /0 150 450 .* 0 150 300 .* 0 150 150 .* 0 150 0 /,
  );

  async function exported(link: string) {
    const [download] = await Promise.all([page.waitForEvent('download'), follow(page, link)]);
    return readFileSync(await download.path());
  }
  expect(String(await exported('Export CSV'))).toMatch(
    /^\ufeffTranche,Scenario,Month,Date,Opening.*\r\n"'=CP",base,1,/,
  );
  const [first] = utils.sheet_to_json(read(await exported('Export xlsx')).Sheets.Months!);
  expect(first).toMatchObject({ Tranche: '=CP', Scenario: 'base', Opening: 600 });

  await press(page, 'Rating action');
  await answer(page, {}, 'Record the action');
  await textOf(panel(page, 'Rating summary')).toMatch(
    /Assigned, worst tranche \(=CP\) J-1 Indicated, worst tranche \(=CP\) J-1 Long-term equivalent A\+/,
  );
});
