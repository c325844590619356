/**
 * Our spinlock lets one thread in at a time
 * @explore ok
 */
import {
  assert,
  atomic_dec,
  atomic_inc_return,
  atomic_t,
  copies,
  DEFINE_SPINLOCK,
  global,
  int,
  scenario,
  spin_is_locked,
  spin_lock,
  spin_trylock,
  spin_unlock,
} from 'graceperiod/kernel';

const lock = DEFINE_SPINLOCK();
const inside = global(atomic_t);
const visits = global(int);

function visit(): void {
  assert(atomic_inc_return(inside) === 1, 'Two threads hold the lock.');
  visits.value++;
  atomic_dec(inside);
  spin_unlock(lock);
}

function locker(): void {
  for (let round = 0; round < 2; round++) {
    spin_lock(lock);
    visit();
  }
}

function trier(): void {
  while (!spin_trylock(lock));
  visit();
}

function teardown(): void {
  assert(visits.value === 5, 'A visit was lost.');
  assert(!spin_is_locked(lock), 'The lock stays held.');
}

export default scenario({
  threads: { locker: copies(2, locker), trier },
  teardown,
  primitives: 'library',
});
