/**
 * refcount_inc_not_zero() lets later loads pass
 * @check ok
 * @forbidden sc tso
 * @allowed lkmm
 * @from refcount/inc-not-zero-atomic
 */
import {
  global,
  int,
  observe,
  READ_ONCE,
  refcount_inc_not_zero,
  REFCOUNT_INIT,
  refcount_set_release,
  scenario,
  WRITE_ONCE,
} from 'graceperiod/kernel';

const data = global(int);

// #region threads
const refs = REFCOUNT_INIT(0);

function creator(): void {
  WRITE_ONCE(data, 1);
  refcount_set_release(refs, 1);
}

function finder(): void {
  if (refcount_inc_not_zero(refs)) {
    observe('got', 1);
    observe('data', READ_ONCE(data));
  }
}
// #endregion

export default scenario({
  threads: { creator, finder },
  exists: ({ got, data }) => got === 1 && data === 0,
});
