import type { Bench, Experiment } from '../measurement/perform.ts';
import { COSTS, costTable } from './costs.ts';
import { FLAT_OUT } from './speed.ts';

const TRIES = 2;
/** None of these takes so long. A slower figure times the scheduler, and not the CPU. */
const LONGEST_MS = 0.003;

/** Whatever else the machine is doing can only add time, so the best try is the truest. */
async function millisecondsPerStep({ run }: Bench, id: string): Promise<number> {
  let best = Infinity;
  for (let tries = 0; tries < TRIES; tries++) {
    const { seconds, counts } = await run(id, FLAT_OUT);
    const steps = counts.passes ?? counts.thousands * 1000;
    best = Math.min(best, (seconds * 1000) / steps);
  }
  return best;
}

const experiment: Experiment = async (bench) => {
  const measured = [];
  for (const { id, cores } of COSTS) {
    if (bench.cores < cores) measured.push('needs two cores');
    else {
      const cost = await millisecondsPerStep(bench, id);
      measured.push(cost < LONGEST_MS ? cost : 'too busy to tell');
    }
  }
  return costTable(measured);
};

export default experiment;
