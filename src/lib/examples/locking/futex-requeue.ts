/**
 * Wake one waiter, and move the others
 * @run ok
 * @explore ok
 * @allowed explore
 */
import {
  copies,
  futex_cmp_requeue,
  futex_wait,
  futex_wake,
  global,
  int,
  observe,
  READ_ONCE,
  scenario,
  WRITE_ONCE,
} from 'graceperiod/kernel';

// #region listing
const doors_open = global(int);
const turnstile = global(int);

function visitor(): void {
  while (READ_ONCE(doors_open) === 0) futex_wait(doors_open, 0);
  // Whoever gets in wakes the next in line.
  futex_wake(turnstile, 1);
}

function doorman(): void {
  WRITE_ONCE(doors_open, 1);
  observe('served', futex_cmp_requeue(doors_open, turnstile, 1, 100, 1));
}
// #endregion

export default scenario({
  threads: { visitor: copies(2, visitor), doorman },
  exists: ({ served }) => served === 2,
});
