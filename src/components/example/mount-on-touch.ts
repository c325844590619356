export interface Mountable {
  root(): HTMLElement;
  isMounted(): boolean;
  /** Resolves to something false if it failed. */
  mount(): Promise<unknown>;
}

/** Fetches a panel when the reader reaches for its prerendered result, and loses no click. */
export function mountOnTouch(around: HTMLElement, panel: Mountable): void {
  const inRoot = (event: Event): boolean => panel.root().contains(event.target as Node);
  const buttons = (): HTMLButtonElement[] => [...panel.root().querySelectorAll('button')];

  async function holdClick(event: Event): Promise<void> {
    const target = event.target as Element;
    const button = target.closest<HTMLButtonElement>('button:not([data-download-svg])');
    if (panel.isMounted() || !button || !inRoot(event)) return;
    event.stopPropagation();
    // Mounting may redraw the panel, so the button is found again by its place.
    const index = buttons().indexOf(button);
    if (await panel.mount()) buttons()[index]?.click();
  }

  for (const type of ['pointermove', 'pointerdown', 'focusin']) {
    around.addEventListener(type, (event) => void (inRoot(event) && panel.mount()));
  }
  around.addEventListener('click', holdClick, { capture: true });
}
