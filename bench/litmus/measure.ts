/** Judges files in a process of its own, and prints what each one cost. */
import { readFileSync } from 'node:fs';
import type * as Compiler from '../../src/package/compiler.ts';
import type * as Model from '../../src/package/model.ts';

export interface Measurement {
  /** For each file, from its text to its report. */
  seconds: number[];
  reports: string[];
  megabytes: number;
}

const build = new URL('../../build/', import.meta.url);
const { loadProgram }: typeof Compiler = await import(`${build}compiler.js`);
const { formatReport, judgeLitmus }: typeof Model = await import(`${build}model.js`);

const measurement: Measurement = { seconds: [], reports: [], megabytes: 0 };
for (const file of process.argv.slice(2)) {
  const start = performance.now();
  const program = loadProgram({ file, text: readFileSync(file, 'utf8') });
  const test = program as Parameters<typeof judgeLitmus>[0];
  const report = formatReport(test, judgeLitmus(test));
  measurement.seconds.push((performance.now() - start) / 1000);
  measurement.reports.push(report.slice(report.lastIndexOf('Observation')));
}
measurement.megabytes = process.resourceUsage().maxRSS / 1024;
console.log(JSON.stringify(measurement));
