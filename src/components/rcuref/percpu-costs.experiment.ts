import type { Experiment } from '../measurement/perform.ts';
import { barChart, type Bar } from '../run/bars.ts';
import { rounded, whole } from '../panel/format.ts';

const MOST_THREADS = 8;
const COUNTERS = { atomic_t: 'rcuref/speed-atomic', percpu_ref: 'rcuref/speed-percpu-ref' };

const percpuCosts: Experiment = async ({ run, cores, width }) => {
  const speeds: Bar[] = [];
  const sizes: Bar[] = [];
  for (const workers of [1, Math.max(2, Math.min(cores, MOST_THREADS))]) {
    for (const [type, id] of Object.entries(COUNTERS)) {
      const report = await run(id, { workers, seconds: 0.5, delays: false, sanitizers: false });
      const label = `${type}, ${workers === 1 ? 'one thread' : `${workers} threads`}`;
      const millions = report.counts.pairs / report.seconds / 1e6;
      const bytes = report.heap.objects.reduce((sum, object) => sum + object.bytes, 0);
      speeds.push({ label, value: millions, text: rounded(millions, 3) });
      sizes.push({ label, value: bytes, text: whole(bytes) });
    }
  }
  return [
    barChart({
      name: 'percpu-speed',
      title: 'Millions of get and put pairs a second',
      caption: 'All threads together, on one count, with no delays and no checks.',
      bars: speeds,
      width,
    }),
    barChart({
      name: 'percpu-memory',
      title: 'Bytes for one count',
      caption: 'Ours gives a cache line to each thread, and one to the RCU thread.',
      bars: sizes,
      width,
    }),
  ];
};

export default percpuCosts;
