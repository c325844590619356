/** Makes the table of locks answer. Fetched when the reader first chooses something. */
import { contextNamed } from '../../lib/lock-table/terms.ts';
import { sourceOf } from '../../lib/lock-table/trial.ts';
import { Stepper } from '../explore/stepper.ts';
import { html, setContent, verbatim } from '../panel/html.ts';
import type { Evidence } from './evidence.ts';
import { answerView, ladderView, lockName } from './lock-views.ts';

export interface LockTable {
  /** Shows the pair that the chooser names, with the schedule that breaks the next weaker lock. */
  showPair(): void;
  showSearch(index: number): void;
}

export function mountLockTable(root: HTMLElement): LockTable {
  const part = (name: string): HTMLElement => root.querySelector(`[data-lock-part="${name}"]`)!;
  const cells: Evidence[] = JSON.parse(part('data').textContent);
  let stepper: Stepper | undefined;

  function chosen(): Evidence {
    const [one, other] = [...root.querySelectorAll('select')].map(({ value }) => value);
    return cells.find(
      ({ row, column }) => (row === one && column === other) || (row === other && column === one),
    )!;
  }

  function press(selector: string, isPressed: (button: HTMLElement) => boolean): void {
    for (const button of root.querySelectorAll<HTMLElement>(selector)) {
      button.ariaPressed = String(isPressed(button));
    }
  }

  function showError(error: unknown): void {
    setContent(
      part('trial'),
      html`<p class="gp-note gp-violation">${(error as Error).message}</p>`,
    );
  }

  function showSearch(index: number): void {
    const cell = chosen();
    const { lock, nestedIrqs, failure } = cell.searches[index];
    const [row, column] = [contextNamed(cell.row), contextNamed(cell.column)];
    const source = sourceOf({ row, column, lock, nestedIrqs });
    press('[data-search]', ({ dataset }) => Number(dataset.search) === index);

    const title = failure
      ? html`The schedule that breaks it with ${lockName(lock)}`
      : html`You are the scheduler, and the program uses ${lockName(lock)}`;
    setContent(
      part('trial'),
      html`<p class="gp-lock-heading">${title}</p>
        <details class="gp-also">
          <summary>The whole program</summary>
          ${verbatim`<pre class="gp-scroll" tabindex="0">${source.text}</pre>`}
        </details>
        <div class="gp-stepper" role="group" aria-label="Stepper"></div>`,
    );
    stepper?.dispose();
    const say = (sentence: string): void => setContent(part('announcer'), sentence);
    const subject = { source, lockdep: false };
    stepper = new Stepper(root.querySelector('.gp-stepper')!, subject, { showError, say });
    void stepper.open(failure?.schedule ?? []);
  }

  function showPair(): void {
    const cell = chosen();
    press(
      '[data-row]',
      ({ dataset }) => dataset.row === cell.row && dataset.column === cell.column,
    );
    setContent(part('answer'), answerView(cell));
    setContent(part('ladder'), ladderView(cell));
    const nextWeaker = cell.searches.findLastIndex(({ failure }) => failure);
    showSearch(Math.max(0, nextWeaker));
  }

  return { showPair, showSearch };
}
