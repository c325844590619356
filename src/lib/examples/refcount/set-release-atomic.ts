/**
 * atomic_set_release() publishes the data
 * @check ok
 * @forbidden sc tso lkmm
 */
import {
  ATOMIC_INIT,
  atomic_read,
  atomic_set_release,
  global,
  int,
  observe,
  READ_ONCE,
  scenario,
  smp_rmb,
  WRITE_ONCE,
} from 'graceperiod/kernel';

const data = global(int);

// #region threads
const refs = ATOMIC_INIT(0);

function creator(): void {
  WRITE_ONCE(data, 1);
  atomic_set_release(refs, 1);
}

function watcher(): void {
  observe('refs', atomic_read(refs));
  smp_rmb();
  observe('data', READ_ONCE(data));
}
// #endregion

export default scenario({
  threads: { creator, watcher },
  exists: ({ refs, data }) => refs === 1 && data === 0,
});
