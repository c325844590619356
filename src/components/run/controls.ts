/** The reader's choices for a run. */
import { html, type Html } from '../panel/html.ts';
import type { Settings } from '../panel/panel.ts';

const WORKER_COUNTS = [2, 3, 4, 6, 8, 12, 16];
const DURATIONS = [1, 2, 5, 10, 30, 60];

function choices(
  usual: string,
  values: number[],
  chosen: number | undefined,
  unit: string,
): Html[] {
  const all = chosen === undefined || values.includes(chosen) ? values : [...values, chosen];
  return [
    html`<option value="">${usual}</option>`,
    ...all.map(
      (value) =>
        html`<option value="${value}" ${value === chosen && 'selected'}>${value}${unit}</option>`,
    ),
  ];
}

/** Only threads declared with `copies()` can be multiplied, and trials never have delays. */
export function controlsView(settings: Settings, text: string, isTrials: boolean): Html {
  const threads = html`<label>
    Threads
    <select name="workers">
      ${choices('as written', WORKER_COUNTS, settings.workers, '')}
    </select>
  </label>`;
  const delays = html`<label>
    <input type="checkbox" name="delays" ${settings.delays !== false && 'checked'} />
    Random delays, to widen races
  </label>`;
  return html`${/\bcopies\s*\(/.test(text) && threads}
    <label>
      Run for
      <select name="seconds">
        ${choices(isTrials ? 'a million trials' : 'a moment', DURATIONS, settings.seconds, ' s')}
      </select>
    </label>
    ${!isTrials && delays}
    <button type="button" class="gp-button" data-run-again>Run again</button>`;
}

export function settingFrom(field: HTMLInputElement | HTMLSelectElement): Settings {
  if (field instanceof HTMLInputElement) return { delays: field.checked };
  return { [field.name]: field.value === '' ? undefined : Number(field.value) };
}
