import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { temporaryFolder } from '../../tests/temporary.ts';
import { figure, inTurn, median, ratios, spread, table, verdict } from '../figures.ts';
import { lookupsPerSecond } from '../threads/lookups.ts';
import type { Usage } from './run-for.ts';
import { CYCLES, runAndStop } from './run-and-stop.ts';

/** Linear growth and flat memory are each allowed this much noise. */
const SLACK = 1.2;

type Samples<Sample> = Record<'usual' | 'tenfold', Sample[]>;

function atBothSizes<Sample>(
  size: number,
  measure: (size: number) => Sample | Promise<Sample>,
  rounds?: number,
): Promise<Samples<Sample>> {
  return inTurn({ usual: () => measure(size), tenfold: () => measure(size * 10) }, rounds);
}

function row(name: string, unit: string, samples: Samples<number>, limit: number): string[] {
  const growth = ratios(samples.tenfold, samples.usual);
  const most = limit * SLACK;
  const target = verdict(`at most ${figure(most)}`, median(growth) <= most);
  return [name, spread(samples.usual, unit), spread(samples.tenfold, unit), spread(growth), target];
}

function runFor(seconds: number): Usage {
  const script = join(import.meta.dirname, 'run-for.ts');
  return JSON.parse(execFileSync(process.execPath, [script, String(seconds)]).toString());
}

function checkBatch(count: number): number {
  const text = readFileSync(join(import.meta.dirname, 'grace-period.litmus'), 'utf8');
  const names = Array.from({ length: count }, (_, index) => `${index}.litmus`);
  using folder = temporaryFolder(Object.fromEntries(names.map((name) => [name, text])));
  const command = ['build/cli.js', 'litmus', ...names.map((name) => join(folder.path, name))];
  const start = performance.now();
  execFileSync(process.execPath, command, { stdio: 'ignore' });
  return performance.now() - start;
}

export default async function benchmark(): Promise<string> {
  const lookups = await atBothSizes(100, async (size) => 1e9 / (await lookupsPerSecond(1, size)));
  const batches = await atBothSizes(300, checkBatch);
  const runs = await atBothSizes(2, runFor, 3);
  const ofRuns = (valueOf: (usage: Usage) => number): Samples<number> => ({
    usual: runs.usual.map(valueOf),
    tenfold: runs.tenfold.map(valueOf),
  });
  const costs = ofRuns(({ seconds, operations }) => (seconds * 1e9) / operations);
  const memory = ofRuns(({ megabytes }) => megabytes);
  const backlogs = ofRuns(({ backlog }) => backlog);

  const figures = table(
    ['Work', 'Usual', 'Ten times', 'Growth', 'Target'],
    [
      row('Lookup in a list of 100', ' ns', lookups, 10),
      row('`litmus` on 300 files', ' ms', batches, 10),
      row('Run of 2 s: time an operation', ' ns', costs, 1),
      row('Run of 2 s: peak memory', ' MiB', memory, 1),
      row('Run of 2 s: most pending callbacks', '', backlogs, 1),
    ],
  );
  const { workers, before, after } = await runAndStop();
  const isClean = workers === 0 && after <= before * SLACK;
  return `### Ten times the work

${figures}

The lookup is listing C's, for the last element. The runs are \`rcuref/c\` with sanitizers and no
delays, each in a process of its own. Each target allows a fifth for noise.

After ${CYCLES} presses of Run and Stop on \`rcuref/c\` in Chromium, ${workers} workers are left. Its
renderer processes hold ${figure(after)} MiB, against ${figure(before)} MiB after a tenth as many.
${verdict('Nothing left behind', isClean)}.`;
}
