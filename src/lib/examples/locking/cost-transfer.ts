/**
 * What it costs to move a cache line
 * @run ok
 */
import { count, global, int, READ_ONCE, scenario, WRITE_ONCE } from 'graceperiod/kernel';

// #region listing
const turn = global(int);

function pass(me: number): void {
  while (READ_ONCE(turn) !== me) continue;
  WRITE_ONCE(turn, 1 - me);
}
// #endregion

function player(me: number): void {
  for (let rally = 0; rally < 5; rally++) {
    for (let done = 0; done < 1000; done++) pass(me);
    count('thousands');
  }
}

export default scenario({
  threads: { ping: () => player(0), pong: () => player(1) },
});
