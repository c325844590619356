/**
 * RCU: can a reader span a whole grace period?
 * @check ok
 * @forbidden explore sc tso lkmm
 * @explore ok
 */
import {
  global,
  int,
  observe,
  rcu_read_lock,
  rcu_read_unlock,
  READ_ONCE,
  scenario,
  synchronize_rcu,
  WRITE_ONCE,
} from 'graceperiod/kernel';

const unlinked = global(int);
const freed = global(int);

// #region threads
function updater(): void {
  WRITE_ONCE(unlinked, 1);
  synchronize_rcu();
  WRITE_ONCE(freed, 1);
}

function reader(): void {
  rcu_read_lock();
  observe('r0', READ_ONCE(unlinked));
  observe('r1', READ_ONCE(freed));
  rcu_read_unlock();
}
// #endregion

export default scenario({
  threads: { updater, reader },
  exists: ({ r0, r1 }) => r0 === 0 && r1 === 1,
});
