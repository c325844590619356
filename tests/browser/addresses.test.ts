/** What has been published stays: others link to it. See docs/links.md. */
import { readFileSync, writeFileSync } from 'node:fs';
import { parseHTML } from 'linkedom';
import { expect, test } from 'vitest';
import { builtPages } from '../../src/integrations/built-pages.ts';

const RECORD = new URL('../site/fixtures/addresses.txt', import.meta.url);
const ANCHORS = 'main :is(h2, h3, h4, gp-example)[id]';

/** Every route, embeds and so example ids included, and the anchor of every section and example. */
function builtAddresses() {
  return builtPages(process.env.GRACEPERIOD_DIST ?? 'dist').flatMap(({ path, html }) => {
    const route = `/${path.replace(/index\.html$/, '')}`;
    if (route.startsWith('/embed/')) return [route];
    const anchors = [...parseHTML(html).document.querySelectorAll(ANCHORS)];
    return [route, ...anchors.map(({ id }) => `${route}#${id}`)];
  });
}

const built = builtAddresses();
let recorded = readFileSync(RECORD, 'utf8').split('\n').filter(Boolean);
if (process.env.RECORD_ADDRESSES) {
  recorded = [...new Set([...recorded, ...built])].sort();
  writeFileSync(RECORD, `${recorded.join('\n')}\n`);
}

test('every address that was ever published still leads somewhere', () => {
  expect(recorded).toContain('/rcuref/#example-rcuref-b');
  expect(recorded.filter((address) => !built.includes(address))).toEqual([]);
});

test('no page uses an anchor twice', () => {
  expect(built.filter((address, index) => built.indexOf(address) !== index)).toEqual([]);
});
