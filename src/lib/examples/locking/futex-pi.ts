/**
 * A lock whose word names its owner
 * @run ok
 * @explore ok
 */
import {
  BUG_ON,
  cmpxchg_acquire,
  cmpxchg_release,
  copies,
  current,
  futex_lock_pi,
  FUTEX_TID_MASK,
  futex_unlock_pi,
  global,
  int,
  READ_ONCE,
  scenario,
  type Cell,
} from 'graceperiod/kernel';

// #region listing
function lock(word: Cell<number>): void {
  if (cmpxchg_acquire(word, 0, current()) !== 0) futex_lock_pi(word);
}

function unlock(word: Cell<number>): void {
  const me = current();
  // This fails if FUTEX_WAITERS is set.
  if (cmpxchg_release(word, me, 0) !== me) futex_unlock_pi(word);
}
// #endregion

const sum_lock = global(int);
const sum = global(int);

function add_one(): void {
  lock(sum_lock);
  BUG_ON((READ_ONCE(sum_lock) & FUTEX_TID_MASK) !== current());
  sum.value++;
  unlock(sum_lock);
}

export default scenario({ threads: { adder: copies(2, add_one) } });
