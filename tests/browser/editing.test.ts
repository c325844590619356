import type { Page } from 'puppeteer-core';
import { describe, expect, test } from 'vitest';
import { excerptOf } from '../../src/components/listing/excerpt.ts';
import {
  changed,
  chord,
  click,
  clickNotice,
  openMonaco,
  originalOf,
  retype,
  textOf,
  within,
} from './example-page.ts';
import { useBrowser, waitForText } from './harness.ts';
import { press, resultOf } from './press.ts';

const { open } = useBrowser();

async function goToLine(page: Page, line: number) {
  await chord(page, 'Home');
  for (let at = 1; at < line; at++) await page.keyboard.press('ArrowDown');
}

describe('Monaco', () => {
  test('listing B, edited into b-plain-inc, is caught by Run; Reset brings it back', async () => {
    const id = 'rcuref/b';
    const before = originalOf(id).text;
    const rows = excerptOf(originalOf('rcuref/b-plain-inc').text, { before }).flat();
    const [removed, added, ...others] = rows.filter((row) => row.change !== 'same');
    expect(others).toEqual([]);

    const page = await open('/rcuref/');
    await openMonaco(page, id);
    await goToLine(page, removed.line);
    await page.keyboard.down('Shift');
    await page.keyboard.press('End');
    await page.keyboard.up('Shift');
    await page.keyboard.sendCharacter(added.text);
    expect(await textOf(page, id)).toBe(changed(id, removed.text, added.text));
    await waitForText(page, within(id, '[data-engine=explore] summary'), /Out of date/);

    const result = await press(page, id, 'run');
    expect(result.tone).toBe('violation');
    expect(result.text).toMatch(/use-after-free|double-free/);

    await click(page, id, 'reset');
    expect(await textOf(page, id)).toBe(before);
    expect((await resultOf(page, id, 'explore')).tone).toBe('ok');
    await clickNotice(page, id, 'origin');
    expect(await textOf(page, id)).toContain(added.text);
  });

  test('it completes and imports kernel names, documents them, and marks wrong types', async () => {
    const id = 'start/race';
    const page = await open(`/embed/${id}/`);
    await openMonaco(page, id);
    await chord(page, 'End');
    await page.keyboard.sendCharacter('const late = () => synchronize_r');
    await page.waitForSelector('.squiggly-error');
    await chord(page, 'Space');
    await waitForText(page, '.suggest-widget .focused', /synchronize_rcu/);
    await page.keyboard.press('Tab');
    await page.keyboard.sendCharacter('(1);');
    expect(await textOf(page, id)).toMatch(
      /import \{.*synchronize_rcu.*\}[^]*synchronize_rcu\(1\);/,
    );

    // Until the checker has caught up, F8 goes to the error in the half-typed name.
    async function nextError() {
      await page.keyboard.press('F8');
      return page.$$eval('.marker-widget', (widgets) => widgets[0]?.textContent);
    }
    await expect.poll(nextError, { timeout: 60_000 }).toMatch(/Expected 0 arguments, but got 1/);
    await page.keyboard.press('Escape');
    await page.keyboard.press('End');

    for (let step = 0; step < 4; step++) await page.keyboard.press('ArrowLeft');
    await chord(page, 'k');
    await chord(page, 'i');
    await waitForText(page, '.monaco-hover', /grace period|read section/);
  });

  test('it marks what only our compiler refuses, and the keyboard can leave it', async () => {
    const id = 'start/race';
    const page = await open(`/embed/${id}/`);
    await openMonaco(page, id);
    await goToLine(page, originalOf(id).text.split('\n').indexOf('function visit(): void {') + 2);
    await page.keyboard.sendCharacter('visit();');
    await waitForText(page, '[data-topic=error]', /recurs|calls itself/i);
    await page.waitForSelector('.squiggly-error');

    await page.keyboard.press('Escape');
    await page.keyboard.press('Tab');
    expect(await page.evaluate(() => document.activeElement!.textContent)).toMatch(/^\s*Run\s*$/);
  });
});

describe('a mistake', () => {
  const id = 'start/race';
  const LINE = '  const seen = READ_ONCE(visitors);';
  const line = originalOf(id).text.split('\n').indexOf(LINE) + 1;

  async function openWith(code: string) {
    const text = changed(id, LINE, `${code} ${LINE}`);
    const page = await open(`/embed/${id}/`, { touch: true });
    await retype(page, id, text);
    return { page, text };
  }

  test.each([
    ['of syntax', 'if (', /Syntax error/],
    ['in a name', 'spin_lokc(0);', /Did you mean spin_lock\?/],
  ])('%s is named with its line, by every engine', async (_, code, message) => {
    const { page, text } = await openWith(code);
    for (const engine of ['run', 'explore', 'check'] as const) {
      expect((await press(page, id, engine)).tone).toBe('neutral');
      expect(await waitForText(page, '[data-topic=error]', message)).toContain(`line ${line},`);
    }
    expect(await textOf(page, id)).toBe(text);
  });

  test.each([
    ['a thrown error', "throw new Error('Oh dear.');", 'violation', /Oh dear/],
    ['an endless loop', 'while (true) {}', /violation|cut-short/, /loop|never|for ever/i],
    ['a deadlock', 'spin_lock(lock); spin_lock(lock);', 'violation', /deadlock|lockdep/],
    ['an exhausted heap', 'while (true) kmalloc(Thing, GFP_KERNEL);', 'cut-short', /heap|memory/i],
  ])('such as %s ends the run plainly, and keeps the edit', async (_, code, tone, message) => {
    const declarations = 'const lock = DEFINE_SPINLOCK(); const Thing = struct({ n: int });';
    const text = changed(id, LINE, `${code} ${LINE}`).replace(
      'const visitors',
      `${declarations} $&`,
    );
    const page = await open(`/embed/${id}/`, { touch: true });
    await retype(page, id, text);

    const started: string[] = [];
    page.on('workercreated', (worker) => started.push(worker.url()));
    const result = await press(page, id, 'run');
    expect(started).toContainEqual(expect.stringMatching(/thread-worker/));
    expect(result.tone).toMatch(tone);
    expect(result.text).toMatch(message);
    expect(result.text).toContain(`line ${line}`);
    expect(await textOf(page, id)).toBe(text);
    const threads = () => page.workers().filter((worker) => worker.url().includes('thread-worker'));
    await expect.poll(threads, { timeout: 30_000 }).toHaveLength(0);
  });
});

test('Stop ends a long search, and the example works afterwards', async () => {
  const id = 'start/race';
  const page = await open(`/embed/${id}/`, { touch: true });
  const endless = 'for (let n = 0; n < 9999; n++) WRITE_ONCE(visitors, READ_ONCE(visitors) + 1);';
  const text = changed(id, 'WRITE_ONCE(visitors, seen + 1);', endless).replace('  teardown,', '');
  await retype(page, id, text);
  await click(page, id, 'check');
  await page.waitForSelector('[data-engine=check][aria-busy=true]');
  await click(page, id, 'stop');
  expect((await resultOf(page, id, 'check')).tone).toBe('cut-short');
  await click(page, id, 'reset');
  expect((await press(page, id, 'explore')).tone).toBe('violation');
});

test('a suggested edit is shown as a change and tried, without Monaco', async () => {
  const id = 'start/rcu';
  const page = await open('/start/');
  await page.locator(`.gp-try a[href="${within(id).trim()}"]`).click();
  await waitForText(page, within(id, 'del'), /synchronize_rcu\(\)/);
  expect((await resultOf(page, id, 'explore')).tone).toBe('violation');
  await page.waitForSelector(within(id, '.gp-line.gp-marked'));
  expect(await page.$('.monaco-editor')).toBeNull();
});

test('a program pasted from a mail is read, and the page says what it ignored', async () => {
  const id = 'start/race';
  const page = await open(`/embed/${id}/`, { touch: true });
  await retype(page, id, originalOf('litmus/data-race').text.replace(/^/gm, '> '));
  await waitForText(page, '[data-topic=stripped]', /email quoting/);
  expect((await press(page, id, 'check')).text).toContain('data-race');
});
