/** What a reader does to one example. */
import type { Page } from 'puppeteer-core';
import type { ExampleElement } from '../../src/components/example/element.ts';
import { defaultAnchor } from '../../src/components/share/address.ts';
import { encodeLink } from '../../src/components/share/link.ts';
import type { SharedState } from '../../src/components/share/state.ts';
import { findExample } from '../../src/lib/examples/catalogue.ts';

export const within = (id: string, selector = '') => `#${defaultAnchor(id)} ${selector}`;

export function originalOf(id: string) {
  const { file, text } = findExample(id)!;
  return { file, text };
}

/** The example's text with one change, which must apply. */
export function changed(id: string, find: string, replacement: string) {
  const { text } = originalOf(id);
  if (!text.includes(find)) throw new Error(`${id} has no "${find}".`);
  return text.replace(find, () => replacement);
}

export async function fragmentFor(id: string, text: string, rest: Partial<SharedState> = {}) {
  const source = { ...originalOf(id), text };
  return `#${defaultAnchor(id)}.${await encodeLink({ source, settings: {}, views: {}, ...rest })}`;
}

export function textOf(page: Page, id: string) {
  return page.$eval(within(id), (example) => (example as ExampleElement).source().text);
}

export async function click(page: Page, id: string, action: string) {
  await page.bringToFront();
  await page.locator(within(id, `.gp-actions [data-action=${action}]`)).click();
}

export async function clickNotice(page: Page, id: string, topic: string) {
  await page.bringToFront();
  await page.locator(within(id, `[data-topic=${topic}] button`)).click();
}

export async function chord(page: Page, key: Parameters<Page['keyboard']['press']>[0]) {
  await page.keyboard.down('Control');
  await page.keyboard.press(key);
  await page.keyboard.up('Control');
}

export async function openMonaco(page: Page, id: string) {
  await click(page, id, 'edit');
  await page.waitForSelector(within(id, '.monaco-editor.focused .view-line'));
}

/** Replaces the whole text. It needs a page opened with `touch`, which is spared Monaco. */
export async function retype(page: Page, id: string, text: string) {
  await page.bringToFront();
  if (!(await page.$(within(id, 'textarea')))) await click(page, id, 'edit');
  await page.waitForSelector(within(id, 'textarea'));
  await page.focus(within(id, 'textarea'));
  await chord(page, 'a');
  await page.keyboard.sendCharacter(text);
}

export async function share(page: Page, id: string) {
  await click(page, id, 'share');
  await page.waitForSelector(within(id, '.gp-share'), { visible: true });
  const [link, markdown, embed] = await page.$$eval(within(id, '.gp-share input'), (fields) =>
    fields.map((field) => field.value),
  );
  return { link, markdown, embed };
}
