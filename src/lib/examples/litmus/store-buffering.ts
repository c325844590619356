/**
 * Store buffering: can both threads miss the other's store?
 * @explore ok
 * @forbidden explore sc
 * @allowed tso lkmm
 */
import { global, int, observe, READ_ONCE, scenario, WRITE_ONCE } from 'graceperiod/kernel';

const x = global(int);
const y = global(int);

// #region threads
function left(): void {
  WRITE_ONCE(x, 1);
  observe('r0', READ_ONCE(y));
}

function right(): void {
  WRITE_ONCE(y, 1);
  observe('r1', READ_ONCE(x));
}
// #endregion

export default scenario({
  threads: { left, right },
  exists: ({ r0, r1 }) => r0 === 0 && r1 === 0,
});
