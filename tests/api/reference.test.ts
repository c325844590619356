import { parseHTML } from 'linkedom';
import { markdownToHtml } from 'satteri';
import { describe, expect, test } from 'vitest';
import { chaptersOf } from '../../src/components/api/chapters.ts';
import { reference } from '../../src/components/api/markup.ts';
import { apiLinksPlugin } from '../../src/integrations/api/index.ts';
import { kernelLibrary, readLibrary } from '../../src/integrations/api/library.ts';
import * as kernel from '../../src/lib/kernel/index.ts';
import { temporaryFolder } from '../temporary.ts';

const entries = kernelLibrary().flatMap((file) => file.entries);

test('every export has a doc comment', () => {
  expect(entries.filter(({ summary }) => summary === '').map(({ name }) => name)).toEqual([]);
});

test('every export has one anchor, its name', () => {
  const { document } = parseHTML(reference(chaptersOf(kernelLibrary())).toString());
  const anchors = [...document.querySelectorAll('[id]')].map(({ id }) => id);
  expect(anchors).toEqual(expect.arrayContaining(Object.keys(kernel)));
  expect(new Set(anchors).size).toBe(anchors.length);
});

test('signatures and tags are read from the source', () => {
  using lib = temporaryFolder({
    'kernel/index.ts': "export { nap, bare, LIMIT } from './nap.ts';",
    'kernel/nap.ts': `/** Resting. */

/**
 * Rests for
 * a while.
 * @ordering Acquire.
 * @sleeps
 * @differs It is shorter.
 */
export function nap(ticks: number) { return ticks > 0; }
export function bare(): void {}
export function internal(): void {}
/** The most. */
export const LIMIT = 4;`,
  });
  expect(readLibrary(lib.path)).toEqual([
    {
      path: 'kernel/nap.ts',
      summary: 'Resting.',
      entries: [
        {
          name: 'nap',
          kind: 'function',
          signature: '(ticks: number): boolean',
          summary: 'Rests for a while.',
          ordering: 'Acquire.',
          sleeps: '',
          differs: 'It is shorter.',
        },
        { name: 'bare', kind: 'function', signature: '(): void', summary: '' },
        { name: 'LIMIT', kind: 'constant', signature: ' = 4', summary: 'The most.' },
      ],
    },
  ]);
});

describe('in prose', () => {
  function linksIn(markdown: string) {
    const { html } = markdownToHtml(markdown, { hastPlugins: [apiLinksPlugin('/base')] });
    return [...html.matchAll(/href="(.*?)"/g)].map(([, href]) => href);
  }

  test.each([
    ['`call_rcu`', 'call_rcu'],
    ['*then `kfree(el)`*', 'kfree'],
    ['`struct list_head`', 'list_head'],
    ['`count()`', 'count'],
  ])('%s links to the reference', (markdown, name) => {
    expect(linksIn(markdown)).toEqual([`/base/api/#${name}`]);
  });

  test.each(['`count`', '`no_such_call()`', '## `call_rcu`', '```\ncall_rcu\n```'])(
    '%j is left alone',
    (markdown) => expect(linksIn(markdown)).toEqual([]),
  );

  test('a link is not linked again', () => {
    expect(linksIn('[**`call_rcu`**](/rcuref/)')).toEqual(['/rcuref/']);
  });
});
