/**
 * A tasklet and a timer share a plain spinlock
 * @run ok
 * @explore ok
 */
import {
  add_timer,
  assert,
  DEFINE_SPINLOCK,
  global,
  int,
  scenario,
  spin_lock,
  spin_unlock,
  tasklet_schedule,
  tasklet_setup,
  tasklet_struct,
  timer_list,
  timer_setup,
} from 'graceperiod/kernel';

// #region listing
const credit_lock = DEFINE_SPINLOCK();
const credit = global(int, 1);

// Runs in a tasklet.
function spend(): void {
  spin_lock(credit_lock);
  credit.value--;
  spin_unlock(credit_lock);
}

// Runs in a timer.
function refill(): void {
  spin_lock(credit_lock);
  credit.value++;
  spin_unlock(credit_lock);
}
// #endregion

// #region scenario
const spender = global(tasklet_struct);
const refiller = global(timer_list);

function setup(): void {
  tasklet_setup(spender, spend);
  timer_setup(refiller, refill);
  add_timer(refiller);
}

export default scenario({
  setup,
  threads: { sender: () => tasklet_schedule(spender) },
  teardown: () => assert(credit.value === 1, 'The credit is wrong.'),
  cpus: 2,
});
// #endregion
