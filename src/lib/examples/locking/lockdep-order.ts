/**
 * Three locks in a circle, and only one thread
 * @run lockdep
 * @explore lockdep
 */
import { DEFINE_MUTEX, mutex_lock, mutex_unlock, scenario, type mutex } from 'graceperiod/kernel';

// #region listing
const file_lock = DEFINE_MUTEX();
const page_lock = DEFINE_MUTEX();
const disk_lock = DEFINE_MUTEX();

function nest(outer: mutex, inner: mutex): void {
  mutex_lock(outer);
  mutex_lock(inner);
  mutex_unlock(inner);
  mutex_unlock(outer);
}

function worker(): void {
  nest(file_lock, page_lock);
  nest(page_lock, disk_lock);
  nest(disk_lock, file_lock);
}
// #endregion

export default scenario({ threads: { worker } });
