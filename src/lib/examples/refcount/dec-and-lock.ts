/**
 * refcount_dec_and_lock() is not a full barrier
 * @check ok
 * @forbidden sc tso
 * @allowed lkmm
 * @from refcount/dec-and-lock-atomic
 */
import {
  DEFINE_SPINLOCK,
  global,
  int,
  observe,
  READ_ONCE,
  refcount_dec_and_lock,
  REFCOUNT_INIT,
  scenario,
  smp_mb,
  spin_unlock,
  WRITE_ONCE,
} from 'graceperiod/kernel';

const lock = DEFINE_SPINLOCK();
const done = global(int);
const waiting = global(int);

// #region threads
const refs = REFCOUNT_INIT(1);

function holder(): void {
  WRITE_ONCE(done, 1);
  if (refcount_dec_and_lock(refs, lock)) {
    observe('waiting', READ_ONCE(waiting));
    spin_unlock(lock);
  }
}

function waiter(): void {
  WRITE_ONCE(waiting, 1);
  smp_mb();
  observe('done', READ_ONCE(done));
}
// #endregion

export default scenario({
  threads: { holder, waiter },
  exists: ({ waiting, done }) => waiting === 0 && done === 0,
});
