/**
 * The increment under a spinlock
 * @from locking/lost-update
 * @run ok
 * @explore ok
 * @forbidden explore
 */
import {
  DEFINE_SPINLOCK,
  global,
  int,
  observe,
  scenario,
  spin_lock,
  spin_unlock,
} from 'graceperiod/kernel';

// #region listing
const very_important_count = global(int, 5);
const count_lock = DEFINE_SPINLOCK();

function increment(): void {
  spin_lock(count_lock);
  very_important_count.value++;
  spin_unlock(count_lock);
}
// #endregion

// #region scenario
export default scenario({
  threads: { thread_a: increment, thread_b: increment },
  teardown: () => observe('total', very_important_count.value),
  exists: ({ total }) => total !== 7,
});
// #endregion
