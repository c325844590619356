/**
 * What an uncontended lock costs
 * @from locking/cost-increment
 * @run ok
 */
import { DEFINE_SPINLOCK, measure, scenario, spin_lock, spin_unlock } from 'graceperiod/kernel';

// #region listing
const lock = DEFINE_SPINLOCK();

function step(): void {
  spin_lock(lock);
  spin_unlock(lock);
}
// #endregion

const STEPS = 100_000;

function timed(): void {
  measure('steps', () => {
    for (let done = 0; done < STEPS; done++) step();
  });
}

export default scenario({ threads: { timed }, repeat: true });
