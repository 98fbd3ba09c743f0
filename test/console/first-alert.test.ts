import { readFileSync } from 'node:fs';
import type { Locator, Page } from 'playwright-core';
import { expect, test } from 'vitest';
import { workbook } from '../../packages/readers/src/testing.ts';
import {
  answer,
  causes,
  drop,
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

const daysAgo = (days: number) => new Date(Date.now() - days * 86_400_000).toISOString().slice(0, 10);

/** A custodian's own layout: a title, unknown headings and codes, and neither the fund nor the date. */
const custody = (second: string) =>
  [
    'Pier Custody;;;;',
    'Pos;Gegenpartei;Gattung;Urteil;Betrag',
    '1;Nordic Timber Bank;K1;Stufe 1;600.000,00',
    `2;${second};K1;Stufe 1;400.000,00`,
    '',
  ].join('\n');

const goTo = (page: Page, name: string | RegExp) => follow(page.getByRole('navigation').first(), name);

/** What a screen reader says under a field that is marked as wrong. */
const faultOf = (scope: Locator, label: string) =>
  textOf(
    scope
      .locator('.field', { has: scope.page().getByLabel(label, { exact: true }) })
      .locator('[aria-invalid] + .fault'),
  );

async function registerAndMap(page: Page) {
  const main = page.getByRole('main');
  await textOf(main).toContain('The book is empty');
  await press(main, 'Register a subject');
  await answer(page, { Name: 'Pier Income' }, 'Register');
  await faultOf(page.getByRole('dialog'), 'ID').toBe('ID is needed.');
  await answer(page, { ID: 'F1', Methodology: 'jcr-fund' }, 'Register');

  const [template] = await Promise.all([
    page.waitForEvent('download'),
    follow(main, 'Holdings template: CSV'),
  ]);
  expect(readFileSync(await template.path(), 'utf8')).toMatch(/^fund_id,as_of,.*\n$/);
  await follow(main, 'Upload a file');
  const cells = custody('Alder Mills')
    .split('\n')
    .map((line) => line.split(';'));
  const buffer = workbook({ Notes: [['Unaudited']], Positions: cells });
  await main
    .locator('input[type=file]')
    .setInputFiles({ name: 'custody.xlsx', mimeType: 'application/octet-stream', buffer });
  const mapper = panel(page, 'Map the columns: custody.xlsx');
  await mapper.getByLabel('Row 2 is the header').waitFor();
  await mapper.getByLabel('Row 1 is the header').check();
  await mapper.getByLabel('Pier Custody holds').waitFor();
  await mapper.getByLabel('Row 2 is the header').check();
  await fill(mapper, { 'Gegenpartei holds': 'Issuer (needed)' });
  await press(mapper, 'Save the mapping and read the file');
  await textOf(mapper.getByRole('alert')).toContain('Choose the column for: Market value');
  await fill(mapper, {
    'Betrag holds': 'Market value (needed)',
    'Gattung holds': 'Instrument type',
    'Urteil holds': 'Rating',
    Subject: 'F1',
    'Report date': daysAgo(9),
    'Add a constant': 'Agency',
    Agency: 'JCR',
    // A code that is not known opens its column's translation.
    '“K1” means': 'Bond',
  });
  await press(mapper, 'Translate values of Urteil');
  await fill(mapper, { '“Stufe 1” means': 'AA' });
  await textOf(rows(panel(page, 'How it is read')).first()).toMatch(
    /^F1 .*Nordic Timber Bank.*bond.*600,000/,
  );
  await textOf(rows(panel(page, 'How it is read')).first()).toContain('AA jcr');
  await press(mapper, 'Save the mapping and read the file');
  await textOf(panel(page, 'What would change')).toMatch(/2 rows, total 1,000,000 .*AA\(fp\)/);
  await press(page, 'Store 1 file');
  await textOf(main).toContain('Stored 1 new event');

  // The next file of that layout needs no mapping, and inherits neither the fund nor the date.
  await drop(page, { 'later.csv': custody('Birch Rail') });
  const later = panel(page, 'later.csv');
  await textOf(later).toMatch(/Refused.*name the subject under “Subject”.*date under “Report date”/);
  expect(await main.innerText()).not.toMatch(/--[a-z]/);
  await fill(later, { Subject: 'F1', 'Report date': daysAgo(5) });
  await press(later, 'Read it again');
  await press(page, 'Store 1 file');
  await follow(main, 'F1');
  await textOf(panel(page, 'Rating summary')).toContain(`Latest report ${daysAgo(5)}`);
  await press(page, 'Rating action');
  await answer(page, {}, 'Record the action');
  await textOf(panel(page, 'Rating summary')).toContain('Assigned AA(fp) Indicated AA(fp)');
}

async function matchAndGate(page: Page) {
  const main = page.getByRole('main');
  await goTo(page, 'Upload');
  await drop(page, {
    'news.csv': `date,agency,issuer,rating\n${daysAgo(2)},JCR,NTB,BBB\n${daysAgo(2)},JCR,Birch Rail Capital Corp,BB\n`,
  });
  await press(page, 'Store 1 file');
  await textOf(main).toContain('Stored 2 new events');
  await goTo(page, /^Matches/);
  const queue = page.getByRole('list', { name: 'Proposed matches' }).getByRole('listitem');
  await textOf(queue).toMatch(/Birch Rail Capital Corp BB .*Nordic Timber Bank Pier Income \(60.*NTB BBB/);
  await press(queue.first(), 'Reject the match');
  await answer(page, { Reason: 'Another company.' }, 'Record');
  await textOf(queue).not.toContain('Birch');
  await press(queue, 'Accept the match');
  await answer(page, {}, 'Merge and rescore');
  await textOf(main).toMatch(/No bad news is waiting.*Nordic Timber Bank merged into NTB/);
  await goTo(page, /^Alerts/);
  await textOf(causes(page)).toContain('Pier Income');
  await textOf(main).toContain('below the assigned AA(fp)');

  await page.goto('/subjects/F1/inputs');
  const dialog = page.getByRole('dialog');
  await press(page, 'Record a gate or fee');
  await answer(page, { Kind: 'Gate', 'Expected recovery, %': '970' }, 'Record and rescore');
  await faultOf(dialog, 'Expected recovery, %').toContain('100');
  await answer(page, { 'Expected recovery, %': '97' }, 'Record and rescore');
  await textOf(rows(panel(page, 'Redemptions'))).toMatch(/Gate 97/);

  const judged = 'The manager is capable and its policy clear';
  await press(panel(page, 'Eligibility'), 'Edit');
  await answer(page, { [judged]: 'Not met' }, 'Save and rescore');
  await faultOf(dialog, `${judged}: reason`).toBe('Give the reason.');
  await answer(page, { [`${judged}: reason`]: 'Its team has left.' }, 'Save and rescore');
  await textOf(panel(page, 'Eligibility')).toContain('Not met. Its team has left.');
}

async function describeDeal(page: Page) {
  const main = page.getByRole('main');
  const part = (name: string) => main.getByRole('group', { name, exact: true });
  await goTo(page, 'Book');
  await follow(main, 'Describe a deal');
  await press(main, 'Add a class');
  await press(main, 'Add a trigger');
  await fill(main, {
    ID: 'D1',
    Methodology: 'jcr-sf',
    'Closing date': daysAgo(40),
    'Legal maturity': daysAgo(50),
    'Original balance': '1000000',
    'Number of obligors': '5000',
    'Largest obligor, %': '0.1',
    'Term, in months': '36',
    'Base-case defaults a year, %': '1',
    Measure: 'Cumulative default rate',
    'Ceiling, %': '2',
  });
  await fill(part('Class 1'), { Class: 'A', 'Balance at closing': '800000' });
  await fill(part('Class 2'), { Class: 'A', 'Balance at closing': '100000' });
  await press(main, 'Save and score');
  await faultOf(part('Class 2'), 'Class').toBe('Class repeats "A".');
  await faultOf(main, 'Legal maturity').toBe('Legal maturity must be after closing date.');
  await fill(part('Class 2'), { Class: 'B' });
  await fill(main, { 'Legal maturity': daysAgo(-2000) });
  await press(main, 'Save and score');
  await follow(main, "Analyst's inputs");
  await follow(main, 'Edit the terms');
  await fill(main, { 'Ceiling, %': '3' });
  await press(main, 'Save and score');
  await follow(main, "Analyst's inputs");
  await textOf(panel(page, 'Terms')).toMatch(/A: 800,000 B: 100,000 .*ceiling of 3/);

  await goTo(page, 'Upload');
  await drop(page, {
    'report.csv': `deal_id,as_of,pool_balance,cumulative_defaults\nD1,${daysAgo(3)},940000,40000\n`,
  });
  await press(page, 'Store 1 file');
  await follow(main, 'See the alerts');
  await textOf(causes(page).filter({ hasText: 'D1' })).toMatch(/breach/i);
}

test('from an empty book to its first alerts, by the mapper and the forms alone', async () => {
  const { page } = await openConsole();
  await registerAndMap(page);
  await matchAndGate(page);
  await describeDeal(page);
});
