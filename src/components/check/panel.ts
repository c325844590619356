import type { CheckProgress } from '../../lib/engines/model/types.ts';
import { marksOf } from '../panel/ending.ts';
import { setContent, type Content } from '../panel/html.ts';
import type { Json, MountPanel, Panel, PanelHost } from '../panel/panel.ts';
import { counted } from '../panel/format.ts';
import { workerPool } from '../worker/pool.ts';
import { Stopped } from '../worker/protocol.ts';
import { explanationView } from './explanation.ts';
import type { Report, Subject } from './report.ts';
import { isSameOutcome, readSelection, type Selection } from './selection.ts';
import { describeOutcome, summarise } from './sentences.ts';
import { describeSighting, outcomeTable, ROWS_AT_A_TIME, sightingNotes } from './table.ts';
import type { TableState } from './table.ts';
import { checkView, exportView, stemOf } from './view.ts';
import type { CheckJobs } from './worker.ts';

const withWorker = workerPool<CheckJobs>(
  () => new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' }),
);

let warming: Promise<void> | undefined;

type Shown = TableState & { subject: Subject };

function keyOf({ source, config }: Subject): string {
  return JSON.stringify([source.file, source.text, source.library ?? {}, config ?? {}]);
}

class CheckPanel implements Panel {
  readonly #host: PanelHost;
  #shown: Shown | undefined;
  /** The cell that the reader picked. It stays open while they edit. */
  #picked: Selection | null = null;

  constructor(host: PanelHost) {
    this.#host = host;
    const built = host.prerendered as Report | undefined;
    if (built) this.#shown = { ...built, rows: ROWS_AT_A_TIME, subject: { source: host.original } };
    host.root.addEventListener('click', ({ target }) => {
      const button = (target as Element).closest<HTMLElement>('[data-model], [data-action]');
      if (button) this.#press(button);
    });
  }

  /** Checks the original once, unseen, so that the first keystroke finds the worker warm. */
  prepare(): void {
    const source = this.#host.original;
    // If the worker cannot start, the reader's own check will say so.
    warming ??= withWorker((worker) => worker.request('warm', { source })).catch(() => undefined);
  }

  start(): void {
    const host = this.#host;
    const subject = this.#subject;
    function onProgress({ executions, done }: CheckProgress): void {
      const share = `about ${Math.floor(done * 100)}% done`;
      host.progress(`Checking: ${counted(executions, 'execution')} so far, ${share}.`);
    }
    void host.work(async (signal) => {
      const input = { ...subject, wanted: this.#picked };
      await warming;
      const report = await withWorker((worker) =>
        worker.request('check', input, { signal, onProgress }),
      );
      this.#shown = { ...report, rows: ROWS_AT_A_TIME, subject };
      setContent(host.root, checkView(this.#shown, subject.source.file));
      host.highlight(marksOf(report.result));
      // After an edit, the page's wording of the question may no longer be true of it.
      const isOriginal = subject.source.text === host.original.text;
      host.announce(summarise(report, isOriginal && host.options.outcome));
    });
  }

  sourceChanged(): void {
    this.start();
  }

  view(): Json | undefined {
    return this.#shown?.selection ?? undefined;
  }

  restore(view: unknown): void {
    this.#picked = readSelection(view);
    this.start();
  }

  get #subject(): Subject {
    return { source: this.#host.source(), config: this.#host.settings().config };
  }

  #press(button: HTMLElement): void {
    const shown = this.#shown;
    if (!shown) return;
    const { action, row, model } = button.dataset;
    if (!action) {
      this.#picked = readSelection({ values: shown.result.outcomes[Number(row)].values, model });
    } else if (action === 'violation') this.#picked = null;

    if (keyOf(shown.subject) !== keyOf(this.#subject)) this.start();
    else if (action === 'try') this.#try(shown);
    else if (action === 'export') this.#export(shown, button);
    else if (action === 'more') this.#showMore(shown);
    else this.#explain(shown, this.#picked);
  }

  #fill(part: string, content: Content): void {
    setContent(this.#host.root.querySelector(`[data-part="${part}"]`)!, content);
  }

  /** Stopping this kind of work leaves the verdict standing. */
  #aside(task: (signal: AbortSignal) => Promise<void>): void {
    void this.#host.work((signal) =>
      task(signal).catch((error: unknown) => {
        if (!(error instanceof Stopped)) throw error;
      }),
    );
  }

  #explain(shown: Shown, selection: Selection | null): void {
    this.#aside(async (signal) => {
      const { subject, result } = shown;
      shown.explanation =
        selection &&
        (await withWorker((worker) =>
          worker.request('explain', { ...subject, ...selection }, { signal }),
        ));
      shown.selection = selection;
      for (const cell of this.#host.root.querySelectorAll<HTMLElement>('[data-model]')) {
        const { values } = result.outcomes[Number(cell.dataset.row)];
        const isOpen = selection && selection.model === cell.dataset.model;
        cell.ariaPressed = String(Boolean(isOpen && isSameOutcome(values, selection)));
      }
      this.#fill('explanation', explanationView(shown, stemOf(subject.source.file)));
      const about = selection ? describeOutcome(result.columns, selection.values) : 'the violation';
      this.#host.say(`The explanation of ${about} follows the table.`);
    });
  }

  #showMore(shown: Shown): void {
    const firstNew = shown.rows;
    shown.rows += ROWS_AT_A_TIME;
    this.#fill('table', outcomeTable(shown));
    this.#host.root.querySelector<HTMLElement>(`[data-row="${firstNew}"]`)?.focus();
  }

  #export({ subject }: Shown, button: HTMLElement): void {
    if (button.ariaExpanded === 'true') {
      button.ariaExpanded = 'false';
      return this.#fill('export', null);
    }
    this.#aside(async (signal) => {
      const text = await withWorker((worker) =>
        worker.request('exportLitmus', subject, { signal }),
      );
      button.ariaExpanded = 'true';
      this.#fill('export', exportView(text, subject.source.file));
    });
  }

  #try(shown: Shown): void {
    const host = this.#host;
    this.#aside(async (signal) => {
      host.progress('Running on real threads…');
      const { sight } = await import('./sightings.ts');
      await sight(shown.subject, shown.result.columns, signal, (seen) => {
        if (shown !== this.#shown) return;
        shown.seen = seen;
        for (const row of host.root.querySelectorAll<HTMLElement>('[data-outcome]')) {
          const text = describeSighting(seen, row.dataset.outcome!);
          row.querySelector('[data-seen]')!.textContent = text;
        }
        this.#fill('sightings', sightingNotes(shown));
      });
      host.say(shown.seen?.problem ?? 'The run has ended. Its counts are in the last column.');
    });
  }
}

const mount: MountPanel = (host) => new CheckPanel(host);
export default mount;
