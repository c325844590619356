/**
 * Two plus two writes: can both first stores win?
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
  WRITE_ONCE(x, 1);
  WRITE_ONCE(y, 2);
}

function right(): void {
  WRITE_ONCE(y, 1);
  WRITE_ONCE(x, 2);
}
// #endregion

export default scenario({
  threads: { left, right },
  teardown: () => {
    observe('x', READ_ONCE(x));
    observe('y', READ_ONCE(y));
  },
  exists: ({ x, y }) => x === 1 && y === 1,
});
