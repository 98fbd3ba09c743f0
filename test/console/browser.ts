import { existsSync } from 'node:fs';
import { chromium, type Browser, type Locator, type Page } from 'playwright-core';
import { afterAll, beforeAll, beforeEach, expect, onTestFinished } from 'vitest';
import { newFolder, startServer } from '../support/cli.ts';
import { newDatabase } from '../support/pipeline.ts';

/** Analyses run at a low priority, so beside other tests they get a small share of a core. */
const PATIENCE_MS = 120_000;
const TOKEN = 'a-token-for-the-console-tests-0123456789';

const executablePath = (
  process.env.CHROMIUM
    ? [process.env.CHROMIUM]
    : // The headless shell has the same engine, and starts no browser interface for each window.
      [
        '/usr/lib/chromium/chromium-headless-shell',
        '/usr/bin/chromium',
        '/usr/bin/chromium-browser',
        '/usr/bin/google-chrome',
      ]
).find(existsSync);
const NO_BROWSER = 'No Chromium was found. Install it, or give its path in CHROMIUM.';

let browser: Browser | undefined;

/** One browser for the calling file. With no browser its tests skip, or fail if REQUIRE_BROWSER is set. */
export function useBrowser() {
  beforeAll(async () => {
    if (!executablePath && process.env.REQUIRE_BROWSER) throw new Error(NO_BROWSER);
    if (!executablePath) return;
    browser = await chromium.launch({
      executablePath,
      args: ['--disable-gpu', '--disable-software-rasterizer'],
    });
  });
  beforeEach(({ skip }) => skip(!executablePath, NO_BROWSER));
  afterAll(() => browser?.close());
}

/** Windows with cookies of their own, for a test that starts its own servers. */
export async function newContext(options: Parameters<Browser['newContext']>[0]) {
  const context = await browser!.newContext(options);
  onTestFinished(() => context.close());
  context.setDefaultTimeout(PATIENCE_MS);
  return context;
}

/** `notchwatch start` on a new database, and a window signed in by the link that it prints. */
export const openConsole = (...flags: string[]) => openConsoleWith({}, ...flags);

export async function openConsoleWith(settings: Record<string, string>, ...flags: string[]) {
  const launch = {
    cwd: newFolder(),
    env: { DATABASE_URL: await newDatabase(), NOTCHWATCH_TOKEN: TOKEN, ...settings },
  };
  const start = (...more: string[]) => startServer([...flags, ...more], launch);
  const server = await start();
  const [link] = await server.printed(/http\S+sign-in\S+/);

  /** Exceptions, breaches of the content security policy, native dialogs, server errors and requests to anywhere else. */
  const faults: string[] = [];
  let stopping = false;
  onTestFinished(() => expect(faults).toEqual([]));

  /** A window with cookies of its own. */
  async function newWindow(address: string) {
    const context = await browser!.newContext({
      baseURL: server.url,
      viewport: { width: 1366, height: 900 },
    });
    onTestFinished(async ({ task }) => {
      if (task.result?.state === 'fail')
        for (const open of context.pages())
          console.error(`${open.url()} showed:\n${await open.innerText('body')}`);
      await context.close();
    });
    context.setDefaultTimeout(PATIENCE_MS);
    context.on('weberror', (fault) => faults.push(String(fault.error().stack)));
    context.on(
      'dialog',
      (dialog) => (faults.push(`A script opened a dialog: ${dialog.message()}`), dialog.dismiss()),
    );
    context.on(
      'console',
      (message) =>
        message.type() === 'error' &&
        !message.text().startsWith('Failed to load resource') &&
        faults.push(message.text()),
    );
    context.on(
      'request',
      (request) => request.url().startsWith(server.url) || faults.push(`Asked for ${request.url()}`),
    );
    context.on(
      'response',
      (response) =>
        response.status() >= 500 &&
        !(stopping && response.status() === 503) &&
        faults.push(`${response.status()} from ${response.url()}`),
    );
    const page = await context.newPage();
    await page.goto(address);
    return page;
  }

  /** The API, as a program with an admin's token. */
  async function api(method: string, route: string, body?: unknown) {
    const headers = {
      authorization: `Bearer ${TOKEN}`,
      ...(body !== undefined && { 'content-type': 'application/json' }),
    };
    const response = await fetch(`${server.url}/api/v1${route}`, {
      method,
      headers,
      body: JSON.stringify(body),
    });
    const text = await response.text();
    if (!response.ok) throw new Error(`${method} ${route}: ${text}`);
    return JSON.parse(text);
  }

  /** A new user, who opens an address and signs in there with a password. */
  async function signedIn(name: string, role: string, address: string) {
    const password = 'a long enough password';
    await api('POST', '/users', { name, role, password });
    const page = await newWindow(address);
    await fill(page, { Name: name, Password: password });
    await press(page, 'Sign in');
    await untilLive(page);
    return page;
  }

  const page = await newWindow(link);
  await untilLive(page);
  return {
    page,
    link,
    url: server.url,
    stop: () => ((stopping = true), server.stop()),
    startAgain: async () => {
      await start('--port', new URL(server.url).port);
      stopping = false;
      // When the test ends, this server stops before the windows close.
      onTestFinished(() => void (stopping = true));
    },
    api,
    newWindow,
    signedIn,
    send: (...events: unknown[]) => api('POST', '/events?wait=true', events),
  };
}

const untilLive = (page: Page) => page.getByRole('status').getByText('Live', { exact: true }).waitFor();

type Scope = Page | Locator;

export const press = (scope: Scope, name: string) => scope.getByRole('button', { name, exact: true }).click();
export const follow = (scope: Scope, name: string | RegExp) =>
  scope.getByRole('link', { name, exact: true }).first().click();
export const panel = (page: Page, name: string) => page.getByRole('region', { name, exact: true });
/** The rows of the inbox. */
export const causes = (page: Page) =>
  page.getByRole('list', { name: 'Alerts by cause' }).getByRole('listitem');
export const rows = (scope: Scope) => scope.locator('tbody tr');

/** Types into, or chooses from, the fields with these labels. */
export async function fill(scope: Scope, values: Record<string, string>) {
  for (const [label, value] of Object.entries(values)) {
    const field = scope.getByLabel(label, { exact: true });
    if ((await field.evaluate((element) => element.tagName)) === 'SELECT')
      await field.selectOption({ label: value });
    else await field.fill(value);
  }
}

/** Fills the open dialog and presses its button. */
export async function answer(page: Page, values: Record<string, string>, button: string) {
  await fill(page.getByRole('dialog'), values);
  await press(page.getByRole('dialog'), button);
}

export const eventually = <Value>(read: () => Promise<Value>) => expect.poll(read, { timeout: PATIENCE_MS });

/** The text of whatever matches, on one line. */
export const textOf = (locator: Locator) =>
  eventually(async () => (await locator.allInnerTexts()).join(' ').replace(/\s+/g, ' '));

/** Drops files on the upload page, as from a file manager. */
export async function drop(page: Page, files: Record<string, string>) {
  const dataTransfer = await page.evaluateHandle((entries) => {
    const transfer = new DataTransfer();
    for (const [name, text] of entries) transfer.items.add(new File([text], name));
    return transfer;
  }, Object.entries(files));
  await page.getByText('Drop files here').dispatchEvent('drop', { dataTransfer });
}
