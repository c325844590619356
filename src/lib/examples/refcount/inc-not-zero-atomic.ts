/**
 * atomic_inc_not_zero() orders later loads
 * @check ok
 * @forbidden sc tso lkmm
 */
import {
  atomic_inc_not_zero,
  ATOMIC_INIT,
  atomic_set_release,
  global,
  int,
  observe,
  READ_ONCE,
  scenario,
  WRITE_ONCE,
} from 'graceperiod/kernel';

const data = global(int);

// #region threads
const refs = ATOMIC_INIT(0);

function creator(): void {
  WRITE_ONCE(data, 1);
  atomic_set_release(refs, 1);
}

function finder(): void {
  if (atomic_inc_not_zero(refs)) {
    observe('got', 1);
    observe('data', READ_ONCE(data));
  }
}
// #endregion

export default scenario({
  threads: { creator, finder },
  exists: ({ got, data }) => got === 1 && data === 0,
});
