/**
 * Two barriers keep the occupants apart
 * @check ok
 * @forbidden explore sc tso lkmm
 * @explore ok
 * @from refcount/reused-slot
 */
import {
  global,
  int,
  observe,
  READ_ONCE,
  refcount_dec_and_test,
  refcount_inc_not_zero,
  refcount_set,
  refcount_t,
  scenario,
  smp_acquire__after_ctrl_dep,
  smp_wmb,
  struct,
  WRITE_ONCE,
} from 'graceperiod/kernel';

// One slot of a SLAB_TYPESAFE_BY_RCU cache: freeing leaves it an Entry.
const Entry = struct({ confirmed: int, refs: refcount_t });
const entry = global(Entry);

// #region threads
function recycler(): void {
  if (!refcount_dec_and_test(entry.refs)) return;
  // Freed, and at once handed out for a new connection.
  observe('reused', 1);
  WRITE_ONCE(entry.confirmed, 0);
  smp_wmb();
  refcount_set(entry.refs, 1);
}

function collector(): void {
  if (!refcount_inc_not_zero(entry.refs)) return;
  smp_acquire__after_ctrl_dep();
  // Only a confirmed entry is on a list.
  if (READ_ONCE(entry.confirmed)) observe('unlinked', 1);
}
// #endregion

export default scenario({
  setup: () => {
    entry.confirmed.value = 1;
    refcount_set(entry.refs, 1);
  },
  threads: { recycler, collector },
  exists: ({ reused, unlinked }) => reused === 1 && unlinked === 1,
});
