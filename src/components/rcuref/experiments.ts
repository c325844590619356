/** The measurements on the rcuref page. Each runs some examples and charts what they report. */
import { FREE_DELAY_SPAN } from '../../lib/engines/threads/spans.ts';
import type { RunOptions, RunReport } from '../../lib/engines/threads/types.ts';
import type { Bar, BarChart } from '../run/bars.ts';
import { duration, rounded, whole } from '../run/format.ts';
import type { ExperimentName } from './examples.ts';

/** Runs an example by its id. */
export type Runner = (id: string, options: RunOptions) => Promise<RunReport>;
export type Chart = Omit<BarChart, 'width'>;

const SECONDS = 1;
const LINGER_MS = 1;
const MOST_THREADS = 8;

async function failedLookups(run: Runner): Promise<Chart[]> {
  const bars: Bar[] = [];
  for (const letter of ['b', 'c']) {
    const { counts } = await run(`rcuref/${letter}`, { seconds: SECONDS });
    const failed = counts.found - counts.referenced;
    const text = `${whole(failed)} of ${whole(counts.found)}`;
    bars.push({ label: `Listing ${letter.toUpperCase()}`, value: failed, text });
  }
  return [
    {
      name: 'failed-lookups',
      title: 'Lookups that found the element, then failed',
      caption: 'Two readers and a deleter, for a second each, with random delays.',
      bars,
    },
  ];
}

async function whoWaits(run: Runner): Promise<Chart[]> {
  const deletes: Bar[] = [];
  const frees: Bar[] = [];
  for (const letter of ['a', 'b', 'c']) {
    const { spans } = await run(`rcuref/${letter}`, {
      seconds: SECONDS,
      linger: LINGER_MS,
      delays: false,
    });
    const bar = (span: string): Bar => {
      const mean = spans.find(({ name }) => name === span)?.mean;
      const text = mean === undefined ? 'never deferred' : duration(mean);
      return { label: `Listing ${letter.toUpperCase()}`, value: mean ?? 0, text };
    };
    deletes.push(bar('delete'));
    frees.push(bar(FREE_DELAY_SPAN));
  }
  const full = Math.max(...[...deletes, ...frees].map((bar) => bar.value));
  return [
    {
      name: 'delete-time',
      title: 'How long a delete takes',
      caption: `The mean, with two readers that each stay in their lookup for ${LINGER_MS} ms.`,
      bars: deletes,
      full,
    },
    {
      name: 'free-delay',
      title: 'How long the free waits after call_rcu()',
      caption: 'The mean, in the same runs and on the same scale.',
      bars: frees,
      full,
    },
  ];
}

async function percpuCosts(run: Runner, cores: number): Promise<Chart[]> {
  const many = Math.max(2, Math.min(cores, MOST_THREADS));
  const speeds: Bar[] = [];
  const sizes: Bar[] = [];
  for (const [id, type] of [
    ['rcuref/speed-atomic', 'atomic_t'],
    ['rcuref/speed-percpu-ref', 'percpu_ref'],
  ]) {
    for (const workers of [1, many]) {
      const report = await run(id, {
        workers,
        seconds: SECONDS / 2,
        delays: false,
        sanitizers: false,
      });
      const threads = workers === 1 ? 'one thread' : `${workers} threads`;
      const millions = report.counts.pairs / report.seconds / 1e6;
      speeds.push({ label: `${type}, ${threads}`, value: millions, text: rounded(millions, 3) });
      const bytes = report.heap.objects.reduce((sum, object) => sum + object.bytes, 0);
      sizes.push({ label: `${type}, ${threads}`, value: bytes, text: whole(bytes) });
    }
  }
  return [
    {
      name: 'percpu-speed',
      title: 'Millions of get and put pairs a second',
      caption: 'All threads together, on one count, with no delays and no checks.',
      bars: speeds,
    },
    {
      name: 'percpu-memory',
      title: 'Bytes for one count',
      caption: 'Ours gives a cache line to each thread, and one to the RCU thread.',
      bars: sizes,
    },
  ];
}

export const experiments: Record<ExperimentName, (run: Runner, cores: number) => Promise<Chart[]>> =
  {
    'failed-lookups': failedLookups,
    'who-waits': whoWaits,
    'percpu-costs': percpuCosts,
  };
