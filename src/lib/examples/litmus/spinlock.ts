/**
 * Locks: can a critical section be seen half done?
 * @check ok
 * @forbidden explore sc tso lkmm
 * @explore ok
 */
import {
  DEFINE_SPINLOCK,
  global,
  int,
  observe,
  READ_ONCE,
  scenario,
  spin_lock,
  spin_unlock,
  WRITE_ONCE,
} from 'graceperiod/kernel';

const lock = DEFINE_SPINLOCK();
const x = global(int);
const y = global(int);

// #region threads
function writer(): void {
  spin_lock(lock);
  WRITE_ONCE(x, 1);
  WRITE_ONCE(y, 1);
  spin_unlock(lock);
}

function reader(): void {
  spin_lock(lock);
  observe('r0', READ_ONCE(y));
  observe('r1', READ_ONCE(x));
  spin_unlock(lock);
}
// #endregion

export default scenario({
  threads: { writer, reader },
  exists: ({ r0, r1 }) => r0 === 1 && r1 === 0,
});
