/**
 * A handler's lock is also held with interrupts on
 * @run lockdep
 * @explore lockdep
 */
import {
  DEFINE_SPINLOCK,
  raise_irq,
  request_irq,
  scenario,
  spin_lock,
  spin_unlock,
} from 'graceperiod/kernel';

const DEVICE_IRQ = 1;

// #region listing
const device_lock = DEFINE_SPINLOCK();

function on_interrupt(): void {
  spin_lock(device_lock);
  spin_unlock(device_lock);
}

function driver(): void {
  spin_lock(device_lock);
  spin_unlock(device_lock);
  // Today the interrupt comes late.
  raise_irq(DEVICE_IRQ);
}
// #endregion

export default scenario({
  setup: () => request_irq(DEVICE_IRQ, on_interrupt),
  threads: { driver },
});
