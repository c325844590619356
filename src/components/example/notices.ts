import { html, setContent, type Content } from '../panel/html.ts';
import type { Summary } from '../panel/panel.ts';

export interface Notice {
  text: Content;
  tone?: Summary['tone'];
  /** Buttons, by their labels. */
  actions?: Record<string, () => void>;
}

/** Remarks under an example, at most one on each topic. */
export class Notices {
  readonly #container: HTMLElement;
  readonly #shown = new Map<string, HTMLElement>();
  readonly #actions = new Map<string, Notice['actions']>();

  constructor(container: HTMLElement) {
    this.#container = container;
    container.addEventListener('click', ({ target }) => {
      const button = (target as Element).closest('button');
      const topic = button?.parentElement?.dataset.topic;
      if (button && topic) this.#actions.get(topic)?.[button.textContent]();
    });
  }

  has(topic: string): boolean {
    return this.#shown.has(topic);
  }

  set(topic: string, notice: Notice | null): void {
    const old = this.#shown.get(topic);
    const next = notice && draw(topic, notice);
    this.#actions.set(topic, notice?.actions);
    // Drawing the same words again would read them aloud again.
    if (old && next && old.isEqualNode(next)) return;
    if (old?.contains(document.activeElement)) this.#keepFocusNear();
    old?.remove();
    this.#shown.delete(topic);
    if (!next) return;
    this.#shown.set(topic, next);
    this.#container.append(next);
  }

  #keepFocusNear(): void {
    this.#container.parentElement!.querySelector<HTMLElement>('[data-action=edit]')?.focus();
  }
}

function draw(topic: string, { text, tone = 'neutral', actions = {} }: Notice): HTMLElement {
  const element = document.createElement('div');
  element.className = `gp-note gp-${tone}`;
  element.dataset.topic = topic;
  setContent(element, html`<div>${text}</div>`);
  for (const label of Object.keys(actions)) {
    const button = element.appendChild(document.createElement('button'));
    button.type = 'button';
    button.className = 'gp-link-button';
    button.textContent = label;
  }
  return element;
}
