/**
 * The kernel checks the value that the waiter saw
 * @from locking/futex-lost-wakeup
 * @run ok
 * @explore ok
 */
import {
  futex_wait,
  futex_wake,
  global,
  int,
  READ_ONCE,
  scenario,
  WRITE_ONCE,
} from 'graceperiod/kernel';

// #region listing
const ready = global(int);

function waiter(): void {
  while (READ_ONCE(ready) === 0) {
    futex_wait(ready, 0);
  }
}

function waker(): void {
  WRITE_ONCE(ready, 1);
  futex_wake(ready, 1);
}
// #endregion

export default scenario({ threads: { waiter, waker } });
