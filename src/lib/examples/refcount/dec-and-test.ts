/**
 * refcount_dec_and_test() is not a full barrier
 * @check ok
 * @forbidden sc tso
 * @allowed lkmm
 * @from refcount/dec-and-test-atomic
 */
import {
  global,
  int,
  observe,
  READ_ONCE,
  refcount_dec_and_test,
  REFCOUNT_INIT,
  scenario,
  smp_mb,
  WRITE_ONCE,
} from 'graceperiod/kernel';

const done = global(int);
const waiting = global(int);

// #region threads
const refs = REFCOUNT_INIT(1);

function holder(): void {
  WRITE_ONCE(done, 1);
  if (refcount_dec_and_test(refs)) {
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
