/**
 * Load buffering: can each thread read the other's later store?
 * @check ok
 * @forbidden explore sc tso
 * @allowed lkmm
 * @explore ok
 */
import { global, int, observe, READ_ONCE, scenario, WRITE_ONCE } from 'graceperiod/kernel';

const x = global(int);
const y = global(int);

// #region threads
function left(): void {
  observe('r0', READ_ONCE(x));
  WRITE_ONCE(y, 1);
}

function right(): void {
  observe('r1', READ_ONCE(y));
  WRITE_ONCE(x, 1);
}
// #endregion

export default scenario({
  threads: { left, right },
  exists: ({ r0, r1 }) => r0 === 1 && r1 === 1,
});
