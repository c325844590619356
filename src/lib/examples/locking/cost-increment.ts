/**
 * What an ordinary increment costs
 * @run ok
 */
import { global, int, measure, scenario } from 'graceperiod/kernel';

// #region listing
const counter = global(int);

function step(): void {
  counter.value++;
}
// #endregion

const STEPS = 100_000;

function timed(): void {
  measure('steps', () => {
    for (let done = 0; done < STEPS; done++) step();
  });
}

export default scenario({ threads: { timed }, repeat: true });
