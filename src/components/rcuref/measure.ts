/** Carries out one measurement and draws it. Fetched when the reader asks for it. */
import type { ProgramSource } from '../../lib/program/program.ts';
import { isolationProblem } from '../isolation/isolation.ts';
import { summaryOf } from '../panel/ending.ts';
import { setContent } from '../panel/html.ts';
import { barChart } from '../run/bars.ts';
import { runInBrowser } from '../run/client.ts';
import type { ExperimentName } from './examples.ts';
import { experiments, type Runner } from './experiments.ts';

const [LEAST_CHART_WIDTH, GAP] = [300, 32];

export async function measure(element: HTMLElement, signal: AbortSignal): Promise<void> {
  const status = element.querySelector('[role=status]')!;
  const output = element.querySelector<HTMLElement>('.gp-measurement-charts')!;
  const sources: Record<string, ProgramSource> = JSON.parse(element.dataset.sources!);

  const run: Runner = async (id, options) => {
    status.textContent = `Running ${id}…`;
    const result = await runInBrowser(sources[id], options, { signal });
    if (result.status !== 'ok') throw new Error(summaryOf(result, '').sentence);
    return result;
  };

  try {
    const problem = isolationProblem();
    if (problem) throw new Error(problem.message);
    const experiment = experiments[element.dataset.experiment as ExperimentName];
    const charts = await experiment(run, navigator.hardwareConcurrency);
    const shared = (output.clientWidth - GAP * (charts.length - 1)) / charts.length;
    const width = Math.floor(shared >= LEAST_CHART_WIDTH ? shared : output.clientWidth);
    output.style.setProperty('--chart-width', `${width}px`);
    setContent(
      output,
      charts.map((chart) => barChart({ ...chart, width })),
    );
    status.textContent = 'Measured just now.';
  } catch (error) {
    status.textContent = signal.aborted ? 'Stopped.' : (error as Error).message;
  }
}
