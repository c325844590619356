/**
 * A handler's lock is held around one that is not safe from interrupts
 * @run lockdep
 * @explore lockdep
 */
import {
  DEFINE_SPINLOCK,
  raise_irq,
  request_irq,
  scenario,
  spin_lock,
  spin_lock_irq,
  spin_unlock,
  spin_unlock_irq,
} from 'graceperiod/kernel';

const DEVICE_IRQ = 1;

// #region listing
const device_lock = DEFINE_SPINLOCK();
const stats_lock = DEFINE_SPINLOCK();

function on_interrupt(): void {
  spin_lock(device_lock);
  spin_unlock(device_lock);
}

function update_stats(): void {
  spin_lock(stats_lock);
  spin_unlock(stats_lock);
}

function driver(): void {
  update_stats();

  spin_lock_irq(device_lock);
  update_stats();
  spin_unlock_irq(device_lock);

  raise_irq(DEVICE_IRQ);
}
// #endregion

export default scenario({
  setup: () => request_irq(DEVICE_IRQ, on_interrupt),
  threads: { driver },
});
