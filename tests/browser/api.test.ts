import { expect, test } from 'vitest';
import { useBrowser, waitForText } from './harness.ts';

const { open } = useBrowser();

test.each(['futex_wait', 'refcount_dec_not_one', 'atomic_fetch_xor_release', 'call_rcu'])(
  'search finds the entry for %s',
  async (name) => {
    const page = await open('/start/');
    await page.locator('site-search button[data-open-modal]').click();
    await page.locator('.pagefind-ui__search-input').fill(name);
    await waitForText(page, `.pagefind-ui__result-link[href$="/api/#${name}"]`);
  },
);

test.each([
  ['prose', '.sl-markdown-content > p'],
  ['a listing', 'gp-example'],
])('a name in %s leads to its entry', async (_, within) => {
  const page = await open('/rcuref/');
  const link = page.locator(`${within} a[href="/api/#call_rcu"]:not(details *)`);
  await Promise.all([page.waitForNavigation(), link.click()]);
  expect(await waitForText(page, 'article:has(:target)')).toMatch(/call_rcu\(head: rcu_head/);
});
