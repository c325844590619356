/**
 * Full ordering: one thread must see the other
 * @check ok
 * @forbidden sc tso lkmm
 */
import { global, int, observe, READ_ONCE, scenario, smp_mb, WRITE_ONCE } from 'graceperiod/kernel';

const x = global(int);
const y = global(int);

// #region threads
function left(): void {
  WRITE_ONCE(x, 1);
  smp_mb();
  observe('y', READ_ONCE(y));
}

function right(): void {
  WRITE_ONCE(y, 1);
  smp_mb();
  observe('x', READ_ONCE(x));
}
// #endregion

export default scenario({
  threads: { left, right },
  exists: ({ y, x }) => y === 0 && x === 0,
});
