import type { Bench, Experiment } from '../measurement/perform.ts';
import { COSTS, costTable } from './costs.ts';
import { FLAT_OUT } from './speed.ts';

const TRIES = 2;

/** Whatever else the machine is doing can only add time, so the best try is the truest. */
async function millisecondsPerStep({ run }: Bench, id: string): Promise<number> {
  let best = Infinity;
  for (let tries = 0; tries < TRIES; tries++) {
    const { seconds, counts } = await run(id, FLAT_OUT);
    best = Math.min(best, seconds / counts.thousands);
  }
  return best;
}

const experiment: Experiment = async (bench) => {
  const measured = [];
  for (const { id, cores } of COSTS) {
    if (bench.cores < cores) measured.push('needs two cores');
    else {
      const cost = await millisecondsPerStep(bench, id);
      measured.push(Number.isFinite(cost) ? cost : 'too busy to tell');
    }
  }
  return costTable(measured);
};

export default experiment;
