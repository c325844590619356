/** What every browser test starts from. */
import type { Browser, BrowserContext, Page } from 'puppeteer-core';
import { afterAll, afterEach, beforeAll, expect, inject } from 'vitest';
import { launchBrowser, type BrowserName } from '../../scripts/browsers.ts';

export const siteUrl = inject('siteUrl');

export interface PageOptions {
  width?: number;
  height?: number;
  /** These three work in Chromium only. */
  dark?: boolean;
  touch?: boolean;
  javaScript?: boolean;
  /** Runs before the page loads. */
  prepare?: (page: Page) => unknown;
}

function isLocal(address: string) {
  const { protocol, hostname } = new URL(address);
  return !protocol.startsWith('http') || ['localhost', '127.0.0.1'].includes(hostname);
}

/**
 * One browser for the enclosing file or `describe`. Each test starts with empty storage, which its
 * tabs share. It fails if a page throws, breaks its security policy or asks another host for
 * anything; a test that expects one of these takes it out of `problems`.
 */
export function useBrowser(name: BrowserName = 'chromium') {
  let browser: Browser;
  let context: BrowserContext | undefined;
  const problems: string[] = [];

  beforeAll(async () => {
    browser = await launchBrowser(name);
  });
  afterAll(() => browser?.close());
  afterEach(async () => {
    const found = problems.splice(0);
    await context?.close();
    context = undefined;
    problems.length = 0;
    expect(found).toEqual([]);
  });

  function watch(page: Page) {
    page.on('pageerror', (error) => problems.push(`uncaught: ${error}`));
    page.on('console', (message) => {
      if (/Content.Security.Policy/.test(message.text())) problems.push(message.text());
    });
    page.on('request', (request) => {
      if (!isLocal(request.url())) problems.push(`request to ${request.url()}`);
    });
  }

  /** Opens a path of the site, or a whole address, in a new tab. */
  async function open(path: string, options: PageOptions = {}): Promise<Page> {
    const { width = 1280, height = 900, dark, touch, javaScript, prepare } = options;
    context ??= await browser.createBrowserContext();
    const page = await context.newPage();
    page.setDefaultTimeout(60_000);
    watch(page);
    await page.setViewport({ width, height, ...(touch && { hasTouch: true, isMobile: true }) });
    if (name === 'chromium') {
      const value = dark ? 'dark' : 'light';
      await page.emulateMediaFeatures([{ name: 'prefers-color-scheme', value }]);
    }
    if (javaScript === false) await page.setJavaScriptEnabled(false);
    await prepare?.(page);
    await page.goto(path.startsWith('/') ? siteUrl + path : path);
    return page;
  }

  return { open, problems };
}

/** Waits until some element that matches `selector` has matching text, and returns that text. */
export async function waitForText(page: Page, selector: string, pattern: RegExp = /\S/) {
  const texts = () => page.$$eval(selector, (all) => all.map((one) => one.textContent));
  await expect
    .poll(texts, { timeout: page.getDefaultTimeout(), interval: 100 })
    .toContainEqual(expect.stringMatching(pattern));
  return (await texts()).find((text) => pattern.test(text))!;
}
