import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { figure, inTurn, median, ratios, ROUNDS, spread, table, verdict } from '../figures.ts';
import type { Measurement } from './measure.ts';

const LISTINGS = ['a', 'b', 'c', 'c-sync', 'update-side-get', 'array', 'percpu-ref', 'rcuref-t'];
const CACHES = ['mutex', 'irq', 'refcount', 'atomic', 'per-object-lock', 'rcu', 'no-reference'];
const EXAMPLES = [
  ...LISTINGS.map((name) => `rcuref/${name}`),
  ...CACHES.map((name) => `locking/cache-${name}`),
];
const READERS = [2, 3, 4];
const TARGET_SECONDS = 5;

type Mode = 'reduced' | 'unreduced';

function measure(id: string, readers: number, mode: Mode): Measurement {
  const command = [join(import.meta.dirname, 'measure.ts'), id, String(readers), mode];
  const result: Measurement = JSON.parse(execFileSync(process.execPath, command).toString());
  if (result.status === 'violation') throw new Error(`${id} breaks with ${readers} readers.`);
  return result;
}

function secondsOf(samples: Measurement[]): number[] {
  return samples.map(({ seconds }) => seconds);
}

function cells(samples: Measurement[]): string[] {
  if (samples.length === 0) return ['over the limit', '', ''];
  const megabytes = `${figure(median(samples.map((sample) => sample.megabytes)))} MiB`;
  return [samples[0].states.toLocaleString('en-GB'), spread(secondsOf(samples), ' s'), megabytes];
}

export default async function benchmark(): Promise<string> {
  const rows: string[][] = [];
  let headline: number[] = [];
  for (const id of EXAMPLES) {
    // A search that hits the limit on states would only hit it again, and with more readers too.
    const outgrown = new Set<Mode>();
    for (const readers of READERS) {
      const sample = (mode: Mode) => (): Measurement[] => {
        const result = outgrown.has(mode) ? null : measure(id, readers, mode);
        if (result?.status === 'ok') return [result];
        outgrown.add(mode);
        return [];
      };
      const modes = { reduced: sample('reduced'), unreduced: sample('unreduced') };
      const samples = await inTurn(modes, Math.min(ROUNDS, 3));
      const [reduced, unreduced] = [samples.reduced.flat(), samples.unreduced.flat()];
      const gain =
        unreduced.length > 0 ? spread(ratios(secondsOf(unreduced), secondsOf(reduced))) : '';
      rows.push([`\`${id}\``, String(readers), ...cells(reduced), ...cells(unreduced), gain]);
      if (id === 'rcuref/b' && readers === 3) headline = secondsOf(reduced);
    }
  }

  const measures = ['Time', 'Memory'];
  const header = ['Example', 'Readers', 'States', ...measures, 'Unreduced states', ...measures];
  const target = verdict(`within ${TARGET_SECONDS} s`, median(headline) <= TARGET_SECONDS);
  return `### Explore, against its own unreduced search

Each search runs in a new process. Time is CPU time, the compiler of JavaScript and the garbage
collector included, and memory is the whole process at its peak. The limit is two million states.

${table([...header, 'Times faster'], rows)}

Listing B with three readers and a deleter takes ${spread(headline, ' s')}; ${target}.`;
}
