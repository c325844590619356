import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { temporaryFolder } from '../../tests/temporary.ts';
import { inTurn, median, ratios, spread, table, verdict } from '../figures.ts';
import { lookupsPerSecond } from './lookups.ts';

/** Returns a function that runs the C program for a second and gives its lookups a second. */
function compileC(program: string, flags: string[]): (readers: number) => number {
  const source = join(import.meta.dirname, 'listing-c.c');
  try {
    execFileSync(process.env.CC ?? 'cc', ['-O2', source, '-o', program, '-pthread', ...flags]);
  } catch (cause) {
    throw new Error("The baseline needs a C compiler and liburcu (Debian's liburcu-dev).", {
      cause,
    });
  }
  return (readers) => Number(execFileSync(program, [String(readers), '1'], { encoding: 'utf8' }));
}

function nanoseconds(rates: number[]): string {
  return spread(
    ratios(
      rates.map(() => 1e9),
      rates,
    ),
    ' ns',
  );
}

export default async function benchmark(): Promise<string> {
  using folder = temporaryFolder();
  const c = compileC(join(folder.path, 'default'), ['-lurcu']);
  const fencedC = compileC(join(folder.path, 'fenced'), ['-DRCU_MB', '-lurcu-mb']);
  const rates = await inTurn({
    ours: () => lookupsPerSecond(1, 1),
    oursOnTwo: () => lookupsPerSecond(2, 2),
    c: () => c(1),
    cOnTwo: () => c(2),
    fencedC: () => fencedC(1),
  });
  const slowdown = ratios(rates.c, rates.ours);
  const gain = ratios(rates.oursOnTwo, rates.ours);

  const figures = table(
    ['Lookup and release', 'Ours', 'C', 'Ours ÷ C', 'Target'],
    [
      [
        'One reader',
        nanoseconds(rates.ours),
        nanoseconds(rates.c),
        spread(slowdown),
        verdict('at most 4', median(slowdown) <= 4),
      ],
      [
        'One reader, against C with barriers',
        nanoseconds(rates.ours),
        nanoseconds(rates.fencedC),
        spread(ratios(rates.fencedC, rates.ours)),
        '',
      ],
      [
        'Rate of two readers ÷ one',
        spread(gain),
        spread(ratios(rates.cOnTwo, rates.c)),
        '',
        verdict('at least 1.7', median(gain) >= 1.7),
      ],
    ],
  );
  return `### Listing C on threads

${figures}

Ours is \`rcuref/c\` in Node, without sanitizers or delays. The baseline is
\`bench/threads/listing-c.c\` at \`-O2\` on liburcu's default flavour, whose readers use no barrier.
WebAssembly has only sequentially consistent atomics, so our read section pays for one at each end,
as liburcu's \`mb\` flavour in the second row does. Each reader has its own element, and in both
programs the count is on a cache line apart from the key.`;
}
