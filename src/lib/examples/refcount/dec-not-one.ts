/**
 * refcount_dec_not_one() lets later loads pass
 * @check ok
 * @forbidden sc tso
 * @allowed lkmm
 * @from refcount/dec-not-one-atomic
 */
import {
  global,
  int,
  observe,
  READ_ONCE,
  refcount_dec_not_one,
  refcount_inc,
  REFCOUNT_INIT,
  scenario,
  smp_wmb,
  WRITE_ONCE,
} from 'graceperiod/kernel';

const data = global(int);

// #region threads
const refs = REFCOUNT_INIT(1);

function sharer(): void {
  WRITE_ONCE(data, 1);
  smp_wmb();
  refcount_inc(refs);
}

function holder(): void {
  if (refcount_dec_not_one(refs)) {
    observe('put', 1);
    observe('data', READ_ONCE(data));
  }
}
// #endregion

export default scenario({
  threads: { sharer, holder },
  exists: ({ put, data }) => put === 1 && data === 0,
});
