import type { Page } from 'puppeteer-core';
import { settle } from '../../scripts/page-weight.ts';
import type { Engine } from '../../src/components/panel/panel.ts';
import { defaultAnchor } from '../../src/components/share/address.ts';
import { press } from '../../tests/browser/press.ts';
import { figure, inTurn, median, spread, table, verdict } from '../figures.ts';
import { openSite, type Site } from '../site.ts';

const VERDICT_MS = 100;

const PRESSES: [path: string, id: string, engine: Engine][] = [
  ['/', 'litmus/store-buffering', 'run'],
  ['/rcuref/', 'rcuref/b', 'run'],
  ['/rcuref/', 'rcuref/b', 'explore'],
  ['/rcuref/', 'rcuref/b-plain-inc', 'explore'],
  ['/rcuref/', 'rcuref/c', 'check'],
];

/** Types a space, and times the recheck: from the end of the typing pause to the next frame. */
async function recheck(page: Page, anchor: string): Promise<number> {
  const timing = await page.evaluateHandle((selector) => {
    const result = document.querySelector(selector)!;
    const { promise, resolve } = Promise.withResolvers<number>();
    let start: number | undefined;
    new MutationObserver((_, observer) => {
      start ??= performance.now();
      if (result.ariaBusy === 'true') return;
      observer.disconnect();
      requestAnimationFrame(() => resolve(performance.now() - start!));
    }).observe(result, { attributeFilter: ['aria-busy'] });
    return { promise };
  }, `#${anchor} .gp-result[data-engine=check]`);
  await page.keyboard.type(' ');
  return timing.evaluate(({ promise }) => promise);
}

async function timeCases(page: Page): Promise<string[][]> {
  const anchors = await page.$$eval('gp-conversion', (cases) =>
    cases.map((conversion) => [...conversion.querySelectorAll('gp-example')].at(-1)!.id),
  );
  const rows: string[][] = [];
  for (const anchor of anchors) {
    await page.click(`#${anchor} [data-action=edit]`);
    await page.waitForSelector(`#${anchor} .monaco-editor:focus-within`);
    await settle(page);
    const first = await recheck(page, anchor);
    const { later } = await inTurn({ later: () => recheck(page, anchor) });
    const target = verdict(`${VERDICT_MS} ms`, median(later) <= VERDICT_MS);
    const name = `\`${anchor.replace('example-refcount-', 'refcount/')}\``;
    rows.push([name, `${figure(first)} ms`, spread(later, ' ms'), target]);
    await page.click(`#${anchor} [data-action=edit]`);
  }
  return rows;
}

/** The browser reports only tasks of over 50 ms, so 0 means that there was none. */
async function longestTask(page: Page, id: string, engine: Engine): Promise<number> {
  await page.$eval(`#${defaultAnchor(id)} .gp-actions`, (buttons) =>
    buttons.scrollIntoView({ block: 'center' }),
  );
  await settle(page);
  const durations = await page.evaluateHandle(() => {
    const seen: number[] = [];
    new PerformanceObserver((list) => {
      seen.push(...list.getEntries().map(({ duration }) => duration));
    }).observe({ type: 'longtask' });
    return seen;
  });
  await press(page, id, engine);
  await settle(page);
  return Math.max(0, ...(await durations.jsonValue()));
}

async function timePresses(site: Site): Promise<string[][]> {
  const rows: string[][] = [];
  for (const [path, id, engine] of PRESSES) {
    const { longest } = await inTurn({
      longest: () => site.visit(path, (page) => longestTask(page, id, engine)),
    });
    const long = longest.filter((duration) => duration > 0);
    const worst = long.length > 0 ? `, at worst ${figure(Math.max(...long))} ms` : '';
    const found = `${long.length} of ${longest.length}${worst}`;
    rows.push([
      `\`${id}\``,
      engine,
      found,
      verdict('none in the median press', median(longest) === 0),
    ]);
  }
  return rows;
}

export default async function benchmark(): Promise<string> {
  await using site = await openSite();
  const cases = await site.visit('/refcount-vs-atomic/', timeCases);
  const presses = await timePresses(site);
  return `### Keystroke to verdict

${table(['Case', 'First keystroke', 'Later ones', 'Target'], cases)}

Each case of \`/refcount-vs-atomic/\` is edited in Monaco, in Chromium. The clock runs from the end
of the typing pause to the start of the frame that shows the verdict of all three models. The first
case is typed in while Monaco's type checker is still starting, which takes one core for a while.

### Long tasks on the main thread

${table(['Example', 'Button', 'Presses with a task over 50 ms', 'Target'], presses)}

Each button is scrolled into view and pressed on a freshly loaded page, so the time to load its
panel counts.`;
}
