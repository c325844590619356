/** Astro links Monaco's style sheet from every page, where it would hold up the first paint. */
import { fileURLToPath } from 'node:url';
import type { AstroIntegration } from 'astro';
import { amendPages } from './built-pages.ts';

const MONACO_SHEET = /<link rel="stylesheet" href="([^"]*\/monaco\.[^"]*\.css)">/;

/** Leaves the address in the page, for `loadEditor` to fetch with Monaco itself. */
export function editorStyles(): AstroIntegration {
  return {
    name: 'graceperiod:editor-styles',
    hooks: {
      'astro:build:done': ({ dir }) => {
        amendPages(fileURLToPath(dir), (html) =>
          html.replace(MONACO_SHEET, '<meta name="gp-editor-styles" content="$1">'),
        );
      },
    },
  };
}
