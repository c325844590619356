/** Run, pressed on the built pages: a correct listing passes, and a broken one is caught. */
import { expect, test } from 'vitest';
import { useBrowser } from './harness.ts';
import { press } from './press.ts';

const { open } = useBrowser();

const CORRECT = ['a', 'b', 'c', 'c-sync', 'update-side-get', 'percpu-ref', 'rcuref-t', 'array'];
const BROKEN = ['b-plain-inc', 'b-direct-free', 'c-early-put'];

test('each correct listing runs clean', async () => {
  const page = await open('/rcuref/');
  for (const name of CORRECT) {
    const result = await press(page, `rcuref/${name}`, 'run');
    expect(result.tone, `${name}: ${result.sentence}`).toBe('ok');
  }
});

test('each broken listing is caught', async () => {
  const page = await open('/rcuref/');
  for (const name of BROKEN) {
    const result = await press(page, `rcuref/${name}`, 'run');
    expect(result.tone, `${name}: ${result.sentence}`).toBe('violation');
    expect(result.text, name).toMatch(/use-after-free|double-free/);
  }
});

test('the home page runs store buffering', async () => {
  const result = await press(await open('/'), 'litmus/store-buffering', 'run');
  expect(result.tone, result.sentence).toBe('ok');
  expect(result.text).toMatch(/r0.*r1/);
});
