import type { Frame, Page } from 'puppeteer-core';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { listen, type RunningServer } from '../../src/cli/server.ts';
import { changed, retype, share, textOf } from './example-page.ts';
import { siteUrl, useBrowser, waitForText } from './harness.ts';
import { press } from './press.ts';

const { open } = useBrowser();

const id = 'start/rcu';

/** Someone's tutorial, on another origin, with no special headers. */
let blog: RunningServer;
let post = '';

beforeAll(async () => {
  blog = await listen((_, response) => {
    response.setHeader('Content-Type', 'text/html');
    response.end(`<!doctype html><link rel="icon" href="data:,">${post}`);
  }, 0);
});
afterAll(() => blog.close());

async function publish(markup: string, options = {}) {
  post = markup;
  const page = await open(blog.url.replace('localhost', '127.0.0.1'), { height: 2400, ...options });
  const frame = await (await page.waitForSelector('iframe'))!.contentFrame();
  await frame.waitForSelector('gp-example:defined');
  return { page, frame };
}

/** The helpers use only what a frame has in common with a page. */
const asPage = (frame: Frame) => frame as unknown as Page;

test('the tag from Share works on another origin, edit included, and fits its content', async () => {
  const edited = changed(id, 'synchronize_rcu();', '');
  const author = await open('/start/', { touch: true });
  await retype(author, id, edited);
  const { page, frame } = await publish((await share(author, id)).embed);
  await frame.waitForSelector('.gp-edited');
  expect(await frame.evaluate(() => crossOriginIsolated)).toBe(false);

  expect((await press(asPage(frame), id, 'explore')).tone).toBe('violation');
  expect((await press(asPage(frame), id, 'check')).tone).toBe('violation');
  const spare = async () =>
    (await page.$eval('iframe', (element) => element.offsetHeight)) -
    (await frame.evaluate(() => document.body.offsetHeight));
  await expect
    .poll(async () => Math.abs(await spare()), { timeout: 30_000 })
    .toBeLessThanOrEqual(1);

  await frame.click('[data-action=run]');
  const offer = await frame.waitForSelector('[data-engine=run] a[target=_blank]');
  const tab = await open(await offer!.evaluate((link) => link.href));
  await waitForText(tab, '.gp-edited', /edited/);
  expect(await textOf(tab, id)).toBe(edited);
  expect(await tab.evaluate(() => crossOriginIsolated)).toBe(true);
});

test.each([
  ['', true, 'dark'],
  ['?theme=light', true, 'light'],
  ['?theme=dark', false, 'dark'],
])('"%s" on a system that is dark (%s) is %s', async (query, dark, scheme) => {
  const page = await open(`${siteUrl}/embed/${id}/${query}`, { dark });
  expect(await page.$eval('body', (body) => getComputedStyle(body).colorScheme)).toBe(scheme);
});
