import type { Page } from 'puppeteer-core';
import { describe, expect, test } from 'vitest';
import { changed, click, fragmentFor, retype, share, within } from './example-page.ts';
import { useBrowser, waitForText } from './harness.ts';
import { press, resultOf } from './press.ts';

const { open } = useBrowser();

const BROKEN = 'rcuref/b-direct-free';
const NOW = '[data-part=now]';
const COUNT = '[data-part=count]';
const TITLE = '[data-stepper-title]';

const embed = (id: string) => `/embed/${id}/`;

async function pressInPanel(page: Page, selector: string) {
  await page.locator(`.gp-result[data-engine=explore] ${selector}`).click();
}

async function move(page: Page, label: string, step: number) {
  await pressInPanel(page, `[aria-label="${label}"]`);
  await waitForText(page, COUNT, new RegExp(`^Step ${step} of ${step}$`));
}

describe('the stepper', () => {
  test('is in the page without JavaScript', async () => {
    const page = await open(embed(BROKEN), { javaScript: false });
    const steps = await page.$$eval('.gp-steps li', (rows) => rows.map((row) => row.textContent));
    expect(steps.at(-1)).toMatch(/in freed memory/);
    expect(await page.$('.gp-object.is-freed')).not.toBeNull();
  });

  test('goes back, scrubs by keyboard, seeks by mouse and plays to the end', async () => {
    const page = await open(embed(BROKEN));
    const length = await page.$$eval('.gp-steps li', (rows) => rows.length);
    await pressInPanel(page, '[data-transport=back]');
    await waitForText(page, COUNT, new RegExp(`^Step ${length - 1} of`));

    await page.keyboard.press('Home');
    await waitForText(page, NOW, /Nothing has run yet/);
    await waitForText(page, '.gp-object.is-live', /Element 1/);
    await page.focus('input[type=range]');
    await page.keyboard.press('ArrowRight');
    await waitForText(page, NOW, /reader 1\s+enters a read section/);
    await waitForText(page, '.gp-actor-badges', /in a read section/);

    await pressInPanel(page, `.gp-target[data-seek="${length - 2}"]`);
    await waitForText(page, COUNT, new RegExp(`^Step ${length - 2} of`));
    await pressInPanel(page, '[data-transport=play]');
    await waitForText(page, NOW, /use-after-free/);
    await waitForText(page, '[data-transport=play]', /Play/);
  });

  test('lets the reader schedule a deadlock, and then shows the answer', async () => {
    const page = await open(embed('locking/abba'));
    await pressInPanel(page, '[data-show=own]');
    await waitForText(page, COUNT, /^Step 0 of 0$/);
    await move(page, 'Step: right', 1);
    expect(await page.evaluate(() => document.activeElement!.ariaLabel)).toBe('Step: right');
    await move(page, 'Step: left', 2);
    await waitForText(page, '[data-actor=left]', /Blocked:\s+it waits for .*which right holds/);
    await waitForText(page, NOW, /deadlock/);

    await pressInPanel(page, '[data-show=answer]');
    await waitForText(page, TITLE, /1 preemption, the fewest/);
  });

  test("a link reopens the reader's own schedule", async () => {
    const page = await open(embed(BROKEN));
    await pressInPanel(page, '[data-show=own]');
    await waitForText(page, COUNT, /^Step 0 of 0$/);
    await move(page, 'Step: deleter', 1);
    await move(page, 'Whole line: reader 2', 2);

    const opened = await open((await share(page, BROKEN)).link);
    await waitForText(opened, TITLE, /from the link/);
    await waitForText(opened, within(BROKEN, NOW), /reader 2\s+enters a read section/);
    await waitForText(opened, within(BROKEN, '[data-actor=deleter]'), /holds list_lock/);
  });

  test('says so when a schedule in a link does not fit', async () => {
    const views = { explore: { schedule: [{ actor: 40, steps: 3 }] } };
    const text = changed(BROKEN, 'KEY = 7', 'KEY = 8');
    const page = await open(embed(BROKEN) + (await fragmentFor(BROKEN, text, { views })));
    await waitForText(page, TITLE, /does not fit/);
  });

  test('fits a phone', async () => {
    const page = await open(embed('rcuref/b-plain-inc'), { width: 375, touch: true });
    await pressInPanel(page, '[data-transport=back]');
    await waitForText(page, NOW, /begins|interrupts/);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(
      375,
    );
  });
});

describe('Explore', () => {
  test('finds the bug in an edited listing', async () => {
    const id = 'rcuref/b';
    const page = await open(embed(id), { touch: true });
    expect(await press(page, id, 'explore')).toMatchObject({ tone: 'ok' });
    await retype(page, id, changed(id, 'call_rcu(el.head, el_free)', 'kfree(el)'));
    await waitForText(page, NOW, /use-after-free/);
    expect(await resultOf(page, id, 'explore')).toMatchObject({ tone: 'violation' });
  });

  test('reports progress on a huge program, and can be stopped', async () => {
    const id = 'rcuref/b';
    const page = await open(embed(id), { touch: true });
    await retype(page, id, changed(id, 'copies(2,', 'copies(12,'));
    await click(page, id, 'explore');
    await waitForText(page, '.gp-result-sentence', /states so far/);
    await click(page, id, 'stop');
    expect(await resultOf(page, id, 'explore')).toMatchObject({ tone: 'cut-short' });
  });
});
