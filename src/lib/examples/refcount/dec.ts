/**
 * refcount_dec() is a release
 * @check ok
 * @forbidden sc tso lkmm
 * @from refcount/dec-atomic
 */
import {
  global,
  int,
  observe,
  READ_ONCE,
  refcount_dec,
  REFCOUNT_INIT,
  refcount_read,
  scenario,
  smp_rmb,
  WRITE_ONCE,
} from 'graceperiod/kernel';

const data = global(int);

// #region threads
const refs = REFCOUNT_INIT(2);

function holder(): void {
  WRITE_ONCE(data, 1);
  refcount_dec(refs);
}

function watcher(): void {
  observe('refs', refcount_read(refs));
  smp_rmb();
  observe('data', READ_ONCE(data));
}
// #endregion

export default scenario({
  threads: { holder, watcher },
  exists: ({ refs, data }) => refs === 1 && data === 0,
});
