// A real Chromium, and profiles in it that note everything that a page should never do.
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium, type Browser, type BrowserContextOptions } from 'playwright-core';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];
export const NO_BROWSER = `STIPULA_CHROMIUM is unset, and none of ${NAMES.join(', ')} is on PATH`;

export function findChromium() {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const onPath = NAMES.flatMap((name) => folders.map((folder) => join(folder, name))).find((path) => existsSync(path));
  return process.env.STIPULA_CHROMIUM || onPath;
}

/** It can resolve no name, so nothing that it does on its own account leaves the machine. */
export function launchChromium(executablePath: string) {
  return chromium.launch({ executablePath, args: ['--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'] });
}

/** A profile with storage of its own, on one node's page. `faults` gathers errors, violations and foreign requests. */
export async function openProfile(browser: Browser, url: string, options: BrowserContextOptions = {}) {
  const context = await browser.newContext({ viewport: { width: 1280, height: 900 }, ...options });
  const page = await context.newPage();
  const faults: string[] = [];
  const requests: { method: string; url: string; body: string }[] = [];
  await page.addInitScript(
    `addEventListener('securitypolicyviolation', (event) => console.error('Violated: ' + event.violatedDirective));`,
  );
  page.on('console', (message) => {
    if (['error', 'warning'].includes(message.type())) faults.push(`${message.text()} (${message.location().url})`);
  });
  page.on('pageerror', (error) => faults.push(`Uncaught: ${error.stack}`));
  page.on('dialog', (dialog) => {
    if (dialog.type() !== 'confirm') faults.push(`A dialog said: ${dialog.message()}`);
    void dialog.accept();
  });
  context.on('request', (request) => {
    requests.push({ method: request.method(), url: request.url(), body: request.postData() ?? '' });
    if (new URL(request.url()).origin !== url) faults.push(`Fetched from elsewhere: ${request.url()}`);
  });
  await page.goto(url);
  return {
    page,
    faults,
    requests,
    visit: (place: string) => page.goto(`${url}/#/${place}`),
    card: (name: string) => page.getByRole('region', { name, exact: true }),
    press: (name: string | RegExp) => page.getByRole('button', { name, exact: true }).click(),
    follow: (name: string) => page.getByRole('link', { name, exact: true }).first().click(),
    fill: (label: string, text: string) => page.getByLabel(label, { exact: true }).fill(text),
    sees: (text: string | RegExp) => page.getByText(text).first().waitFor(),
    seesState: (state: string) =>
      page.getByRole('status', { name: 'Present state' }).getByText(state, { exact: true }).waitFor(),
    async search(text: string) {
      await page.getByRole('searchbox').fill(text);
      await page.keyboard.press('Enter');
    },
    async download(button: string) {
      const [file] = await Promise.all([
        page.waitForEvent('download'),
        page.getByRole('button', { name: button }).click(),
      ]);
      return file.path();
    },
  };
}

export type Profile = Awaited<ReturnType<typeof openProfile>>;
