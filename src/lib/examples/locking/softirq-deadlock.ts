/**
 * A softirq interrupts the holder of its lock
 * @explore deadlock
 */
import {
  DEFINE_SPINLOCK,
  global,
  int,
  open_softirq,
  raise_softirq,
  scenario,
  spin_lock,
  spin_unlock,
} from 'graceperiod/kernel';

// #region listing
const stats_lock = DEFINE_SPINLOCK();
const packets = global(int);

// Runs in a softirq.
function receive(): void {
  spin_lock(stats_lock);
  packets.value++;
  spin_unlock(stats_lock);
}

// Runs in user context.
function reset_stats(): void {
  spin_lock(stats_lock);
  packets.value = 0;
  spin_unlock(stats_lock);
}
// #endregion

// #region scenario
const NET_RX = 0;

function setup(): void {
  open_softirq(NET_RX, receive);
  raise_softirq(NET_RX);
}

export default scenario({ setup, threads: { reset_stats }, cpus: 2 });
// #endregion
