/**
 * Housekeeping that can wait for another day
 * @run ok
 * @explore ok
 * @allowed explore
 */
import {
  DEFINE_SPINLOCK,
  global,
  int,
  observe,
  scenario,
  spin_lock,
  spin_trylock,
  spin_unlock,
} from 'graceperiod/kernel';

// #region listing
const pool_lock = DEFINE_SPINLOCK();
const spare_pages = global(int, 3);

function return_page(): void {
  spin_lock(pool_lock);
  spare_pages.value++;
  spin_unlock(pool_lock);
}

function trim_pool(): boolean {
  if (!spin_trylock(pool_lock)) return false;
  spare_pages.value = 0;
  spin_unlock(pool_lock);
  return true;
}
// #endregion

// #region scenario
export default scenario({
  threads: {
    worker: return_page,
    janitor: () => observe('trimmed', trim_pool()),
  },
  exists: ({ trimmed }) => trimmed === 0,
});
// #endregion
