import morphdom from 'morphdom';
import { setContent, type Content } from '../panel/html.ts';

/**
 * Changes only what differs. A report is redrawn several times a second, beside threads that keep every
 * core busy, and the reader may have opened or focused a part of it.
 */
export function updateContent(element: Element, content: Content): void {
  const next = document.createElement('div');
  setContent(next, content);
  morphdom(element, next, {
    childrenOnly: true,
    onBeforeElUpdated(before, after) {
      if (before instanceof HTMLDetailsElement) after.toggleAttribute('open', before.open);
      return !before.isEqualNode(after);
    },
  });
}
