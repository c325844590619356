import { isSatteriProcessor } from '@astrojs/markdown-satteri';
import type { AstroIntegration } from 'astro';
import { defineHastPlugin } from 'satteri';

/** Lets pages write `/rcuref/` and still work when the site is served under a base path. */
export function baseLinks(): AstroIntegration {
  return {
    name: 'graceperiod:base-links',
    hooks: {
      'astro:config:setup': ({ config }) => {
        const base = config.base.replace(/\/$/, '');
        const { processor } = config.markdown;
        if (base === '' || !isSatteriProcessor(processor)) return;

        processor.options.hastPlugins.push(
          defineHastPlugin({
            name: 'base-links',
            element: {
              filter: ['a'],
              visit(node, context) {
                const href = node.properties?.href;
                if (typeof href !== 'string' || !/^\/(?!\/)/.test(href)) return;
                if (!href.startsWith(`${base}/`)) context.setProperty(node, 'href', base + href);
              },
            },
          }),
        );
      },
    },
  };
}
