import type { Experiment } from '../measurement/perform.ts';
import { scalingPlot, type Series } from './scaling-plot.ts';
import { FLAT_OUT, LOOKUPS } from './speed.ts';

const THREAD_COUNTS = [1, 2, 4, 8, 16];

const experiment: Experiment = async ({ run, cores, width }) => {
  // A small machine gets a point past its cores too: two points make a poor line.
  const threads = THREAD_COUNTS.filter((count) => count <= Math.max(4, cores));
  const series: Series[] = [];
  for (const { name, id } of LOOKUPS) {
    const rates = [];
    for (const workers of threads) {
      const { operations, seconds } = await run(id, { ...FLAT_OUT, workers });
      rates.push(operations / seconds / 1e6);
    }
    series.push({ name, rates });
  }
  return scalingPlot(threads, series, cores, width);
};

export default experiment;
