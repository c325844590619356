/**
 * A mutex between system calls, and a signal that ends the wait
 * @run ok
 * @explore ok
 * @allowed explore
 */
import {
  copy_from_user,
  DEFINE_MUTEX,
  EFAULT,
  EINTR,
  global,
  int,
  mutex_lock_interruptible,
  mutex_unlock,
  observe,
  scenario,
  send_sig,
  SIGINT,
  type Cell,
} from 'graceperiod/kernel';

// #region listing
const option_lock = DEFINE_MUTEX();
const option = global(int);

function set_option(from: Cell<number>): number {
  if (mutex_lock_interruptible(option_lock) !== 0) return -EINTR;
  // This may sleep, which a mutex allows.
  const missed = copy_from_user(option, from);
  mutex_unlock(option_lock);
  return missed === 0 ? 0 : -EFAULT;
}
// #endregion

// #region scenario
const user_buffer = global(int, 42);
const IMPATIENT = 1; // Tasks are numbered in the order below.

export default scenario({
  threads: {
    impatient: () => observe('result', set_option(user_buffer)),
    other: () => set_option(user_buffer),
    keyboard: () => send_sig(SIGINT, IMPATIENT),
  },
  exists: ({ result }) => result === -EINTR,
});
// #endregion
