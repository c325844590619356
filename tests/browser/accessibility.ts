import axe from 'axe-core';
import type { Page } from 'puppeteer-core';

export const PHONE = { width: 375, height: 700, touch: true };

export function unfold(page: Page) {
  return page.$$eval('main details:not(.gp-listing-whole)', (all) =>
    all.forEach((details) => (details.open = true)),
  );
}

/** Only colours differ in the dark, so only they are tested twice. */
export async function seriousViolations(page: Page) {
  await page.evaluate(axe.source);
  return page.evaluate(async () => {
    const { run } = (window as unknown as { axe: typeof import('axe-core') }).axe;
    const found: string[] = [];

    async function audit(label: string, options: object) {
      const { violations } = await run({ ...options, resultTypes: ['violations'] });
      for (const { id, impact, nodes } of violations) {
        if (impact !== 'serious' && impact !== 'critical') continue;
        found.push(`${label}: ${id} ×${nodes.length}: ${nodes[0].html} ${nodes[0].failureSummary}`);
      }
    }

    /** Contrast is slow to judge, and thousands of tokens share a few colours and backgrounds. */
    function dropRepeatedTokens() {
      const seen = new Set<string>();
      for (const token of document.querySelectorAll('.gp-line > :is(span, a)')) {
        if (!token.checkVisibility()) continue;
        let looks = '';
        for (let at: Element | null = token; at; at = at.parentElement) {
          looks += `${at.tagName}.${at.className} `;
        }
        if (seen.has(looks)) token.remove();
        seen.add(looks);
      }
    }

    const colourRules = ['color-contrast', 'link-in-text-block'];
    await audit('any theme', {
      rules: Object.fromEntries(colourRules.map((rule) => [rule, { enabled: false }])),
    });
    dropRepeatedTokens();
    for (const theme of ['light', 'dark']) {
      document.documentElement.dataset.theme = theme;
      await new Promise(requestAnimationFrame);
      await audit(theme, { runOnly: colourRules });
    }
    return found;
  });
}

/** A phone widens its viewport to fit a page that overflows, so the width is given, not read. */
export function overflow(page: Page) {
  return page.evaluate((width) => {
    // An example clips what does not fit, which would hide it from the page's own width.
    const frames = [...document.querySelectorAll('.gp-frame')];
    const clipped = frames.map((frame) => frame.scrollWidth - frame.clientWidth);
    return Math.max(document.documentElement.scrollWidth - width, ...clipped);
  }, PHONE.width);
}
