/**
 * atomic_add_unless() orders later loads
 * @check ok
 * @forbidden sc tso lkmm
 */
import {
  atomic_add_unless,
  atomic_inc,
  ATOMIC_INIT,
  global,
  int,
  observe,
  READ_ONCE,
  scenario,
  smp_wmb,
  WRITE_ONCE,
} from 'graceperiod/kernel';

const data = global(int);

// #region threads
const refs = ATOMIC_INIT(1);

function sharer(): void {
  WRITE_ONCE(data, 1);
  smp_wmb();
  atomic_inc(refs);
}

function holder(): void {
  if (atomic_add_unless(refs, -1, 1)) {
    observe('put', 1);
    observe('data', READ_ONCE(data));
  }
}
// #endregion

export default scenario({
  threads: { sharer, holder },
  exists: ({ put, data }) => put === 1 && data === 0,
});
