/**
 * Our rcuref_t names one last holder, and then refuses all gets
 * @explore ok
 */
import {
  assert,
  atomic_inc_return,
  atomic_read,
  atomic_t,
  copies,
  global,
  rcu_read_lock,
  rcu_read_unlock,
  rcuref_get,
  rcuref_init,
  rcuref_put,
  rcuref_t,
  scenario,
} from 'graceperiod/kernel';

const ref = global(rcuref_t);
const deaths = global(atomic_t);

function put(): void {
  if (!rcuref_put(ref)) return;
  assert(atomic_inc_return(deaths) === 1, 'Two puts were the last.');
}

function user(): void {
  rcu_read_lock();
  const held = rcuref_get(ref);
  rcu_read_unlock();
  if (!held) return;
  assert(atomic_read(deaths) === 0, 'It dies while it is held.');
  put();
}

function teardown(): void {
  assert(atomic_read(deaths) === 1, 'No put was the last.');
  assert(!rcuref_get(ref), 'A get revives the dead.');
}

export default scenario({
  setup: () => rcuref_init(ref, 1),
  threads: { user: copies(2, user), owner: put },
  teardown,
  primitives: 'library',
});
