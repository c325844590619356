/**
 * atomic_dec_and_test() is a full barrier
 * @check ok
 * @forbidden sc tso lkmm
 */
import {
  atomic_dec_and_test,
  ATOMIC_INIT,
  global,
  int,
  observe,
  READ_ONCE,
  scenario,
  smp_mb,
  WRITE_ONCE,
} from 'graceperiod/kernel';

const done = global(int);
const waiting = global(int);

// #region threads
const refs = ATOMIC_INIT(1);

function holder(): void {
  WRITE_ONCE(done, 1);
  if (atomic_dec_and_test(refs)) {
    observe('waiting', READ_ONCE(waiting));
  }
}

function waiter(): void {
  WRITE_ONCE(waiting, 1);
  smp_mb();
  observe('done', READ_ONCE(done));
}
// #endregion

export default scenario({
  threads: { holder, waiter },
  exists: ({ waiting, done }) => waiting === 0 && done === 0,
});
