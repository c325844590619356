/** Links the kernel's names in prose to the API reference. */
import { isSatteriProcessor } from '@astrojs/markdown-satteri';
import type { AstroIntegration } from 'astro';
import { defineHastPlugin, type HastPluginDefinition } from 'satteri';
import { withTrailingSlash } from '../built-pages.ts';
import { inlineCodeLink } from './links.ts';

/** Code inside these is a listing, is a link already, or is pressed for something else. */
const UNLINKED = /^(pre|a|h[1-6]|summary|button|label)$/;

export function apiLinksPlugin(base: string): HastPluginDefinition {
  return defineHastPlugin({
    name: 'api-links',
    element: {
      filter: ['code'],
      visit(code, context) {
        const link = inlineCodeLink(context.textContent(code));
        if (!link) return;
        let parent: ReturnType<typeof context.parent> = context.parent(code);
        for (; parent; parent = context.parent(parent)) {
          const tag = 'tagName' in parent ? parent.tagName : 'name' in parent ? parent.name : null;
          if (tag && UNLINKED.test(tag)) return;
        }
        const href = withTrailingSlash(base) + link.slice(1);
        const properties = { href, className: ['gp-api-link'] };
        context.wrapNode(code, { type: 'element', tagName: 'a', properties, children: [] });
      },
    },
  });
}

export function apiLinks(): AstroIntegration {
  return {
    name: 'graceperiod:api-links',
    hooks: {
      'astro:config:setup': ({ config }) => {
        const { processor } = config.markdown;
        if (!isSatteriProcessor(processor))
          throw new Error('API links need the Sätteri processor.');
        processor.options.hastPlugins.push(apiLinksPlugin(config.base));
      },
    },
  };
}
