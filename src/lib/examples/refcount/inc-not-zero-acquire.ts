/**
 * The acquire form lets earlier stores pass
 * @check ok
 * @forbidden sc tso
 * @allowed lkmm
 * @from refcount/inc-not-zero-acquire-atomic
 */
import {
  global,
  int,
  observe,
  READ_ONCE,
  refcount_inc_not_zero_acquire,
  REFCOUNT_INIT,
  refcount_read,
  scenario,
  smp_rmb,
  WRITE_ONCE,
} from 'graceperiod/kernel';

const data = global(int);

// #region threads
const refs = REFCOUNT_INIT(1);

function finder(): void {
  WRITE_ONCE(data, 1);
  refcount_inc_not_zero_acquire(refs);
}

function watcher(): void {
  observe('refs', refcount_read(refs));
  smp_rmb();
  observe('data', READ_ONCE(data));
}
// #endregion

export default scenario({
  threads: { finder, watcher },
  exists: ({ refs, data }) => refs === 2 && data === 0,
});
