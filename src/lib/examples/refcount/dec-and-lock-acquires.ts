/**
 * refcount_dec_and_lock() keeps a later load after it
 * @check ok
 * @forbidden sc tso lkmm
 */
import {
  atomic_read,
  atomic_set_release,
  DEFINE_SPINLOCK,
  global,
  int,
  observe,
  READ_ONCE,
  refcount_dec_and_lock,
  REFCOUNT_INIT,
  scenario,
  spin_unlock,
  WRITE_ONCE,
} from 'graceperiod/kernel';

const counter = REFCOUNT_INIT(9);
const lock = DEFINE_SPINLOCK();
const x = global(int);

function subject(): void {
  if (refcount_dec_and_lock(counter, lock)) {
    observe('x', READ_ONCE(x));
    spin_unlock(lock);
  }
}

function publisher(): void {
  WRITE_ONCE(x, 1);
  atomic_set_release(counter.refs, 1);
}

export default scenario({
  threads: { subject, publisher },
  teardown: () => observe('counter', atomic_read(counter.refs)),
  exists: ({ counter, x }) => counter === 0 && x === 0,
});
