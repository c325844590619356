/** Run, pressed on the built pages: a correct listing passes, and a broken one is caught. */
import { expect, test } from 'vitest';
import { useBrowser } from './harness.ts';
import { press } from './press.ts';

const { open } = useBrowser();

const CORRECT = ['a', 'b', 'c', 'c-sync', 'update-side-get', 'percpu-ref', 'rcuref-t', 'array'];
const BROKEN = ['b-plain-inc', 'b-direct-free', 'c-early-put'];

test.each(CORRECT)('rcuref/%s runs clean', async (name) => {
  const result = await press(await open('/rcuref/'), `rcuref/${name}`, 'run');
  expect(result.tone, result.sentence).toBe('ok');
});

test.each(BROKEN)('rcuref/%s is caught', async (name) => {
  const id = `rcuref/${name}`;
  const result = await press(await open('/rcuref/'), id, 'run');
  expect(result.tone, result.sentence).toBe('violation');
  expect(result.text).toMatch(/use-after-free|double-free/);
});

test('the home page runs store buffering', async () => {
  const result = await press(await open('/'), 'litmus/store-buffering', 'run');
  expect(result.tone, result.sentence).toBe('ok');
  expect(result.text).toMatch(/r0.*r1/);
});
