/** Fails the build on a link to a page, file or anchor that the site does not have. */
import { fileURLToPath } from 'node:url';
import type { AstroIntegration } from 'astro';
import { Parser } from 'htmlparser2';
import { splitFragment } from '../components/share/address.ts';
import { builtFiles, builtPages, withTrailingSlash } from './built-pages.ts';

const ORIGIN = 'https://site.invalid';

interface Outline {
  anchors: Set<string>;
  links: Set<string>;
}

function outlineOf(html: string): Outline {
  const outline: Outline = { anchors: new Set(['', 'top']), links: new Set() };
  new Parser({
    onattribute(name, value) {
      if (name === 'id') outline.anchors.add(value);
      else if (name === 'href' || name === 'src') outline.links.add(value);
    },
  }).end(html);
  return outline;
}

function hasAnchor({ anchors }: Outline, url: URL): boolean {
  const fragment = decodeURIComponent(url.hash.slice(1));
  // A share link carries its payload after the anchor.
  return anchors.has(fragment) || anchors.has(splitFragment(fragment).anchor);
}

/** One line for each dead link in a built site. */
export function findDeadLinks(folder: string, base: string): string[] {
  const files = new Set(builtFiles(folder));
  const pages = new Map(builtPages(folder).map(({ path, html }) => [path, outlineOf(html)]));

  function faultOf(link: string, page: string): string | null {
    const url = URL.parse(link, ORIGIN + base + page);
    if (!url || /%(?![\da-f]{2})/i.test(link)) return 'it is not an address';
    if (url.origin !== ORIGIN) return null;
    const folderPath = withTrailingSlash(url.pathname);
    if (!folderPath.startsWith(base)) return `it lies outside the base path ${base}`;

    const asFile = decodeURIComponent(url.pathname.slice(base.length));
    const asFolder = `${decodeURIComponent(folderPath.slice(base.length))}index.html`;
    const target = [asFile, asFolder].find((path) => files.has(path));
    if (target === undefined) return 'there is no such page or file';
    const outline = pages.get(target);
    return outline && !hasAnchor(outline, url) ? `${target} has no such anchor` : null;
  }

  return [...pages].flatMap(([page, { links }]) =>
    [...links].flatMap((link) => {
      const fault = faultOf(link, page);
      return fault ? [`${page} links to ${link}, but ${fault}`] : [];
    }),
  );
}

/** List it last, so that it sees what the other integrations write. */
export function deadLinks(): AstroIntegration {
  let base = '/';
  return {
    name: 'graceperiod:dead-links',
    hooks: {
      'astro:config:done': ({ config }) => {
        base = withTrailingSlash(config.base);
      },
      'astro:build:done': ({ dir, logger }) => {
        const dead = findDeadLinks(fileURLToPath(dir), base);
        if (dead.length === 0) return;
        const message = `The site has dead links:\n${dead.join('\n')}`;
        // For previewing a page that links to one not yet written.
        if (process.env.DEAD_LINKS === 'warn') logger.warn(message);
        else throw new Error(message);
      },
    },
  };
}
