import fc from 'fast-check';
import { parseHTML } from 'linkedom';
import { expect, test } from 'vitest';
import { html, lineLink } from '../../src/components/panel/html.ts';

test('any string stays text, in content and in an attribute', () => {
  const piece = fc.constantFrom(
    '<',
    '>',
    '"',
    "'",
    '&',
    '&amp;',
    '<b>',
    '</p>',
    ' x=',
    'a',
    '<!--',
  );
  fc.assert(
    fc.property(fc.string({ unit: piece }), (name) => {
      const { document } = parseHTML(String(html`<p title="${name}">${name}</p>`));
      const paragraph = document.querySelector('p')!;
      expect(paragraph.children).toHaveLength(0);
      expect(paragraph.textContent).toBe(name);
      expect(paragraph.getAttributeNames()).toEqual(['title']);
    }),
    { seed: 1 },
  );
});

test('templates nest, arrays join, and only zero of the false values shows', () => {
  const parts = [html`<i>a</i>`, ['<', 0], false as const, null, undefined];
  expect(String(html`${parts}`)).toBe('<i>a</i>&#60;0');
});

test('data from a link cannot pass for markup', () => {
  const forged = JSON.parse('{"markup": "<b>", "0": "<b>"}');
  expect(String(html`${forged}`)).toBe('[object Object]');
});

test('a line link escapes its file name', () => {
  expect(String(lineLink({ file: '"a', line: 3 }))).toBe('data-file="&#34;a" data-line="3"');
});
