/**
 * What it costs to move a cache line
 * @run ok
 */
import { global, int, measure, READ_ONCE, scenario, WRITE_ONCE } from 'graceperiod/kernel';

// #region listing
const turn = global(int);

function pass(me: number): void {
  while (READ_ONCE(turn) !== me) continue;
  WRITE_ONCE(turn, 1 - me);
}
// #endregion

// Each step is one pass, and the threads take turns.
const STEPS = 1_000;

function play(me: number): void {
  for (let done = 0; done < STEPS; done += 2) pass(me);
}

export default scenario({
  threads: {
    ping: () => measure('steps', () => play(0)),
    pong: () => play(1),
  },
});
