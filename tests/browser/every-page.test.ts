/** What holds of every page. One load serves several checks, since loading is most of the cost. */
import { describe, expect, test } from 'vitest';
import {
  pagePaths,
  recordScripts,
  SCRIPT_BUDGET,
  settle,
  totalOf,
} from '../../scripts/page-weight.ts';
import { overflow, PHONE, seriousViolations, unfold } from './accessibility.ts';
import { useBrowser } from './harness.ts';
import { press } from './press.ts';

/** The three engines, each with its copy of the compiler. Monaco alone is more than this. */
const ENGINES_BUDGET = 800_000;

const { open } = useBrowser();

async function openRecording(path: string) {
  let scripts!: ReturnType<typeof recordScripts>;
  const page = await open(path, { prepare: (blank) => (scripts = recordScripts(blank)) });
  await settle(page);
  return { page, scripts };
}

const EMBEDS = ['/embed/rcuref/b/', '/embed/start/rcu/'];
const paths = [...pagePaths(process.env.GRACEPERIOD_DIST ?? 'dist'), ...EMBEDS];

describe.each(paths)('%s', (path) => {
  test('keeps to the script budget, and has no serious fault of accessibility', async () => {
    const { page, scripts } = await openRecording(path);
    const sizes = await scripts();
    expect(sizes.size).toBeGreaterThan(1);
    expect(totalOf(sizes), [...sizes].join('\n')).toBeLessThanOrEqual(SCRIPT_BUDGET);

    await unfold(page);
    expect(await seriousViolations(page)).toEqual([]);
  });

  test('reads on a phone without scripts, and nothing overflows', async () => {
    const page = await open(path, { ...PHONE, javaScript: false });
    await unfold(page);
    expect(await overflow(page)).toBe(0);
    const faults = await page.evaluate(() => {
      const all = (selector: string) => [...document.querySelectorAll(selector)];
      return {
        deadButtons: all('.gp-actions button').filter((button) => button.checkVisibility()).length,
        hiddenListings: all('.gp-listing-excerpt').filter((code) => !code.checkVisibility()).length,
        picturesWithoutText: all('.gp-figure').filter(
          (figure) => !figure.querySelector('.gp-figure-text div')?.textContent.trim(),
        ).length,
      };
    });
    expect(faults).toEqual({ deadButtons: 0, hiddenListings: 0, picturesWithoutText: 0 });
  });
});

test('Run, Explore and Check do not load Monaco, and Edit does', async () => {
  const { page, scripts } = await openRecording('/embed/rcuref/c/');
  const isMonaco = (address: string) => /monaco|editor\.worker|ts\.worker/.test(address);
  const sheets = () => page.evaluate(() => [...document.styleSheets].map(({ href }) => `${href}`));

  for (const engine of ['run', 'explore', 'check'] as const) await press(page, 'rcuref/c', engine);
  const sizes = await scripts();
  expect([...sizes.keys()].filter(isMonaco)).toEqual([]);
  expect(totalOf(sizes), [...sizes].join('\n')).toBeLessThanOrEqual(ENGINES_BUDGET);
  expect((await sheets()).filter(isMonaco)).toEqual([]);

  await page.click('[data-action=edit]');
  await page.waitForSelector('.monaco-editor');
  expect([...(await scripts()).keys()].filter(isMonaco)).not.toEqual([]);
  expect((await sheets()).filter(isMonaco)).toHaveLength(1);
});
