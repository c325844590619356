import { readFileSync } from 'node:fs';
import type { Page } from 'puppeteer-core';
import { serveSite } from '../../src/cli/server.ts';
import type { RunResult } from '../../src/lib/engines/threads/types.ts';
import { press } from '../../tests/browser/press.ts';
import { temporaryFolder } from '../../tests/temporary.ts';
import { inTurn, median, ratios, spread, table, verdict } from '../figures.ts';
import { openSite } from '../site.ts';

interface Tally {
  trials: number;
  weak: number;
  seconds: number;
}

function runBare(page: Page): Promise<Tally> {
  return page.evaluate(async () => {
    const job = { buffer: new SharedArrayBuffer(1 << 20), batch: 2000, batches: 500 };
    const sides = [0, 1].map((side) => {
      const worker = new Worker('worker.js');
      worker.postMessage({ ...job, side });
      return new Promise<Tally>((resolve) => (worker.onmessage = ({ data }) => resolve(data)));
    });
    const [tally] = await Promise.all(sides);
    return tally;
  });
}

/** The page rounds its figures, so they are read from the message that brings them. */
async function runOnPage(page: Page): Promise<Tally> {
  const results = await page.evaluateHandle(() => {
    const heard: RunResult[] = [];
    window.Worker = class extends Worker {
      constructor(script: string | URL, options?: WorkerOptions) {
        super(script, options);
        this.addEventListener('message', ({ data }) => {
          if (data.result?.mode === 'trials') heard.push(data.result);
        });
      }
    };
    return heard;
  });
  await press(page, 'litmus/store-buffering', 'run');
  const [{ operations, outcomes, seconds }] = await results.jsonValue();
  return { trials: operations, weak: outcomes.find(({ exists }) => exists)?.times ?? 0, seconds };
}

export default async function benchmark(): Promise<string> {
  const worker = readFileSync(new URL('bare-worker.js', import.meta.url));
  using folder = temporaryFolder({ 'index.html': '', 'worker.js': worker });
  await using site = await openSite();
  const bareSite = await serveSite(folder.path, 0);
  const tallies = await inTurn({
    ours: () => site.visit('/', runOnPage),
    bare: () => site.visit(bareSite.url, runBare),
  }).finally(bareSite.close);

  function row(name: string, unit: string, valueOf: (tally: Tally) => number): string[] {
    const [ours, bare] = [tallies.ours.map(valueOf), tallies.bare.map(valueOf)];
    const ratio = ratios(ours, bare);
    const target = verdict('at least 0.5', median(ratio) >= 0.5);
    return [name, spread(ours, unit), spread(bare, unit), spread(ratio), target];
  }
  const figures = table(
    ['', 'Playground', 'Bare loop', 'Ratio', 'Target'],
    [
      row('Trials a second', ' million', ({ trials, seconds }) => trials / seconds / 1e6),
      row('Weak outcomes', '%', ({ trials, weak }) => (100 * weak) / trials),
    ],
  );
  return `### Store buffering in the browser

${figures}

Both run a million trials in ${await site.browser.version()}: the home page's playground, by its Run
button, and \`bench/store-buffering/bare-worker.js\`. The clock starts once the workers are ready.`;
}
