/** Presses Run and Stop again and again, and looks at what is left. */
import { readFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import type { Browser, Page } from 'puppeteer-core';
import { openSite } from '../site.ts';

export const CYCLES = 100;

/** Memory is in MiB. */
export interface Leftovers {
  workers: number;
  before: number;
  after: number;
}

async function cycle(page: Page): Promise<void> {
  await page.locator('[data-action=run]').click();
  // From inside the page, so that the run cannot end by itself before the click arrives.
  await page.waitForFunction(() => {
    const result = document.querySelector('.gp-result[data-engine=run]')!;
    if (result.textContent.includes('Running…')) {
      document.querySelector<HTMLElement>('[data-action=stop]')!.click();
    }
    return result.querySelector('.gp-result-sign.gp-cut-short');
  });
}

/** The resident memory of the processes that hold pages and workers, from Linux's /proc. */
async function rendererMemory(browser: Browser, page: Page): Promise<number> {
  // Chromium gives a terminated worker two seconds to end.
  await setTimeout(3000);
  await (await page.createCDPSession()).send('HeapProfiler.collectGarbage');
  const session = await browser.target().createCDPSession();
  const { processInfo } = await session.send('SystemInfo.getProcessInfo');
  const kibibytes = processInfo
    .filter(({ type }) => type === 'renderer')
    .map(({ id }) => Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${id}/status`, 'utf8'))![1]));
  return kibibytes.reduce((sum, size) => sum + size, 0) / 1024;
}

export async function runAndStop(): Promise<Leftovers> {
  await using site = await openSite();
  return await site.visit('/embed/rcuref/c/', async (page) => {
    for (let done = 0; done < CYCLES / 10; done++) await cycle(page);
    const before = await rendererMemory(site.browser, page);
    for (let done = CYCLES / 10; done < CYCLES; done++) await cycle(page);
    const after = await rendererMemory(site.browser, page);
    const session = await site.browser.target().createCDPSession();
    const { targetInfos } = await session.send('Target.getTargets');
    return { workers: targetInfos.filter(({ type }) => type === 'worker').length, before, after };
  });
}
