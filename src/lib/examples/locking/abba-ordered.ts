/**
 * The lock at the lower address goes first
 * @from locking/abba
 * @run ok
 * @explore ok
 */
import {
  address_of,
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
  if (from === to) return;
  const upward = address_of(from) < address_of(to);
  spin_lock(upward ? from.lock : to.lock);
  spin_lock(upward ? to.lock : from.lock);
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
