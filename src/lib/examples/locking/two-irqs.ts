/**
 * Two handlers on a kernel where one may interrupt the other
 * @run ok
 * @explore ok
 */
import {
  DEFINE_SPINLOCK,
  global,
  int,
  local,
  raise_irq,
  request_irq,
  scenario,
  spin_lock_irqsave,
  spin_unlock_irqrestore,
} from 'graceperiod/kernel';

// #region listing
const log_lock = DEFINE_SPINLOCK();
const events = global(int);

// Both handlers call this.
function log_event(): void {
  const flags = local(0);
  spin_lock_irqsave(log_lock, flags);
  events.value++;
  spin_unlock_irqrestore(log_lock, flags);
}
// #endregion

// #region scenario
const DISK_IRQ = 1;
const NET_IRQ = 2;

function on_disk(): void {
  log_event();
}

function on_network(): void {
  log_event();
}

function setup(): void {
  request_irq(DISK_IRQ, on_disk);
  request_irq(NET_IRQ, on_network);
}

export default scenario({
  setup,
  threads: {
    disk: () => raise_irq(DISK_IRQ),
    network: () => raise_irq(NET_IRQ),
  },
  nested_irqs: true,
});
// #endregion
