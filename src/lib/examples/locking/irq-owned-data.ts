/**
 * Data that belongs to one handler
 * @run ok
 * @explore ok
 */
import {
  copies,
  DEFINE_MUTEX,
  disable_irq,
  enable_irq,
  global,
  int,
  mutex_lock,
  mutex_unlock,
  raise_irq,
  request_irq,
  scenario,
} from 'graceperiod/kernel';

// #region listing
const DEVICE_IRQ = 1;
const reset_lock = DEFINE_MUTEX();
const interrupts = global(int);

function on_interrupt(): void {
  interrupts.value++; // No lock.
}

// Rare, and in user context.
function reset_count(): void {
  mutex_lock(reset_lock);
  disable_irq(DEVICE_IRQ);
  interrupts.value = 0;
  enable_irq(DEVICE_IRQ);
  mutex_unlock(reset_lock);
}
// #endregion

// #region scenario
function setup(): void {
  request_irq(DEVICE_IRQ, on_interrupt);
  raise_irq(DEVICE_IRQ);
  raise_irq(DEVICE_IRQ);
}

export default scenario({
  setup,
  threads: { admin: copies(2, reset_count) },
});
// #endregion
