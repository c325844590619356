import { expect, test } from 'vitest';
import {
  pagePaths,
  recordScripts,
  SCRIPT_BUDGET,
  settle,
  totalOf,
} from '../../scripts/page-weight.ts';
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

const paths = [...pagePaths(process.env.GRACEPERIOD_DIST ?? 'dist'), '/embed/rcuref/b/'];

test.each(paths)('%s keeps to the script budget until it is touched', async (path) => {
  const sizes = await (await openRecording(path)).scripts();
  expect(sizes.size).toBeGreaterThan(1);
  expect(totalOf(sizes), [...sizes].join('\n')).toBeLessThanOrEqual(SCRIPT_BUDGET);
});

test('Run, Explore and Check do not load Monaco, and Edit does', async () => {
  const { page, scripts } = await openRecording('/embed/rcuref/c/');
  const isMonaco = (address: string) => /monaco|editor\.worker|ts\.worker/.test(address);

  for (const engine of ['run', 'explore', 'check'] as const) await press(page, 'rcuref/c', engine);
  const sizes = await scripts();
  expect([...sizes.keys()].filter(isMonaco)).toEqual([]);
  expect(totalOf(sizes), [...sizes].join('\n')).toBeLessThanOrEqual(ENGINES_BUDGET);

  await page.click('[data-action=edit]');
  await page.waitForSelector('.monaco-editor');
  expect([...(await scripts()).keys()].filter(isMonaco)).not.toEqual([]);
});
