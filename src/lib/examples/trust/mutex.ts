/**
 * Our mutex lets one thread in, and wakes every sleeper
 * @explore ok
 */
import {
  assert,
  atomic_dec,
  atomic_inc_return,
  atomic_t,
  copies,
  DEFINE_MUTEX,
  global,
  int,
  mutex_is_locked,
  mutex_lock,
  mutex_lock_interruptible,
  mutex_unlock,
  scenario,
} from 'graceperiod/kernel';

const lock = DEFINE_MUTEX();
const inside = global(atomic_t);
const visits = global(int);

function visit(): void {
  assert(atomic_inc_return(inside) === 1, 'Two threads hold the mutex.');
  visits.value++;
  atomic_dec(inside);
  mutex_unlock(lock);
}

function locker(): void {
  mutex_lock(lock);
  visit();
}

function listener(): void {
  assert(mutex_lock_interruptible(lock) === 0, 'Nobody sent a signal.');
  visit();
}

function teardown(): void {
  assert(visits.value === 4, 'A visit was lost.');
  assert(!mutex_is_locked(lock), 'The mutex stays held.');
}

export default scenario({
  threads: { locker: copies(2, locker), listener: copies(2, listener) },
  teardown,
  primitives: 'library',
});
