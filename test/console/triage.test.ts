import { addDays } from '@notchwatch/events';
import { systemClock, todayOn } from '@notchwatch/runtime';
import { expect, test } from 'vitest';
import { event, moneyReport, registered, report, rerated } from '../support/events.ts';
import {
  causes,
  drop,
  eventually,
  fill,
  follow,
  openConsole,
  panel,
  press,
  textOf,
  useBrowser,
} from './browser.ts';

useBrowser();

const today = todayOn(systemClock);
const reportDate = addDays(today, -5);

const fund = (id: string, issuer: string, more = {}) => [
  { ...registered(id, 'AA(fp)', more), effectiveDate: reportDate },
  report(id, reportDate, [[issuer, 'AA', 100]]),
];

const suspendedFund = [
  { ...registered('CASH', 'Aaa-mf', { methodology: 'moodys-mmf', owner: 'Ann' }), effectiveDate: reportDate },
  moneyReport('CASH', reportDate),
  event('redemptions.restricted', today, { subjectId: 'CASH', kind: 'suspension', expectedRecovery: 0.97 }),
];

type Console = Awaited<ReturnType<typeof openConsole>>;

async function triage({ send, api, signedIn }: Console) {
  await send(...fund('OLD', 'Alder Mills'), rerated(today, 'Alder Mills', 'AA', 'negative'));
  const page = await signedIn('Ann', 'analyst', '/alerts');
  await press(page, 'Mark all as seen');
  await textOf(page.getByRole('main')).toContain('None new since your last visit');

  // Overnight a bank that three funds hold is cut, a fund is suspended, and another issuer slips.
  await send(...fund('F4', 'Birch Rail'), rerated(today, 'Birch Rail', 'A'));
  await send(
    ...['F1', 'F2', 'F3'].flatMap((id) => fund(id, 'Quay Bank')),
    rerated(today, 'Quay Bank', 'BBB'),
    ...suspendedFund,
  );
  await page.reload();

  const keys = async (...pressed: string[]) => {
    for (const key of pressed) await page.keyboard.press(key);
  };
  const titles = () => eventually(() => causes(page).locator('strong').allInnerTexts());
  const focused = () =>
    eventually(() => page.evaluate(() => document.querySelector('button:focus strong')?.textContent));
  const statuses = (subjectId: string) =>
    eventually(async () =>
      (await api('GET', `/alerts?status=all&subjectId=${subjectId}`)).items.map(
        ({ status }: { status: string }) => status,
      ),
    );
  const beside = page.getByRole('complementary', { name: 'The chosen alert' });
  const dialog = page.getByRole('dialog');
  const BANK = 'Quay Bank moved from AA to BBB';

  await titles().toEqual(['Fund CASH', BANK, 'Fund F4', 'Fund OLD']);
  await keys('4');
  await titles().toEqual(['Fund CASH', BANK, 'Fund F4']);
  await keys('2');
  await titles().toEqual(['Fund CASH']);
  expect(new URL(page.url()).search).toBe('?view=mine');
  await keys('1');
  await titles().toHaveLength(4);

  // The suspension: the evidence is beside the list, and the form starts from the recommendation.
  await keys('j');
  await textOf(beside).toMatch(
    /What happened Redemptions have been suspended.*Why it matters Investors.*What to do next .*B-mf.*Evidence/,
  );
  await keys('r');
  await textOf(dialog.getByRole('list', { name: 'Will resolve' })).toContain('Redemption gate');
  expect(await dialog.getByLabel('Rating', { exact: true }).inputValue()).toBe('B-mf');
  await keys('Tab', 'ArrowUp');
  await textOf(dialog.getByRole('list', { name: 'Will not resolve' })).toContain('Redemption gate');
  await keys('ArrowDown', 'Tab');
  await page.keyboard.type('Suspended.');
  await keys('Control+Enter');
  await textOf(page.getByRole('main')).toContain('Downgraded from Aaa-mf to B-mf. 1 alert resolved.');
  await focused().toBe(BANK);

  // The bank opens into its funds. Each has the bank's fall, its own drift, and a recommendation of Monitor.
  await keys('Enter');
  await titles().toEqual([BANK, 'Fund F3', 'Fund F2', 'Fund F1', 'Fund F4', 'Fund OLD']);
  await keys('j', 'a');
  await focused().toBe('Fund F2');
  await statuses('F3').toEqual(Array(3).fill('acknowledged'));
  await page.getByRole('button', { name: 'Undo' }).waitFor();
  await keys('z');
  await statuses('F3').toEqual(Array(3).fill('open'));
  await focused().toBe('Fund F3');

  await keys('c');
  await page.keyboard.type('Asked the manager.');
  await keys('Control+Enter');
  await textOf(beside).toMatch(/Commented .* Ann Asked the manager/);
  await focused().toBe('Fund F3');
  const [{ id, version }] = (await api('GET', '/alerts?subjectId=F3')).items;
  await api('POST', `/alerts/${id}/assign`, { version, owner: 'admin' });
  await textOf(causes(page).filter({ hasText: 'Fund F3' }).last()).toContain('admin');
  await keys('m');
  await textOf(dialog).toContain('Take 1 alert from admin? Leave theirs, and take only the other 2');
  await keys('Control+Enter');
  await textOf(beside).toContain('3 alerts on 1 subject · Ann');
  await keys('s');
  await page.keyboard.type('An answer is due this week.');
  await keys('Control+Enter');
  await focused().toBe('Fund F2');
  await statuses('F3').toEqual(Array(3).fill('snoozed'));

  await keys('x', 'j', 'x');
  await textOf(page.getByRole('toolbar')).toContain('6 alerts selected');
  await keys('d', 'Control+Enter');
  await titles().toEqual(['Fund F4', 'Fund OLD']);
  await focused().toBe('Fund F4');

  // When a colleague takes the chosen row, the next key must not fall on one that has not been read.
  const taken: { id: string; version: number }[] = (await api('GET', '/alerts?subjectId=F4')).items;
  await api('POST', '/alerts/operations', {
    operation: 'acknowledge',
    alerts: taken.map(({ id, version }) => ({ id, version })),
  });
  await textOf(beside).toContain('This is no longer in the list');
  await keys('a', 'j');
  await focused().toBe('Fund OLD');
  await statuses('OLD').toEqual(['open']);
  await keys('a');
  // Three are snoozed, and three acknowledged.
  await textOf(page.getByRole('main')).toContain(
    'No alert is waiting for triage 6 alerts are still unresolved',
  );

  await page.goto('/alerts?view=mine&status=snoozed');
  await press(page, 'Save these filters');
  await page.keyboard.type('Waiting');
  await keys('Enter');
  await page.getByRole('link', { name: 'Waiting' }).waitFor();
  await page.goto('/alerts');
  await follow(page, 'Waiting');
  await titles().toEqual(['Fund F3']);
}

async function searchAndUpload({ page, send, api }: Console) {
  const main = page.getByRole('main');
  await send(rerated(today, 'Larch Cement', 'BB'));
  await page.goto('/obligors?search=larch');
  await textOf(panel(page, 'Known, and not held')).toContain('Larch Cement');
  await fill(page, { 'Name, alias or identifier': 'Lurch' });
  await textOf(main).toContain('No such name: “Lurch”');

  const holdings = (issuer: string) =>
    `as_of,issuer,instrument_type,rating,market_value\n${reportDate},${issuer},bond,AA,100\n`;
  await page.goto('/upload');
  await drop(page, { 'first.csv': holdings('Alder Mills') });
  await fill(main, { Subject: 'FIRST' });
  await press(page, 'Read it again');
  await textOf(panel(page, 'first.csv')).toContain('Subjects FIRST');
  await press(page, 'Store 1 file');
  await textOf(main).toContain('Stored 1 new event');
  await drop(page, { 'second.csv': holdings('Birch Rail') });
  await textOf(panel(page, 'second.csv')).toContain('second.csv');
  expect(await main.innerText()).not.toContain('FIRST');
  expect((await api('GET', '/subjects/FIRST/holdings')).items).toMatchObject([{ obligor: 'Alder Mills' }]);
}

test("a morning's triage by keyboard alone; then a search and two uploads that must not mislead", async () => {
  const opened = await openConsole();
  await triage(opened);
  await searchAndUpload(opened);
});
