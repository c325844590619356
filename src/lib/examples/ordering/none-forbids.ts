/**
 * No ordering: an increment is never lost
 * @check ok
 * @forbidden sc tso lkmm
 */
import { observe, refcount_inc, REFCOUNT_INIT, refcount_read, scenario } from 'graceperiod/kernel';

// #region threads
const refs = REFCOUNT_INIT(1);

function left(): void {
  refcount_inc(refs);
}

function right(): void {
  refcount_inc(refs);
}
// #endregion

export default scenario({
  threads: { left, right },
  teardown: () => observe('total', refcount_read(refs)),
  exists: ({ total }) => total === 2,
});
