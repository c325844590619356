/**
 * Runs the benchmarks, or those named, and prints their figures as Markdown. A benchmark is a
 * folder here whose index.ts has a default export that returns its section.
 */
import { globSync } from 'node:fs';
import { availableParallelism, cpus, loadavg, totalmem } from 'node:os';
import { dirname } from 'node:path';
import { figure } from './figures.ts';

const known = globSync('*/index.ts', { cwd: import.meta.dirname })
  .map((path) => dirname(path))
  .sort();
const asked = process.argv.length > 2 ? process.argv.slice(2) : known;

const unknown = asked.filter((name) => !known.includes(name));
if (unknown.length > 0) {
  console.error(`No benchmark is called ${unknown.join(', ')}. There are: ${known.join(', ')}.`);
  process.exit(2);
}

console.log(
  `Measured on ${availableParallelism()} cores of ${cpus()[0].model.trim()}, with ` +
    `${Math.round(totalmem() / 2 ** 30)} GiB of memory and Node ${process.versions.node}. ` +
    `The load average at the start was ${figure(loadavg()[0])}.`,
);

for (const name of asked) {
  console.error(`Running ${name}…`);
  try {
    const benchmark: { default: () => string | Promise<string> } = await import(
      `./${name}/index.ts`
    );
    console.log(`\n${await benchmark.default()}`);
  } catch (error) {
    console.error(`The ${name} benchmark failed.`, error);
    process.exitCode = 1;
  }
}
