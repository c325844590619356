import type { Page } from 'puppeteer-core';
import type { Engine } from '../../src/components/panel/panel.ts';
import { defaultAnchor } from '../../src/components/share/address.ts';

/** Waits for the work that the last click or edit began, and reads its summary line. */
export async function resultOf(page: Page, id: string, engine: Engine) {
  const result = `#${defaultAnchor(id)} .gp-result[data-engine=${engine}]`;
  const finished = await page.waitForFunction(
    (selector) => {
      const element = document.querySelector(selector)!;
      const sentence = element.querySelector('.gp-result-sentence')?.textContent;
      if (element.ariaBusy === 'true' || !sentence || sentence === 'Starting…') return null;
      const tone = element.querySelector('.gp-result-sign')!.classList[1].replace('gp-', '');
      return { tone, sentence, text: element.textContent.replace(/\s+/g, ' ') };
    },
    { polling: 100 },
    result,
  );
  return (await finished.jsonValue())!;
}

/** Presses an engine's button under an example, and waits for the result. */
export async function press(page: Page, id: string, engine: Engine) {
  // In one step, since a pointer can miss a button that an edited listing has just moved.
  await page.waitForFunction(
    (selector) => {
      const button = document.querySelector<HTMLElement>(selector);
      if (!button?.checkVisibility() || !customElements.get('gp-example')) return false;
      button.focus();
      button.click();
      return true;
    },
    { polling: 50 },
    `#${defaultAnchor(id)} .gp-actions [data-action=${engine}]`,
  );
  return resultOf(page, id, engine);
}
