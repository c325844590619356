/**
 * atomic_dec() orders nothing
 * @check ok
 * @forbidden sc tso
 * @allowed lkmm
 */
import {
  atomic_dec,
  ATOMIC_INIT,
  atomic_read,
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
const refs = ATOMIC_INIT(2);

function holder(): void {
  WRITE_ONCE(data, 1);
  atomic_dec(refs);
}

function watcher(): void {
  observe('refs', atomic_read(refs));
  smp_rmb();
  observe('data', READ_ONCE(data));
}
// #endregion

export default scenario({
  threads: { holder, watcher },
  exists: ({ refs, data }) => refs === 1 && data === 0,
});
