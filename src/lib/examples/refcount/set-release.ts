/**
 * refcount_set_release() publishes the data
 * @check ok
 * @forbidden sc tso lkmm
 * @from refcount/set-release-atomic
 */
import {
  global,
  int,
  observe,
  READ_ONCE,
  REFCOUNT_INIT,
  refcount_read,
  refcount_set_release,
  scenario,
  smp_rmb,
  WRITE_ONCE,
} from 'graceperiod/kernel';

const data = global(int);

// #region threads
const refs = REFCOUNT_INIT(0);

function creator(): void {
  WRITE_ONCE(data, 1);
  refcount_set_release(refs, 1);
}

function watcher(): void {
  observe('refs', refcount_read(refs));
  smp_rmb();
  observe('data', READ_ONCE(data));
}
// #endregion

export default scenario({
  threads: { creator, watcher },
  exists: ({ refs, data }) => refs === 1 && data === 0,
});
