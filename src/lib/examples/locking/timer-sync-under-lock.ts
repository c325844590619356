/**
 * Waiting for a timer while holding its callback's lock
 * @explore deadlock
 */
import {
  add_timer,
  DEFINE_SPINLOCK,
  global,
  int,
  local,
  observe,
  scenario,
  spin_lock_irqsave,
  spin_unlock_irqrestore,
  timer_delete_sync,
  timer_list,
  timer_setup,
} from 'graceperiod/kernel';

// #region listing
const port_lock = DEFINE_SPINLOCK();
const speed = global(int, 9600);
const poller = global(timer_list);

function poll_port(): void {
  const flags = local(0);
  spin_lock_irqsave(port_lock, flags);
  observe('polled_at', speed.value);
  spin_unlock_irqrestore(port_lock, flags);
}

function set_speed(baud: number): void {
  const flags = local(0);
  spin_lock_irqsave(port_lock, flags);
  timer_delete_sync(poller);
  speed.value = baud;
  spin_unlock_irqrestore(port_lock, flags);
}
// #endregion

function setup(): void {
  timer_setup(poller, poll_port);
  add_timer(poller);
}

export default scenario({
  setup,
  threads: { terminal: () => set_speed(115200) },
  cpus: 2,
});
