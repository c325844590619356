/**
 * Two locks, taken in opposite orders
 * @explore deadlock
 */
import {
  global,
  int,
  scenario,
  spin_lock,
  spin_unlock,
  spinlock_t,
  struct,
  type Instance,
} from 'graceperiod/kernel';

// #region listing
const Chain = struct({ lock: spinlock_t, length: int });
type Chain = Instance<typeof Chain>;

function move_one(from: Chain, to: Chain): void {
  spin_lock(from.lock);
  spin_lock(to.lock);
  from.length.value--;
  to.length.value++;
  spin_unlock(to.lock);
  spin_unlock(from.lock);
}
// #endregion

// #region scenario
const a = global(Chain);
const b = global(Chain);

function setup(): void {
  a.length.value = 1;
  b.length.value = 1;
}

export default scenario({
  setup,
  threads: {
    left: () => move_one(a, b),
    right: () => move_one(b, a),
  },
});
// #endregion
