/**
 * One softirq can run on two CPUs at once
 * @run ok
 * @explore ok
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

function receive(): void {
  spin_lock(stats_lock);
  packets.value++;
  spin_unlock(stats_lock);
}
// #endregion

// #region scenario
const NET_RX = 0;

export default scenario({
  setup: () => open_softirq(NET_RX, receive),
  threads: {
    left: () => raise_softirq(NET_RX),
    right: () => raise_softirq(NET_RX),
  },
});
// #endregion
