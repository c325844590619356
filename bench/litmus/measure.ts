/** Judges files in a process of its own, and prints what each one cost. */
import { readFileSync } from 'node:fs';
import { formatReport, judgeLitmus } from '../../src/lib/engines/model/litmus-report.ts';
import { compileLitmus } from '../../src/lib/program/litmus/compile.ts';

export interface Measurement {
  /** For each file, from its text to its report. */
  seconds: number[];
  reports: string[];
  megabytes: number;
}

const measurement: Measurement = { seconds: [], reports: [], megabytes: 0 };
for (const file of process.argv.slice(2)) {
  const start = performance.now();
  const test = compileLitmus({ file, text: readFileSync(file, 'utf8') });
  const report = formatReport(test, judgeLitmus(test));
  measurement.seconds.push((performance.now() - start) / 1000);
  measurement.reports.push(report.slice(report.lastIndexOf('Observation')));
}
measurement.megabytes = process.resourceUsage().maxRSS / 1024;
console.log(JSON.stringify(measurement));
