/** The built site in Chromium, for the benchmarks that need a browser. */
import type { Browser, Page } from 'puppeteer-core';
import { launchBrowser } from '../scripts/browsers.ts';
import { serveSite } from '../src/cli/server.ts';

export const SITE_FOLDER = process.env.GRACEPERIOD_DIST ?? 'dist';

export interface Site extends AsyncDisposable {
  url: string;
  browser: Browser;
  /** Opens a path, or a whole address, with an empty cache and storage, for as long as `use` runs. */
  visit<T>(
    path: string,
    use: (page: Page) => Promise<T>,
    prepare?: (page: Page) => unknown,
  ): Promise<T>;
}

export async function openSite(): Promise<Site> {
  const browser = await launchBrowser('chromium');
  const server = await serveSite(SITE_FOLDER, 0);
  return {
    url: server.url,
    browser,
    async visit(path, use, prepare) {
      const context = await browser.createBrowserContext();
      const page = await context.newPage();
      page.setDefaultTimeout(120_000);
      await page.setViewport({ width: 1280, height: 900 });
      await prepare?.(page);
      await page.goto(new URL(path, server.url).href);
      return use(page).finally(() => context.close());
    },
    async [Symbol.asyncDispose]() {
      await browser.close();
      await server.close();
    },
  };
}
