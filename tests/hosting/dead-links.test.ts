import { pathToFileURL } from 'node:url';
import { expect, test, vi } from 'vitest';
import { deadLinks, findDeadLinks } from '../../src/integrations/dead-links.ts';
import { temporaryFolder } from '../temporary.ts';

function siteLinkingTo(link: string) {
  return temporaryFolder({
    'index.html': '<h1 id="home"></h1>',
    'guide/index.html': `<h2 id="café"></h2><a href="${link}">link</a>`,
    'guide/next/index.html': '<svg><g id="graph"></g></svg>',
    'a picture.svg': '',
  });
}

test.each([
  '/base',
  '/base/#home',
  '#caf%C3%A9',
  '#',
  'next/#graph',
  'next?query#graph',
  '../a%20picture.svg',
  '/base/#home.1.payload',
  'https://example.org/missing',
  'mailto:someone@example.org',
])('%s is alive', (link) => {
  using site = siteLinkingTo(link);
  expect(findDeadLinks(site.path, '/base/')).toEqual([]);
});

test.each([
  ['/base/missing/', 'there is no such page or file'],
  ['/base/Guide/', 'there is no such page or file'],
  ['#home', 'guide/index.html has no such anchor'],
  ['../#Home', 'index.html has no such anchor'],
  ['/guide/', 'it lies outside the base path /base/'],
  ['/basement/', 'it lies outside the base path /base/'],
  ['http://', 'it is not an address'],
  ['#100%', 'it is not an address'],
])('%s is dead', (link, why) => {
  using site = siteLinkingTo(link);
  expect(findDeadLinks(site.path, '/base/')).toEqual([
    `guide/index.html links to ${link}, but ${why}`,
  ]);
});

test('a dead link fails the build', () => {
  vi.stubEnv('DEAD_LINKS', undefined);
  using site = siteLinkingTo('/missing/');
  const finish = deadLinks().hooks['astro:build:done']!;
  expect(() => finish({ dir: pathToFileURL(site.path) } as never)).toThrow('links to /missing/');
});
