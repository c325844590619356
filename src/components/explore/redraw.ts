import { setContent, type Content } from '../panel/html.ts';

/** Replaces a part's content, but keeps its text form open and the keyboard's place. */
export function redraw(part: HTMLElement, content: Content, refuge: HTMLElement): void {
  const focused = part.contains(document.activeElement) ? document.activeElement : null;
  const wasOpen = part.querySelector('details')?.open;
  setContent(part, content);
  if (wasOpen) part.querySelector('details')!.open = true;
  if (focused) (counterpart(part, focused) ?? refuge).focus({ preventScroll: true });
}

/** The new element that stands for one that had the focus, or failing that its nearest kin. */
function counterpart(part: HTMLElement, old: Element): HTMLElement | undefined {
  const kin = [
    ...part.querySelectorAll<HTMLElement>(`${old.localName}:is(button, summary, [tabindex])`),
  ];
  return (
    kin.find(({ ariaLabel }) => ariaLabel === old.ariaLabel) ??
    kin.find(({ dataset }) => dataset.move === old.getAttribute('data-move')) ??
    kin[0]
  );
}
