/**
 * A lock that enters the kernel only to wait
 * @run ok
 * @explore ok
 */
import {
  cmpxchg_acquire,
  copies,
  futex_wait,
  futex_wake,
  global,
  int,
  scenario,
  xchg_acquire,
  xchg_release,
  type Cell,
} from 'graceperiod/kernel';

// #region listing
const FREE = 0;
const HELD = 1;
const WANTED = 2; // Held, and someone may be asleep.

function lock(word: Cell<number>): void {
  if (cmpxchg_acquire(word, FREE, HELD) === FREE) return;
  while (xchg_acquire(word, WANTED) !== FREE) {
    futex_wait(word, WANTED);
  }
}

function unlock(word: Cell<number>): void {
  if (xchg_release(word, FREE) === WANTED) futex_wake(word, 1);
}
// #endregion

const sum_lock = global(int);
const sum = global(int);

function add_one(): void {
  lock(sum_lock);
  sum.value++;
  unlock(sum_lock);
}

export default scenario({ threads: { adder: copies(3, add_one) } });
