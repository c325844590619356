/**
 * A handler queues work for a tasklet
 * @run ok
 * @explore ok
 */
import {
  assert,
  DEFINE_SPINLOCK,
  global,
  int,
  raise_irq,
  request_irq,
  scenario,
  spin_lock,
  spin_lock_irq,
  spin_unlock,
  spin_unlock_irq,
  tasklet_schedule,
  tasklet_setup,
  tasklet_struct,
} from 'graceperiod/kernel';

// #region listing
const queue_lock = DEFINE_SPINLOCK();
const queued = global(int);
const drainer = global(tasklet_struct);

// Runs in a hard interrupt.
function on_data(): void {
  spin_lock(queue_lock);
  queued.value++;
  spin_unlock(queue_lock);
  tasklet_schedule(drainer);
}

// Runs in a tasklet.
function drain(): void {
  spin_lock_irq(queue_lock);
  queued.value = 0;
  spin_unlock_irq(queue_lock);
}
// #endregion

// #region scenario
const DISK_IRQ = 1;

function setup(): void {
  tasklet_setup(drainer, drain);
  request_irq(DISK_IRQ, on_data);
}

function disk(): void {
  raise_irq(DISK_IRQ);
  raise_irq(DISK_IRQ);
}

export default scenario({
  setup,
  threads: { disk },
  teardown: () => assert(queued.value === 0, 'Work is left on the queue.'),
  cpus: 2,
});
// #endregion
