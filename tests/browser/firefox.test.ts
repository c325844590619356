import { expect, test } from 'vitest';
import type { ExampleElement } from '../../src/components/example/element.ts';
import type { Engine } from '../../src/components/panel/panel.ts';
import { useBrowser } from './harness.ts';
import { press } from './press.ts';

const { open } = useBrowser('firefox');

/** The edit keeps the result in the page's HTML from passing for one of this browser's. */
async function pressAfterEdit(id: string, engine: Engine) {
  const page = await open(`/embed/${id}/`);
  await page.$eval('gp-example', (element) => {
    const example = element as ExampleElement;
    example.applyEdit({ ...example.source(), text: `${example.source().text}\n// Edited.\n` });
  });
  return press(page, id, engine);
}

test.each([
  ['run', 'rcuref/c', 'ok'],
  ['run', 'rcuref/b-direct-free', 'violation'],
  ['run', 'litmus/store-buffering', 'ok'],
  ['explore', 'rcuref/c', 'ok'],
  ['explore', 'rcuref/b-direct-free', 'violation'],
  ['check', 'rcuref/b-direct-free', 'violation'],
] as const)('%s on %s ends as %s', async (engine, id, tone) => {
  const result = await pressAfterEdit(id, engine);
  expect(result.tone, result.sentence).toBe(tone);
  if (tone === 'violation') expect(result.text).toMatch(/use-after-free|double-free/);
});

test.each([
  ['litmus/store-buffering', /allow/],
  ['rcuref/c', /forbids|never happens/],
])('check on %s gives a verdict that matches %s', async (id, verdict) => {
  expect((await pressAfterEdit(id, 'check')).sentence).toMatch(verdict);
});
