/**
 * What an atomic increment costs
 * @from locking/cost-increment
 * @run ok
 */
import { atomic_inc, atomic_t, global, measure, scenario } from 'graceperiod/kernel';

// #region listing
const counter = global(atomic_t);

function step(): void {
  atomic_inc(counter);
}
// #endregion

const STEPS = 100_000;

function timed(): void {
  measure('steps', () => {
    for (let done = 0; done < STEPS; done++) step();
  });
}

export default scenario({ threads: { timed }, repeat: true });
